"""Closed networks: throughput and response time against the population, and the bottleneck bounds."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, percent, tex

from . import _stations as shared

MOST_CUSTOMERS = 100
USUAL_REACH = 40

TERMINALS = [["Thinking", 0.2, "∞", 0, 1, 0], ["Processor", 8, 1, 0.5, 0, 0.5], ["Disk", 2.5, 1, 0, 1, 0]]
MACHINES = [["Running", 0.1, "∞", 0, 1], ["Repair", 0.5, 2, 1, 0]]
TRUCKS = [["Road", 0.1, "∞", 0, 1, 0], ["Loader", 0.5, 1, 0, 0, 1], ["Scales", 1, 1, 1, 0, 0]]
PALLETS = [["Cut", 1, 1, 0, 1, 0], ["Drill", 1, 1, 0, 0, 1], ["Paint", 1, 1, 1, 0, 0]]


@lru_cache(maxsize=8)
def curves(reach: int, service: tuple, routing: tuple, servers: tuple) -> tuple[np.ndarray, np.ndarray]:
    net = mq.ClosedNetwork(reach, service, routing, servers)
    return net.throughput_curve(), net.response_curve()


def show(v: ui.Values) -> ui.Screen:
    table, names = v.stations, v.stations.names
    net = mq.ClosedNetwork(v.population, table["service"], table.matrix, table["servers"], names=names)
    visits, means = net.visits(), net.metrics()
    throughput, response = means[0].throughput, net.response_curve()[-1]
    fixed = np.flatnonzero((net.servers == 1) & v.fixed).tolist()
    run = net.simulate(v.moves / (throughput * visits.sum()), seed=v.seed, fixed_service=fixed)
    counts = [mean.mean_in_system for mean in means]
    simulated = [run.mean_in_system(station) for station in range(len(names))]
    reach = USUAL_REACH if v.population <= USUAL_REACH else MOST_CUSTOMERS
    panels: list[ui.Chart | ui.Diagram]
    if v.view == "curves":
        shares, most = run.path(v.station).occupancy(), min(reach, max(ui.round_up(v.population), 20))
        law = shared.law_chart(names[v.station], shares, net.marginal(v.station), int(most), wide=True)
        panels = [*curve_charts(v, net, run, reach), law]
    else:
        flows = throughput * visits[:, None] * net.routing
        busy = [mean.utilization for mean in means]
        notes = [f"busy {percent(share)}" if share else "no waiting" for share in busy]
        diagram = shared.network_diagram("Flows per minute", names, flows, busy, notes)
        panels = [diagram, shared.means_chart(names, counts, simulated, max(ui.round_up(v.population), 20))]
        panels[1] = replace(panels[1], wide=diagram.wide)
    if fixed:
        shared.supposing("if exponential", panels)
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
        + " No single server to fix." * (v.fixed and not fixed),
        broken=bool(fixed),
        offers={"Make service exponential": {"fixed": False}} if fixed else {},
        formula=[
            rf"X=\frac{{G(N-1)}}{{G(N)}}={tex(throughput)}",
            rf"X\le\min\left(\frac ND,X_{{\max}}\right)=\min\left(\frac{{{v.population}}}{{{tex(cycle)}}},"
            rf"{tex(most_rounds)}\right)",
            rf"R=\frac NX-Z=\frac{{{v.population}}}{{{tex(throughput)}}}-{tex(means[0].mean_sojourn)}={tex(response)}",
        ],
        working="A *round* ends with each service at the first station. D is its mean length with no waiting, and Z "
        "the mean sojourn at the first station. $X_{\\max}$ is the most rounds a minute that the bottleneck "
        "allows. G(N) is the sum of the product-form weights of all states with N customers.",
        matrices={"P": net.routing},
        numbers={"throughput": throughput, "response": response, "mean_numbers": counts},
        script=f"""
            net = mq.ClosedNetwork(
                population={v.population},
                service_rates={table["service"]},
                routing={shared.code(table.matrix)},
                servers={shared.code(table["servers"])},
            )
            throughput = net.metrics()[0].throughput
            response = net.response_curve()[-1]
            mean_numbers = [station.mean_in_system for station in net.metrics()]
        """,
    )


def curve_charts(
    v: ui.Values, net: mq.ClosedNetwork, run: mq.networks.NetworkRun, reach: int
) -> list[ui.Chart]:
    routing = tuple(map(tuple, net.routing.tolist()))
    throughputs, responses = curves(reach, tuple(net.service_rates), routing, tuple(net.servers))
    cycle, most = net.bounds()
    knee = min(cycle * most, reach)
    sizes, corners = np.arange(reach + 1), np.array([0, knee, reach])
    ceiling = np.minimum(corners / cycle, most)
    axis = ui.Axis("population N", 0, 1.03 * reach)
    alt = f"Throughput rises with the population, to {num(throughputs[-1])} a minute at {reach}."
    first = ui.Chart("Throughput X", axis, ui.Axis("rounds per minute", 0, 1.15 * ceiling[-1]), alt=alt)
    first.line(corners, ceiling, "bounds", ui.MUTED, dash="dash").line(sizes, throughputs, "exact")
    alt = f"The response time goes from {num(responses[1])} minutes alone to {num(responses[-1])} at {reach}."
    second = ui.Chart(
        "Response time R: waits and service", axis, ui.Axis("minutes", 0, 1.15 * responses[-1] or 1), alt=alt
    )
    # The slanted bound needs the time at the first station to be the same for every population.
    slanted = net.servers[0] >= reach
    floor = responses[0] + slanted * np.maximum(corners / most - cycle, 0)
    second.line(corners, floor, "bounds", ui.MUTED, dash="dash").line(sizes[1:], responses[1:], "exact")
    for chart, estimate in ((first, run.throughput(0)), (second, run.mean_response(0))):
        if estimate:
            chart.points([v.population], [estimate.value], "this run", size=11, errors=[estimate])
    return [first, second]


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
    slowest = shared.bottlenecks(names, net.visits() / net.service_rates / net.servers)
    return (
        f"{now} {slowest}, so throughput cannot pass {num(most)}: beyond about "
        f"N = {num(cycle * most)}, more customers mostly add waiting."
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
        ui.Slider("population", "Population N", 12, 1, MOST_CUSTOMERS, 1),
        ui.Table(
            "stations",
            "Stations",
            TERMINALS,
            "station",
            (shared.SERVICE, shared.SERVERS),
            square="Chance of going next to (rows add up to 1)",
        ),
        ui.Pick("station", "Station to follow", -1, shared.station_names, when=lambda v: v.view == "curves"),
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
