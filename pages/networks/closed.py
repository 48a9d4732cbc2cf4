"""Closed networks: throughput and response time against the population, and the bottleneck bounds."""

import math
from collections.abc import Sequence

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from . import _closed_figures as figures
from . import _stations as stations
from ._shared import supposing

TERMINALS = [["Thinking", 0.2, "∞", 0, 1, 0], ["Processor", 8, 1, 0.5, 0, 0.5], ["Disk", 2.5, 1, 0, 1, 0]]
MACHINES = [["Running", 0.1, "∞", 0, 1], ["Repair", 0.5, 2, 1, 0]]
TRUCKS = [["Road", 0.1, "∞", 0, 1, 0], ["Loader", 0.5, 1, 0, 0, 1], ["Scales", 1, 1, 1, 0, 0]]
PALLETS = [["Cut", 1, 1, 0, 1, 0], ["Drill", 1, 1, 0, 0, 1], ["Paint", 1, 1, 1, 0, 0]]


def show(v: ui.Values) -> ui.Screen:
    table, names = v.stations, v.stations.names
    net = mq.ClosedNetwork(v.population, table["service"], table.matrix, table["servers"], names=names)
    visits, means = net.visits(), net.metrics()
    throughput, response = means[0].throughput, net.response_curve()[-1]
    fixed = np.flatnonzero((net.servers == 1) & v.fixed).tolist()
    run = net.simulate(v.moves / (throughput * visits.sum()), seed=v.seed, fixed_service=fixed)
    counts = [mean.mean_in_system for mean in means]
    simulated = [run.mean_in_system(station) for station in range(len(names))]
    panels: Sequence[ui.Panel]
    if v.view == "curves":
        panels = figures.population_charts(v, net, run)
    else:
        panels = figures.station_panels(names, net, means, simulated)
    if fixed:
        supposing("if exponential", panels)
    rows = [
        (f"Throughput X: rounds through {names[0]} per minute", throughput, run.throughput(0)),
        (f"Response time R: from leaving {names[0]} to coming back (min)", response, run.mean_response(0)),
        *((f"{name}: mean number", counts[i], simulated[i]) for i, name in enumerate(names)),
    ]
    cycle, most_rounds = net.bounds()
    note = f"From {num(len(run.times))} moves, less the first tenth. R counts waits and service at the other stations."
    return ui.Screen(
        panels=[*panels, ui.comparison(rows, holds=not fixed, note=note)],
        sentence=sentence(net, names, run if fixed else None, throughput, response)
        + " No station has a single server, so no times are fixed." * (v.fixed and not fixed),
        broken=bool(fixed),
        offers={"Make service exponential": {"fixed": False}} if fixed else {},
        formula=[
            rf"X=G(N-1)/G(N)={tex(throughput)}",
            rf"X\le\min(N/D,\,X_{{\max}})=\min({tex(v.population / cycle)},\,{tex(most_rounds)})",
            rf"R=N/X-Z={tex(response)}",
        ],
        working=f"A *round* ends with each service at the first station. With no waiting it takes $D={tex(cycle)}$ "
        f"minutes on average, and $Z={tex(means[0].mean_sojourn)}$ is the mean sojourn at the first station. "
        "$X_{\\max}$ is the most rounds a minute that the bottleneck allows. $G(N)$ is the sum of the product-form "
        "weights of all states with $N$ customers.",
        matrices={"P": net.routing},
        numbers={"throughput": throughput, "response": response, "mean_numbers": counts},
        script=f"""
            net = mq.ClosedNetwork(
                population={v.population},
                service_rates={table["service"]},
                routing={stations.code(table.matrix)},
                servers={stations.code(table["servers"])},
            )
            throughput = net.metrics()[0].throughput
            response = net.response_curve()[-1]
            mean_numbers = [station.mean_in_system for station in net.metrics()]
        """,
    )


def sentence(
    net: mq.ClosedNetwork,
    names: list[str],
    fixed_run: mq.networks.NetworkRun | None,
    throughput: float,
    response: float,
) -> str:
    if fixed_run:
        return (
            f"With fixed service times the product form does not apply. It gives X = {num(throughput)} a minute; "
            f"this run made {num(fixed_run.throughput(0).value)}. The bounds use only means, so they still hold."
        )
    now = f"Throughput is {num(throughput)} a minute and the response time is {num(response)} min."
    if net.bottleneck is None:
        return f"{now} Nobody ever waits, so throughput grows in step with the population."
    cycle, most = net.bounds()
    slowest = stations.bottlenecks(names, net.visits() / net.service_rates / net.servers)
    return (
        f"{now} {slowest}, so throughput cannot pass {num(most)}: beyond about "
        f"{num(cycle * most, 2)} customers, extra ones mostly add waiting."
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    pallets, drill = int(rng.integers(2, 5)), int(rng.integers(3, 10))
    paint = drill + int(rng.integers(1, 7))
    net = mq.ClosedNetwork(pallets, [drill, paint], [[0, 1], [1, 0]])
    idle, throughput = net.marginal(1)[0], net.metrics()[1].throughput
    return ui.Exercise(
        question=f"{pallets} pallets circle between one drill ({drill} an hour) and one paint booth ({paint} an hour), "
        "with exponential service times. How many pallets **an hour** are painted?",
        answer=throughput,
        hint="The chance of n pallets at the booth is proportional to (drill rate / booth rate)ⁿ. When is it idle?",
        solution=f"The weights of $n=0,\\dots,{pallets}$ at the booth are $({drill}/{paint})^n$, with sum "
        f"{num(1 / idle, 4)}. So the booth is idle with chance {num(idle, 4)}, and paints "
        f"${paint}(1-{tex(idle, 4)})$ = **{num(throughput)}** an hour.",
    )


LESSON = ui.Lesson(
    title="Do more users get more work out of the same system?",
    lead="N customers circulate and nobody leaves. Each service at the first station ends a round. Raise N and "
    "watch the rounds per minute level off while the response time climbs.",
    controls=(
        ui.Slider("population", "Population N", 12, 1, figures.MOST_CUSTOMERS, 1),
        ui.Table(
            "stations",
            "Stations",
            TERMINALS,
            "station",
            (stations.SERVICE, stations.SERVERS),
            square="Chance of going next to (rows add up to 1)",
        ),
        ui.Pick(
            "station", "Station to follow", -1, stations.station_names, when=lambda v: v.view == "curves"
        ),
        ui.Toggle("fixed", "Fixed service times at single servers", False),
        ui.Slider("moves", "Moves simulated", 8000, 2000, 200_000, 1, log=True, folded=True),
        ui.views(curves="Throughput and response", network="Where the customers are"),
    ),
    presets={
        "Users sharing a computer": {"stations": TERMINALS, "population": 12, "fixed": False},
        "Machines and two mechanics": {"stations": MACHINES, "population": 10},
        "Trucks at a quarry": {"stations": TRUCKS, "population": 6},
        "Pallets on a balanced line": {"stations": PALLETS, "population": 4},
        "Robots with fixed times": {"stations": PALLETS, "population": 4, "fixed": True},
    },
    show=show,
    why=r"""
Let $v_i$ be the visits to station $i$ per round, from the traffic equations $v=vP$, and $D_i=v_i/\mu_i$ the
service it gives per round. Partial balance holds as in an open network, so a state with $x_i$ customers at
each single-server station has weight $\prod_iD_i^{x_i}$; with $c$ servers, divide by $\min(1,c)\cdots\min(x_i,c)$.
Only states with $\sum x_i=N$ occur, so the stations are no longer independent.

$G(N)$ is the sum of those weights. Taking one customer away from a busy station leaves any state of $N-1$,
which gives the throughput $X=G(N-1)/G(N)$.

The bounds need only Little's law. A round takes at least $D=\sum D_i$, so $X\le N/D$. Station $i$ keeps $XD_i$
servers busy on average and has only $c_i$, so $X\le c_i/D_i$. The smallest of these marks the bottleneck.
""",
    prediction=ui.Prediction(
        "A quarry with one loader runs 6 trucks, and a truck spends about 6 minutes at the loader and scales, waits "
        "included. The owner doubles the fleet to 12. What happens to that time?",
        (
            ui.Answer(
                "It more than doubles.",
                "It passes 14. The loader fills up, so deliveries rise by under a third and most new trucks wait.",
                lambda n: 13 < n["response"] < 17,
            ),
            ui.Answer(
                "It doubles.",
                "The road cannot take its share of the new trucks: it gets only those that the loader lets through.",
                lambda n: 11 < n["response"] < 13,
            ),
            ui.Answer(
                "It grows without bound.",
                "That happens in an open network. Here at most 11 trucks can ever be ahead of you.",
                lambda n: math.isinf(n["response"]),
            ),
        ),
        correct=0,
        experiment={"stations": TRUCKS, "population": 12},
    ),
    exercise=exercise,
)
