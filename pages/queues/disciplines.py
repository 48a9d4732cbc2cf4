"""The same customers served in different orders, under three service laws."""

import math
from collections.abc import Mapping

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex, tex_exact

from . import _discipline_charts as charts
from ._discipline_charts import LAWS, NAMES
from ._shared import ARRIVAL, FOLDED_SERVICE, STABLE, counted, customers, load_formula, why_unstable

AT_THE_DOOR = 4  # A backlog at opening time makes the orders differ from the first minute.
SYMBOLS = (
    "This is the Pollaczek–Khinchine formula. $\\rho$ is the load, and $S$ a service time, of mean $1/\\mu$."
)
VARIATION = (
    " $C^2$ is its variance over its squared mean: 1 if exponential, 1/3 if uniform, 0 if deterministic."
)
SQUARED_VARIATION = {"exponential": 1, "uniform": 1 / 3, "deterministic": 0}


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
        panels=[*panels, wait_table(v, queue, runs, waits, exact), little_table(runs, waits)],
        sentence=sentence(v, queue, runs, exact),
        broken=not queue.is_stable,
        offers={} if queue.is_stable else STABLE,
        formula=formula(v, queue, exact),
        working=SYMBOLS + VARIATION * (v.view == "service"),
        numbers={
            "mean_wait": exact,
            "simulated_wait": waits[featured].value,
            "longest_wait": run.waits.max(),
        },
        script=f"""
            queue = mq.Queue(arrival_rate={v.arrival}, service_rate={v.service})
            mean_wait = mq.queues.pollaczek_khinchine(queue, {v.law!r}).mean_wait if queue.is_stable else math.inf
            run = queue.simulate(
                {v.customers}, seed={v.seed}, service={v.law!r}, discipline={featured!r},
                urgent_share={v.urgent}, initial={AT_THE_DOOR},
            )
            simulated_wait, longest_wait = run.mean_wait().value, run.waits.max()
        """,
        film=lambda: ui.films.queue_film(run.arrivals, run.starts, run.departures, law, classes=run.classes),
    )


def wait_table(
    v: ui.Values,
    queue: mq.Queue,
    runs: Mapping[str, mq.QueueRun],
    waits: Mapping[str, mq.Estimate],
    exact: float,
) -> ui.Sheet:
    rows: list[tuple[str, float | None, mq.Estimate]]
    rows = [(f"Mean wait, {NAMES[name]} (min)", exact, wait) for name, wait in waits.items()]
    if run := runs.get("priority"):
        by_class = mq.queues.priority_waits(queue, v.urgent, v.law) if queue.is_stable else (None, math.inf)
        for rank, name in enumerate(("urgent", "ordinary")):
            estimate = mq.estimates.batch_mean(run.waits[run.classes == rank])
            rows.append((f"Mean wait, {name} class only (min)", by_class[rank], estimate))
    for name, run in runs.items():
        square = mq.queues.mean_squared_wait(queue, v.law, name, v.urgent) if queue.is_stable else math.inf
        rows.append((f"Mean of wait², {NAMES[name]} (min²)", square, mq.estimates.batch_mean(run.waits**2)))
    return ui.comparison(
        rows, note=f"From {num(v.customers)} arrivals, with {AT_THE_DOOR} at the door at time 0."
    )


def little_table(runs: Mapping[str, mq.QueueRun], waits: Mapping[str, mq.Estimate]) -> ui.Sheet:
    rows = [
        (NAMES[name], run.mean_in_queue().value, run.throughput().value * waits[name].value, run.waits.max())
        for name, run in runs.items()
    ]
    header = ["", "Mean number waiting", "λ × mean wait", "Longest wait (min)"]
    return ui.Sheet("Little's law in these runs, whatever the order", header, rows)


def sentence(v: ui.Values, queue: mq.Queue, runs: Mapping[str, mq.QueueRun], exact: float) -> str:
    if not queue.is_stable:
        return f"{why_unstable(queue)} No order of service can mend that."
    if v.view == "service":
        steady, erratic = (
            mq.queues.pollaczek_khinchine(queue, law) for law in ("deterministic", "exponential")
        )
        return (
            f"With {v.law} service the mean wait is {counted(exact, 'minute')}. At this load it runs from "
            f"{num(steady.mean_wait)}, when all services are equal, to {num(erratic.mean_wait)}, when they are "
            "exponential with the same mean."
        )
    if v.discipline == "priority":
        urgent, ordinary = mq.queues.priority_waits(queue, v.urgent, v.law)
        return (
            f"Urgent customers wait {counted(urgent, 'minute')} on average and ordinary ones {num(ordinary)}. "
            f"Over everyone the mean wait is still {num(exact)}, as under FIFO: priority only moves waiting around."
        )
    longest, other = (num(runs[name].waits.max()) for name in ("fifo", v.discipline))
    order = "LIFO" if v.discipline == "lifo" else "random order"
    return (
        f"The long-run mean wait is {counted(exact, 'minute')} in every order. Among these {num(v.customers)} "
        f"customers the longest wait is {longest} minutes under FIFO and {other} under {order}."
    )


def formula(v: ui.Values, queue: mq.Queue, exact: float) -> list[str]:
    if not queue.is_stable:
        return [load_formula(queue), r"\text{mean wait}\to\infty\text{ in every order}"]
    wait = r"\text{mean wait}=\frac{\lambda E[S^2]}{2(1-\rho)}"
    variation = SQUARED_VARIATION[v.law]
    if v.view == "service":
        wait += r"={\frac{1+C^2}{2}\cdot\frac{\rho}{\mu-\lambda}}"
        filled = rf"\frac{{1+{tex_exact(variation)}}}{{2}}"
        filled += rf"\cdot\frac{{{tex(queue.load)}}}{{{tex(v.service - v.arrival)}}}"
    else:
        square = (1 + variation) / v.service**2
        filled = rf"\frac{{{tex(v.arrival)}\cdot{tex(square)}}}{{2\cdot{tex(1 - queue.load)}}}"
    return [load_formula(queue), f"{wait}={{{filled}={tex(exact)}}}"]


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
        "At load 0.8 with exponential service the mean wait is 4 minutes. A machine takes over and needs exactly "
        "1 minute for everyone, the same mean as before. What is the mean wait now?",
        (
            ui.Answer(
                "Still 4 minutes.",
                "The load is the same, but waits also depend on how much service times vary.",
                lambda n: abs(n["mean_wait"] - 4) < 0.1,
            ),
            ui.Answer(
                "2 minutes.",
                "Half of the wait came from uneven service and half from uneven arrivals. The second half stays.",
                lambda n: abs(n["mean_wait"] - 2) < 0.1,
            ),
            ui.Answer(
                "Nobody waits.",
                "That needs regular arrivals as well. Poisson arrivals still come in bunches.",
                lambda n: n["mean_wait"] < 0.1,
            ),
        ),
        correct=1,
        experiment={"law": "deterministic", "view": "service"},
    ),
    exercise=exercise,
)
