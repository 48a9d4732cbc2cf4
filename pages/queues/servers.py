"""M/M/c and its relatives in Kendall's notation, and how many servers are enough."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, percent, tex

from . import _server_charts as charts
from ._shared import FOLDED_SERVICE, counted, customers, load_formula, share, why_unstable

MODELS = {
    "wait": "M/M/c: all may wait",
    "room": "M/M/c/K: limited room",
    "infinite": "M/M/∞: self-service",
    "population": "M/M/c/∞/N: few sources",
}
NOTATION = (
    "**Kendall's notation** reads arrivals / service / servers *c* / room *K* / sources *N*. M means memoryless: "
    "Poisson arrivals, or exponential service. The room counts those in service. A limit left out is infinite."
    "\n\nEach server works at rate $\\mu$, so the load $\\rho$ is the work on offer, counted in servers. "
    "$\\pi_n$ is the long-run share of time with $n$ customers inside."
)
MEASURES = {
    "p_wait": "Share of those admitted who wait",
    "p_block": "Share of arrivals turned away",
    "mean_in_system": "Mean number in the system",
    "mean_wait": "Mean wait before service (min)",
    "throughput": "Served per minute",
}


def show(v: ui.Values) -> ui.Screen:
    queue = build(v)
    run = queue.simulate(v.customers, seed=v.seed)
    means, law = (queue.metrics(), queue.stationary(40)) if queue.is_stable else (None, None)
    measure, target = "p_wait" if queue.capacity is None else "p_block", v.target / 100
    fewest = mq.queues.fewest_servers(queue, measure, target)
    if v.view == "law":
        panels = [charts.law_chart(kendall(queue), queue, run, law), charts.trade_off_chart(queue)]
    else:
        panels = [
            chart(queue, measure, target, fewest) for chart in (charts.target_chart, charts.scale_chart)
        ]
    rows = [
        (label, getattr(means, name) if means else "no equilibrium", getattr(run, name)())
        for name, label in MEASURES.items()
        if name != "p_block" or queue.capacity is not None
    ]
    shape = f"servers={str(queue.servers).replace('inf', 'math.inf')}, capacity={queue.capacity}"
    return ui.Screen(
        panels=[*panels, ui.comparison(rows, note=f"From {num(v.customers)} arrivals, starting empty.")],
        sentence=sentence(queue) if v.view == "law" else target_sentence(queue, measure, target, fewest),
        broken=not means and v.view == "law",
        offers={} if means else {"Turn away those who find it full": {"model": "room"}},
        formula=formula(queue, means),
        working=NOTATION,
        numbers={
            "p_wait": means.p_wait if means else 1.0,
            "p_block": means.p_block if means else 0.0,
            "fewest_servers": fewest,
        },
        script=f"""
            queue = mq.Queue({queue.arrival_rate}, {v.service}, {shape}, population={queue.population})
            p_wait = queue.metrics().p_wait if queue.is_stable else 1
            p_block = queue.metrics().p_block if queue.is_stable else 0
            fewest_servers = mq.queues.fewest_servers(queue, {measure!r}, {target})
        """,
        film=lambda: ui.films.queue_film(
            run.arrivals,
            run.starts,
            run.departures,
            law,
            servers=queue.servers,
            capacity=queue.capacity,
            turned_away=run.turned_away,
        ),
    )


def build(v: ui.Values) -> mq.Queue:
    if v.model == "population":
        return mq.Queue(v.arrival / v.population, v.service, v.servers, population=v.population)
    servers = math.inf if v.model == "infinite" else v.servers
    return mq.Queue(v.arrival, v.service, servers, v.servers + v.places if v.model == "room" else None)


def kendall(queue: mq.Queue) -> str:
    limits = f"/∞/{queue.population}" if queue.population else f"/{queue.capacity}" if queue.capacity else ""
    return f"M/M/{num(queue.servers)}{limits}"


def sentence(queue: mq.Queue) -> str:
    if not queue.is_stable:
        return f"{why_unstable(queue)} An equilibrium needs more servers than ρ."
    means = queue.metrics()
    if queue.servers == math.inf:
        return f"In M/M/∞ nobody waits. The number inside is Poisson, with mean ρ = {num(queue.load)}."
    idle = f"In {kendall(queue)} a server is idle {share(1 - means.utilization)} of the time."
    delay = f"{share(means.p_wait)} must wait; the mean wait is {counted(means.mean_wait, 'minute')}"
    if queue.capacity is None:
        return f"{idle} Of the customers, {delay if means.p_wait else 'none must wait'}."
    admitted = f"Of those admitted, {delay}" if means.p_wait else "There is nowhere to wait"
    return f"{idle} Of the arrivals, {share(means.p_block)} are turned away. {admitted}."


def target_sentence(queue: mq.Queue, measure: str, target: float, fewest: int) -> str:
    enough = mq.queues.with_servers(queue, fewest).metrics()
    fate = "wait" if measure == "p_wait" else "are turned away"
    return (
        f"The fewest servers for which at most {percent(target)} of arrivals {fate} is {fewest}. "
        f"Then {share(getattr(enough, measure))} {fate}, and each server is idle "
        f"{share(1 - enough.utilization)} of the time."
    )


def formula(queue: mq.Queue, means: mq.QueueMetrics | None) -> list[str]:
    load = load_formula(queue)
    if means is None:
        return [load, rf"\rho\ge c={queue.servers}\text{{, so the weights of the states sum to }}\infty"]
    if queue.servers == math.inf:
        return [load, r"\pi_n=e^{-\rho}\frac{\rho^n}{n!}", rf"\pi_0={tex(queue.stationary(0)[0])}"]
    births = r"\rho\,(1-n/N)" if queue.population else r"\rho"
    pieces = [load, rf"\pi_{{n+1}}=\pi_n\,\frac{{{births}}}{{\min(n+1,\,c)}}"]
    if queue.capacity:
        return [*pieces, rf"P(\text{{turned away}})=\pi_K=\pi_{{{queue.capacity}}}={tex(means.p_block)}"]
    found = r"\frac{\sum_{n\ge c}(N-n)\pi_n}{\sum_n(N-n)\pi_n}" if queue.population else r"\sum_{n\ge c}\pi_n"
    return [*pieces, rf"P(\text{{wait}}>0)={found}={tex(means.p_wait)}"]


def exercise(rng: np.random.Generator) -> ui.Exercise:
    minutes, tenths = int(rng.choice([2, 3, 6])), int(rng.integers(6, 31))
    load = tenths / 10
    queue = mq.Queue(load, 1, servers=2, capacity=3)
    weights = queue.stationary(3) / queue.stationary(0)
    return ui.Exercise(
        question=f"A shop has two tills and one place to wait (M/M/2/3). It gets {6 * tenths // minutes} customers "
        f"an hour, and a service takes {minutes} minutes on average. What **share** of arrivals is turned away?",
        answer=queue.metrics().p_block,
        hint="Give state 0 the weight 1. Each next weight is the last times ρ over the number of busy tills.",
        solution=rf"The load is $\rho={tex(load)}$. States 0 to 3 have the weights $1,\rho,\rho^2/2,\rho^3/4$, that "
        f"is {', '.join(num(weight, 4) for weight in weights)}. Arrivals are lost in state 3, whose share of the "
        f"total is **{num(queue.metrics().p_block)}**.",
    )


LESSON = ui.Lesson(
    title="How many servers are enough?",
    lead="Several servers share one line. Drag their number c: with few, customers wait or are turned away; "
    "with many, servers stand idle.",
    controls=(
        ui.Slider("servers", "Servers c", 7, 1, charts.MOST_SERVERS, 1, when=lambda v: v.model != "infinite"),
        ui.Slider("arrival", "Arrival rate λ", 6.0, 0.2, 15, 0.1, unit="per min"),
        ui.Choice("model", "Model", "room", MODELS),
        ui.Slider("places", "Waiting places K − c", 4, 0, 10, 1, when=lambda v: v.model == "room"),
        ui.Slider(
            "population",
            "Sources N",
            20,
            1,
            30,
            1,
            help="Each source outside arrives at rate λ/N.",
            when=lambda v: v.model == "population",
        ),
        ui.Slider(
            "target",
            "Target: at most",
            1.0,
            0.1,
            50,
            0.1,
            unit="%",
            log=True,
            when=lambda v: v.view == "target",
        ),
        FOLDED_SERVICE,
        customers(6000, 100_000, folded=True),
        ui.views(law="Law and trade-off", target="Meet a target"),
    ),
    presets={
        "Call centre with a short hold": {"model": "room", "servers": 7, "arrival": 6, "places": 4},
        "Bank with one line": {"model": "wait", "servers": 8},
        "Car park: no waiting": {"model": "room", "servers": 10, "arrival": 8, "places": 0},
        "Visitors in a gallery": {"model": "infinite"},
        "Three mechanics, 20 machines": {"model": "population", "population": 20, "servers": 3, "arrival": 3},
        "Bank, short of staff": {"model": "wait", "servers": 5},
    },
    show=show,
    why=r"""
With $n$ customers inside, $\min(n,c)$ servers are busy, so the number steps down at rate $\min(n,c)\mu$.
It steps up at rate $\lambda$. Steps up from $n$ balance steps down from $n+1$, so the long-run shares of
time obey $\pi_n\lambda=\pi_{n+1}\min(n+1,c)\mu$. They follow a Poisson shape up to $c$, and then a geometric
one with ratio $\rho/c$. Without a limit on room, they can add up to 1 only if the load $\rho=\lambda/\mu$
is below $c$.

A limit $K$ cuts the law off at $K$, so any load has an equilibrium. Poisson arrivals see time averages: a
share $\pi_K$ find the system full.

With $N$ sources, only the $N-n$ outside can arrive. Arrivals then come faster when few
are inside, and they see the law of a system with $N-1$ sources.

The demand for servers varies by about $\sqrt\rho$ around $\rho$, so a large group needs a smaller share spare.
""",
    prediction=ui.Prediction(
        "One server is busy 80% of the time, and 80% of its customers must wait. Ten such servers now share one "
        "line and ten times the customers. What share must wait?",
        (
            ui.Answer(
                "Still 80%.",
                "Each server is still busy 80% of the time, but you wait only when all ten are busy at once.",
                lambda n: abs(n["p_wait"] - 0.8) < 0.03,
            ),
            ui.Answer(
                "About 11%.",
                "That is 0.8¹⁰, as if the servers were independent. A shared backlog keeps them busy together.",
                lambda n: abs(n["p_wait"] - 0.11) < 0.03,
            ),
            ui.Answer(
                "About 41%.",
                "In a shared line no server idles while someone waits, so pooling helps at no cost in staff.",
                lambda n: abs(n["p_wait"] - 0.41) < 0.03,
            ),
        ),
        correct=2,
        experiment={"model": "wait", "servers": 10, "arrival": 8},
    ),
    exercise=exercise,
)
