"""M/M/1 at a finite time, on both sides of ρ = 1, and what that means for simulation."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import counted, num, tex

from . import _overload_charts as charts
from ._shared import ARRIVAL, FOLDED_SERVICE, STABLE, load_formula


def show(v: ui.Values) -> ui.Screen:
    queue = mq.Queue(v.arrival, v.service)
    exact = mq.queues.transient(queue, v.initial, [*charts.TIMES, v.time])
    runs = mq.queues.replicate(queue, v.initial, charts.MINUTES, v.runs, seed=v.seed)
    found, average = runs.at(v.time), mq.estimates.independent_mean(runs.averages(v.time))
    mean, expected = float(exact.means[-1]), float(exact.averages[-1])
    needed = mq.queues.customers_needed(queue) if queue.is_stable else math.inf
    if v.view == "law":
        panels = [charts.fan_chart(exact, runs, v.time), charts.law_chart(queue, exact, found)]
    else:
        panels = [charts.bias_chart(queue, exact, average, v.time), charts.effort_chart(queue, needed)]
    rows = [
        ("Mean number at time t", mean, mq.estimates.independent_mean(found)),
        (
            "Chance of being empty at time t",
            exact.laws[-1, 0],
            mq.estimates.proportion(np.sum(found == 0), v.runs),
        ),
        ("Time average up to t", expected, average),
    ]
    return ui.Screen(
        panels=[*panels, ui.comparison(rows, note=f"From {num(v.runs)} independent runs.")],
        sentence=law_sentence(v, queue, mean)
        if v.view == "law"
        else warm_up_sentence(v, queue, expected, needed),
        broken=not queue.is_stable,
        offers=STABLE if v.view == "warmup" and not queue.is_stable else {},
        formula=formula(v, queue, mean, needed),
        working="$X_t$ is the number in the system at time $t$, $EX_t$ its mean, and $\\rho$ the load."
        + " In the run length, 0.1 is the 10% and 1.96 gives 95% confidence."
        * (v.view == "warmup" and queue.is_stable),
        numbers={"mean_at_t": mean, "expected_average": expected, "customers_needed": needed},
        script=f"""
            queue = mq.Queue(arrival_rate={v.arrival}, service_rate={v.service})
            law = mq.queues.transient(queue, initial={v.initial}, times=[{v.time}])
            mean_at_t, expected_average = law.means[0], law.averages[0]
            customers_needed = mq.queues.customers_needed(queue, precision=0.1) if queue.is_stable else math.inf
        """,
    )


def law_sentence(v: ui.Values, queue: mq.Queue, mean: float) -> str:
    now = f"From {counted(v.initial, 'customer')}, the mean number after {counted(v.time, 'minute')} is {num(mean)}."
    if queue.is_stable:
        return f"{now} With ρ below 1 it settles in the end at {num(queue.metrics().mean_in_system)}, from any start."
    if queue.load == 1:
        return f"{now} At ρ = 1 every run empties again and again, yet the mean grows for ever, in the end like √t."
    return f"{now} With ρ above 1 it climbs for ever, in the end by λ − μ = {num(v.arrival - v.service)} a minute."


def warm_up_sentence(v: ui.Values, queue: mq.Queue, expected: float, needed: float) -> str:
    start, length = counted(v.initial, "customer"), counted(v.time, "minute")
    report = f"From {start}, the time average over {length} has mean {num(expected)}"
    if not queue.is_stable:
        return (
            f"{report}. That looks like an answer, but at ρ = {num(queue.load)} longer runs give ever more."
        )
    return (
        f"{report}; the equilibrium mean is {num(queue.metrics().mean_in_system)}. Even without that bias, a run "
        f"needs about {num(float(f'{needed:.2g}'))} customers to be within 10% nineteen times in twenty."
    )


def formula(v: ui.Values, queue: mq.Queue, mean: float, needed: float) -> list[str]:
    if v.view == "warmup" and queue.is_stable:
        effort = r"\frac{1.96^2}{0.1^2}\cdot\frac{2(1+\rho)}{(1-\rho)^2}"
        return [load_formula(queue), rf"\text{{customers needed}}\approx{{{effort}={tex(needed)}}}"]
    if queue.is_stable:
        limit = rf"E X_t\to\frac{{\rho}}{{1-\rho}}={tex(queue.metrics().mean_in_system)}"
    else:
        limit = r"E X_t\sim2\sqrt{\mu t/\pi}" if queue.load == 1 else r"E X_t\sim(\lambda-\mu)t"
    balance = rf"E X_t={{X_0+(\lambda-\mu)t}}+{{\mu\,E[\text{{idle time}}]={tex(mean)}}}"
    return [load_formula(queue), balance, limit]


def exercise(rng: np.random.Generator) -> ui.Exercise:
    service, extra = int(rng.integers(10, 21)), int(rng.integers(2, 9))
    backlog, hours = 10 * int(rng.integers(4, 9)), int(rng.integers(2, 6))
    mean = float(mq.queues.transient(mq.Queue(service + extra, service), backlog, [hours]).means[0])
    return ui.Exercise(
        question=f"An M/M/1 help desk opens with {backlog} tickets. New ones come at {service + extra} an hour and "
        f"it can close {service} an hour. How many **tickets** are open after {hours} hours, on average?",
        answer=mean,
        hint="With such a backlog the desk is almost never idle. Count what comes in and what goes out.",
        solution=rf"The idle time is next to nothing, so the mean is $X_0+(\lambda-\mu)t={backlog}+{extra}\cdot{hours}$"
        f", or **{num(mean)}** tickets. No equilibrium formula applies, since λ > μ.",
    )


LESSON = ui.Lesson(
    title="Will the backlog ever clear?",
    lead="One server starts with a backlog. Drag the arrival rate λ up to the service rate μ = 1 and past it: "
    "the runs drain, then wander, then climb.",
    controls=(
        ARRIVAL,
        ui.Slider("initial", "Customers at the start", 20, 0, 40, 1),
        ui.Slider("time", "Time t", 40, 1, charts.MINUTES, 1, unit="min"),
        FOLDED_SERVICE,
        ui.Slider("runs", "Runs simulated", 200, 20, 3000, 1, log=True, folded=True),
        ui.views(law="Runs and their law", warmup="Warm-up and run length"),
    ),
    presets={
        "Monday morning backlog": {"arrival": 0.8, "initial": 20},
        "Empty at opening time": {"arrival": 0.9, "initial": 0},
        "Staffed for the average": {"arrival": 1, "initial": 0},
        "Rush hour that never ends": {"arrival": 1.25, "initial": 5},
    },
    show=show,
    why=r"""
Customers come at rate $\lambda$ and leave at rate $\mu$, except while the server is idle. So the mean number
changes by $\lambda-\mu$ a minute, plus $\mu$ for each idle minute. The load is $\rho=\lambda/\mu$.

- If $\rho<1$ a backlog drains at rate $\mu-\lambda$, until idle time makes up the difference.
- If $\rho=1$ there is no drift. The queue is a fair random walk that cannot go below 0, and such a walk
  strays by about $\sqrt t$.
- If $\rho>1$ the server soon stops being idle, and the queue grows at rate $\lambda-\mu$.

**Warm-up.** A time average includes the early stretch, when the queue still remembers its start. That
bias fades only like $1/t$, so simulators often discard the opening of a run.

**Run length.** Near $\rho=1$ the queue swings by about $1/(1-\rho)$. A random walk needs the square of that
many steps for one swing, and a good average needs many swings. Halve the spare capacity, and the run must be
about four times as long.
""",
    prediction=ui.Prediction(
        "Arrivals exactly match the server: λ = μ = 1. From an empty start the mean number is about 5 after "
        "25 minutes. What is it after 100 minutes?",
        (
            ui.Answer(
                "About 11.",
                "Four times as long gives about twice as many: a fair random walk strays like √t.",
                lambda n: abs(n["mean_at_t"] - 11) < 1,
            ),
            ui.Answer(
                "Still about 5.",
                "The rates balance, but idle time is lost for good, and nothing pulls a long queue back.",
                lambda n: abs(n["mean_at_t"] - 5) < 1,
            ),
            ui.Answer(
                "About 20.",
                "Growth in proportion to t needs λ > μ. Here there is no drift, only chance.",
                lambda n: abs(n["mean_at_t"] - 20) < 1,
            ),
        ),
        correct=0,
        experiment={"arrival": 1, "initial": 0, "time": 100},
    ),
    exercise=exercise,
)
