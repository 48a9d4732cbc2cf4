"""The M/M/1 queue: its path, its geometric law, and the cost of a high load."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, percent, tex

from ._shared import ARRIVAL, SERVICE, counts_so_far, customers, load_formula, why_unstable

MINUTES_SHOWN = 720
STATES_SHOWN = 20
RUNGS = 5
MEANS = {
    "mean_in_system": "Mean number in the system",
    "mean_in_queue": "Mean number waiting",
    "mean_sojourn": "Mean sojourn: wait plus service (min)",
    "mean_wait": "Mean wait before service (min)",
}


def show(v: ui.Values) -> ui.Screen:
    queue = mq.Queue(v.arrival, v.service)
    run = queue.simulate(v.customers, seed=v.seed)
    exact = {name: getattr(queue.metrics(), name) if queue.is_stable else math.inf for name in MEANS}
    simulated = {name: getattr(run, name)() for name in MEANS}
    law = queue.stationary(STATES_SHOWN) if queue.is_stable else None
    panels: list[ui.Chart | ui.Diagram]
    if v.view == "equilibrium":
        panels = [path_chart(queue, run), law_chart(run, law), load_chart(queue, simulated["mean_in_system"])]
    else:
        panels = [flow_chart(run), *diagrams(queue, law)]
    table = ui.comparison(
        [(label, exact[name], simulated[name]) for name, label in MEANS.items()],
        note=f"From {num(v.customers)} customers, starting empty.",
    )
    return ui.Screen(
        panels=[*panels, table],
        sentence=sentence(queue, run),
        broken=not queue.is_stable,
        formula=formula(queue),
        working="$\\rho$ is the load, and $\\pi_n$ the long-run share of time with $n$ customers in the system, "
        "the one in service included. A customer's *sojourn* is the wait plus the service.",
        numbers={
            "load": queue.load,
            "mean_in_system": exact["mean_in_system"],
            "mean_wait": exact["mean_wait"],
            "simulated_wait": simulated["mean_wait"].value,
        },
        script=f"""
            queue = mq.Queue(arrival_rate={v.arrival}, service_rate={v.service})
            load = queue.load
            mean_in_system = queue.metrics().mean_in_system if queue.is_stable else math.inf
            mean_wait = queue.metrics().mean_wait if queue.is_stable else math.inf
            simulated_wait = queue.simulate({v.customers}, seed={v.seed}).mean_wait().value
        """,
        film=lambda: ui.films.queue_film(run.arrivals, run.starts, run.departures, law),
    )


def path_chart(queue: mq.Queue, run: mq.QueueRun) -> ui.Chart:
    peak = int(run.path.until(MINUTES_SHOWN).states.max())
    chart = ui.Chart(
        "The first twelve hours",
        ui.Axis("time (minutes)", 0, MINUTES_SHOWN),
        ui.Axis("in the system", 0, max(20, ui.round_up(peak))),
        alt=f"The number of customers over time. It starts at 0 and peaks at {peak}.",
        wide=True,
    ).path(run.path, "number in the system", fill=True)
    if queue.is_stable:
        return chart.hline(queue.metrics().mean_in_system, "exact long-run mean")
    growth = (queue.arrival_rate - queue.service_rate) * MINUTES_SHOWN
    return chart.line([0, MINUTES_SHOWN], [0, growth], "drift (λ − μ)t", dash="dash")


def law_chart(run: mq.QueueRun, law: np.ndarray | None) -> ui.Chart:
    shares = run.path.occupancy()[: STATES_SHOWN + 1]
    chart = ui.Chart(
        "How often each length occurs",
        ui.Axis("number in the system, n", -0.6, STATES_SHOWN + 0.6),
        ui.Axis("share of time", 0, 0.5 if shares[0] < 0.47 else 1),
        alt=f"Share of time at each length. The system was empty {percent(shares[0])} of the time.",
    ).bars(range(len(shares)), shares, "simulated")
    if law is None:
        return chart.labels([STATES_SHOWN / 2], [0.25], ["No equilibrium: every share tends to 0"], ui.BROKEN)
    return chart.law(range(len(law)), law, "exact (1 − ρ)ρⁿ")


def load_chart(queue: mq.Queue, simulated: mq.Estimate) -> ui.Chart:
    loads = 1 - np.geomspace(1, 0.03, 40)
    chart = ui.Chart(
        "The price of a high load",
        ui.Axis("load ρ = λ/μ", 0, max(1.25, 1.05 * queue.load)),
        ui.Axis("mean in the system", 0, 25),
        alt=f"The mean number in the system rises without bound as the load nears 1. It is now {num(queue.load)}.",
    )
    chart.boxes(1, 0, chart.x.high, 25, color=ui.BROKEN, opacity=0.1)
    chart.line(loads, [mq.Queue(load, 1).metrics().mean_in_system for load in loads], "exact ρ/(1 − ρ)")
    chart.vline(queue.load, "now", dash="dot")
    if simulated.value < 25:
        return chart.points([queue.load], [simulated.value], "this run", size=11, errors=[simulated])
    return chart.points([queue.load], [24], "this run, off the scale", size=13, symbol="triangle-up")


def flow_chart(run: mq.QueueRun) -> ui.Chart:
    times, came, left = counts_so_far(run.arrivals, run.departures, 30)
    chart = ui.Chart(
        "Arrivals minus departures is the number inside",
        ui.Axis("time (minutes)", 0, 30),
        ui.Axis("customers so far", 0, 30 * math.ceil((came[-1] + 1) / 30)),
        alt=f"Two staircases: {came[-1]} arrivals and {left[-1]} departures in 30 minutes.",
        wide=True,
    ).band(times, left, came, "in the system", ui.SIMULATION)
    return chart.line(times, came, "arrivals", ui.SIMULATION).line(
        times, left, "departures", ui.series(1), dash="dot"
    )


def diagrams(queue: mq.Queue, law: np.ndarray | None) -> list[ui.Diagram]:
    up, down = queue.arrival_rate, queue.service_rate
    rise = up / (up + down)
    return [
        ui.ladder_diagram(
            "Rates: up at λ, down at μ", [up] * RUNGS, [down] * RUNGS, endless=True, shares=law
        ),
        ui.ladder_diagram(
            "Jump chain: the chance of each next step",
            [1] + [rise] * (RUNGS - 1),
            [1 - rise] * RUNGS,
            endless=True,
        ),
    ]


def sentence(queue: mq.Queue, run: mq.QueueRun) -> str:
    if queue.is_stable:
        means = queue.metrics()
        return (
            f"The server is busy {percent(queue.load)} of the time. On average the system holds "
            f"{num(means.mean_in_system)} customers, and each waits {num(means.mean_wait)} minutes "
            f"for a service that takes {num(1 / queue.service_rate)}."
        )
    return f"{why_unstable(queue)} This run ends with {num(run.path.states[-1])} inside."


def formula(queue: mq.Queue) -> list[str]:
    load, pieces = tex(queue.load), [load_formula(queue)]
    if not queue.is_stable:
        return [*pieces, r"\sum_{n\ge0}\rho^n=\infty", r"\text{so no law }\pi_n\propto\rho^n\text{ exists}"]
    means = queue.metrics()
    return [
        *pieces,
        rf"\pi_n=(1-\rho)\rho^n={tex(1 - queue.load)}\cdot{load}^n",
        rf"\text{{mean number}}=\frac{{\rho}}{{1-\rho}}={tex(means.mean_in_system)}",
        rf"\text{{mean sojourn}}=\frac{{1}}{{\mu-\lambda}}={tex(means.mean_sojourn)}",
    ]


def exercise(rng: np.random.Generator) -> ui.Exercise:
    service = int(rng.integers(8, 21))
    arrival = int(rng.integers(service // 2, service))
    means = mq.Queue(arrival, service).metrics()
    return ui.Exercise(
        question=f"A pharmacy counter is an M/M/1 queue. It gets {arrival} customers an hour and can serve "
        f"{service} an hour. On average, how many **minutes** does a customer wait before service starts?",
        answer=60 * means.mean_wait,
        hint="Find the mean sojourn first, then take away one mean service time.",
        solution=f"The mean sojourn is $1/(\\mu-\\lambda)=1/{service - arrival}$ hours, or "
        f"{num(60 * means.mean_sojourn)} minutes. Service takes $60/{service}={tex(60 / service)}$ of those, "
        f"which leaves a wait of **{num(60 * means.mean_wait)}** minutes.",
    )


LESSON = ui.Lesson(
    title="Why does a queue form when the server is fast enough?",
    lead="Customers come at random to one server. Drag the arrival rate λ toward the service rate μ and watch "
    "the queue grow, then push it past.",
    controls=(
        ARRIVAL,
        SERVICE,
        customers(10_000, 200_000),
        ui.views(equilibrium="Queue and its law", mechanism="Arrivals, departures and rates"),
    ),
    presets={
        "Help desk at noon": {"arrival": 0.8},
        "Quiet library counter": {"arrival": 0.3},
        "Checkout before a holiday": {"arrival": 0.95, "customers": 100_000},
        "No spare capacity": {"arrival": 1},
        "Ticket sale opens": {"arrival": 1.3},
    },
    show=show,
    why=r"""
M/M/1 means Poisson arrivals, exponential service times and one server. The number in the system
steps up at rate $\lambda$ and, unless it is 0, down at rate $\mu$. Write $\pi_n$ for the long-run
share of time with $n$ customers.

Every step up from $n$ to $n+1$ is undone by a step down before it can happen again, so the two
happen equally often: $\pi_n\lambda=\pi_{n+1}\mu$. Hence $\pi_n=\pi_0\rho^n$, with load $\rho=\lambda/\mu$.

The shares must add up to 1. If $\rho<1$ the geometric series gives $\pi_0=1-\rho$, and the mean
$\sum n\pi_n$ is $\rho/(1-\rho)$. If $\rho\ge1$ the series diverges and there is no equilibrium.
""",
    prediction=ui.Prediction(
        "At λ = 0.8 and μ = 1 the system holds 4 customers on average. Arrivals rise by an eighth, to 0.9. "
        "What is the new mean?",
        (
            ui.Answer(
                "About 4.5.",
                "That would be an eighth more. But the queue follows the spare capacity μ − λ, not λ itself.",
                lambda n: abs(n["mean_in_system"] - 4.5) < 0.5,
            ),
            ui.Answer(
                "About 9.",
                "The spare capacity has halved, from 0.2 to 0.1, so each backlog takes twice as long to clear.",
                lambda n: abs(n["mean_in_system"] - 9) < 0.5,
            ),
            ui.Answer(
                "It grows without bound.",
                "That needs λ ≥ μ. At 0.9 the server still catches up, only slowly.",
                lambda n: math.isinf(n["mean_in_system"]),
            ),
        ),
        correct=1,
        experiment={"arrival": 0.9, "customers": 100_000},
    ),
    exercise=exercise,
)
