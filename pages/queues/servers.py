"""M/M/c and its relatives in Kendall's notation, and how many servers are enough."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from . import _server_charts as charts
from ._server_words import NOTATION, formula, kendall, sentence, target_sentence
from ._shared import FOLDED_SERVICE, customers, run_note

MODELS = {
    "wait": "M/M/c: all may wait",
    "room": "M/M/c/K: limited room",
    "infinite": "M/M/∞: self-service",
    "population": "M/M/c/∞/N: few sources",
}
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
        panels=[*panels, ui.comparison(rows, note=run_note(queue, v.customers))],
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
