"""The same customers served in different orders, under three service laws."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex_exact

from . import _discipline_charts as charts
from . import _discipline_words as words
from ._discipline_charts import LAWS, NAMES
from ._discipline_words import AT_THE_DOOR, SQUARED_VARIATION
from ._shared import ARRIVAL, FOLDED_SERVICE, STABLE, customers


def show(v: ui.Values) -> ui.Screen:
    queue = mq.Queue(v.arrival, v.service)
    rules = {"service": v.law, "urgent_share": v.urgent, "initial": AT_THE_DOOR}
    shown = {"order": ["fifo", v.discipline], "tails": list(NAMES), "service": ["fifo"]}[v.view]
    runs = {name: queue.simulate(v.customers, v.seed, discipline=name, **rules) for name in shown}
    waits = {name: run.mean_wait() for name, run in runs.items()}
    exact = mq.queues.pollaczek_khinchine(queue, v.law).mean_wait if queue.is_stable else math.inf
    if v.view == "order":
        panels = charts.gantt_charts(runs, v.service)
    elif v.view == "tails":
        panels = [charts.mean_chart(waits, exact, v.service), charts.tail_chart(runs, v.service)]
    else:
        sizes = charts.service_chart(runs["fifo"], v.law, v.service)
        panels = [sizes, charts.variability_chart(queue, v.law, waits["fifo"])]
    featured = "fifo" if v.view == "service" else v.discipline
    run = runs[featured]
    # Only exponential service gives the geometric law, and it does so under every discipline.
    law = queue.stationary(30) if queue.is_stable and v.law == "exponential" else None
    return ui.Screen(
        panels=[*panels, words.wait_table(v, queue, runs, waits, exact), words.little_table(runs, waits)],
        sentence=words.sentence(v, queue, runs, exact),
        broken=not queue.is_stable,
        offers={} if queue.is_stable else STABLE,
        formula=words.formula(v, queue, exact),
        working=words.SYMBOLS + words.VARIATION * (v.view == "service"),
        numbers={
            "mean_wait": exact,
            "simulated_wait": waits[featured].value,
            "longest_wait": run.waits.max(),
            "share_above_mean": np.mean(run.waits > exact),
        },
        script=f"""
            queue = mq.Queue(arrival_rate={v.arrival}, service_rate={v.service})
            mean_wait = mq.queues.pollaczek_khinchine(queue, {v.law!r}).mean_wait if queue.is_stable else math.inf
            run = queue.simulate(
                {v.customers}, seed={v.seed}, service={v.law!r}, discipline={featured!r},
                urgent_share={v.urgent}, initial={AT_THE_DOOR},
            )
            simulated_wait, longest_wait = run.mean_wait().value, run.waits.max()
            share_above_mean = (run.waits > mean_wait).mean()
        """,
        film=lambda: ui.films.queue_film(run.arrivals, run.starts, run.departures, law, classes=run.classes),
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    minutes, load = int(rng.choice([2, 3, 4, 6])), int(rng.integers(4, 10)) / 10
    law, order = str(rng.choice(["deterministic", "uniform"])), str(rng.choice(["FIFO", "LIFO", "random"]))
    wait = mq.queues.pollaczek_khinchine(mq.Queue(load / minutes, 1 / minutes), law).mean_wait
    takes = f"exactly {minutes}" if law == "deterministic" else f"a time uniform between 0 and {2 * minutes}"
    return ui.Exercise(
        question=f"Jobs reach one printer as a Poisson process, {num(60 * load / minutes)} an hour, and are taken "
        f"in {order} order. Each takes {takes} minutes. What is the mean wait before printing, in **minutes**?",
        answer=wait,
        hint="Order does not matter. Find ρ and C², the variance of a service time over its squared mean. "
        "Then use the Pollaczek–Khinchine formula.",
        solution=rf"The mean service time is {minutes} minutes, so $\rho={load}$; "
        rf"and $C^2={tex_exact(SQUARED_VARIATION[law])}$. "
        rf"The mean wait is $\frac{{1+C^2}}{{2}}\cdot\frac{{{load}}}{{1-{load}}}\cdot{minutes}$, or **{num(wait)}** "
        "minutes.",
    )


LESSON = ui.Lesson(
    title="Does it matter who is served next?",
    lead="The same customers meet one server in two different orders. Raise the arrival rate λ and compare the "
    "grey bars: who does the waiting?",
    controls=(
        ARRIVAL,
        ui.Choice(
            "discipline",
            "Compare FIFO with",
            "lifo",
            {name: label for name, label in NAMES.items() if name != "fifo"},
            when=lambda v: v.view != "service",
        ),
        ui.Choice("law", "Service times", "exponential", LAWS),
        ui.Slider(
            "urgent",
            "Share who are urgent",
            0.5,
            0.05,
            0.95,
            0.05,
            when=lambda v: v.view == "tails" or (v.view == "order" and v.discipline == "priority"),
        ),
        FOLDED_SERVICE,
        customers(5000, 100_000, folded=True),
        ui.views(order="Who goes next", tails="Means and tails", service="Service law"),
    ),
    presets={
        "In-tray, read from the top": {"discipline": "lifo", "law": "exponential", "arrival": 0.8},
        "Crowd at a bar": {"discipline": "random", "law": "uniform"},
        "Emergency room": {"discipline": "priority", "urgent": 0.3},
        "Car wash on a timer": {"discipline": "random", "law": "deterministic"},
        "Inbox that never clears": {"arrival": 1.1},
    },
    show=show,
    why=r"""
A *discipline* is the rule that picks the next customer. None of these four interrupts a service or looks at
how long it will take. So the server cannot tell whom it picked, and the *number* waiting has the same law
under all four. By Little's law the mean wait is the same too. Only its spread differs, and FIFO has the least.

**The mean.** Under FIFO you wait for the rest of the service under way, on average $\lambda E[S^2]/2$ for
service times $S$, and then $1/\mu$ for each customer in the line. With a mean wait $w$, Little's law puts
$\lambda w$ customers in the line. So $w=\lambda E[S^2]/2+\rho w$, where $\rho=\lambda/\mu$. Solving for $w$
gives the Pollaczek–Khinchine formula.

**Priority.** An urgent customer counts only the urgent ones in the line, so their load replaces $\rho$ in
that equation. What they gain, the ordinary customers lose.
""",
    prediction=ui.Prediction(
        "Under FIFO, 36% of customers wait longer than the mean of 4 minutes. Under LIFO the mean is the same, and "
        "the longest waits are far longer. What share waits more than 4 minutes under LIFO?",
        (
            ui.Answer(
                "Still about 36%.",
                "The orders share the mean wait, not its law. LIFO moves waiting from the many to the few.",
                lambda n: abs(n["share_above_mean"] - 0.36) < 0.05,
            ),
            ui.Answer(
                "Over half.",
                "Long waits get longer, not commoner. With the mean fixed, they must be paid for by many short ones.",
                lambda n: n["share_above_mean"] > 0.5,
            ),
            ui.Answer(
                "Under 20%.",
                "Most are served soon after they arrive. The few who get buried wait long enough to keep up the mean.",
                lambda n: n["share_above_mean"] < 0.2,
            ),
        ),
        correct=2,
        experiment={"view": "tails", "customers": 50_000},
    ),
    exercise=exercise,
)
