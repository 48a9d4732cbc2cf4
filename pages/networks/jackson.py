"""Open Jackson networks: the traffic equations, the bottleneck and overload."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from .._common import short_run_warning
from . import _jackson_figures as figures
from . import _jackson_words as words
from . import _stations as stations

STATES_SHOWN = 20

WEB_SERVICE = [
    ["Gateway", 2, 4, 1, 0, 0.25, 0.75, 0],
    ["Cache", 0, 2, 1, 0, 0, 0, 0],
    ["App", 0, 2, 2, 0, 0, 0, 1],
    ["Database", 0, 4.5, 1, 0, 0, 0.5, 0],
]
TANDEM = [["Wash", 1, 2, 1, 0, 1, 0], ["Dry", 0, 1.25, 1, 0, 0, 1], ["Polish", 0, 1.6, 1, 0, 0, 0]]
FEEDBACK = [["Machine", 1, 2, 1, 0, 1], ["Inspection", 0, 3, 1, 0.4, 0]]
CLINIC = [
    ["Triage", 1, 2, 1, 0, 0.7, 0.3, 0],
    ["Doctor", 0.2, 0.5, 3, 0, 0, 0.2, 0.6],
    ["X-ray", 0, 0.8, 1, 0, 0.5, 0, 0],
    ["Pharmacy", 0, 1, 1, 0, 0, 0, 0],
]


def show(v: ui.Values) -> ui.Screen:
    table, names = v.stations, v.stations.names
    arrivals = stations.outside_rates(v)
    net = mq.JacksonNetwork(arrivals, table["service"], table.matrix, table["servers"], names=names)
    horizon = stations.horizon_for(net, v.customers)
    run = net.simulate(horizon, seed=v.seed)
    means = [
        None if station in net.overloaded else net.station_metrics(station) for station in range(len(names))
    ]
    counts = [mean.mean_in_system if mean else math.inf for mean in means]
    simulated = [run.mean_in_system(station) for station in range(len(names))]
    sojourn, simulated_sojourn = net.mean_sojourn() if net.is_stable else math.inf, run.mean_sojourn()
    law = net.marginal(v.station, STATES_SHOWN) if means[v.station] else None
    panels: list[ui.Panel]
    if v.view == "network":
        panels = [figures.diagram(net, names), figures.load_chart(net, names)]
    elif v.view == "means":
        top = max(10, ui.round_up(1.1 * max((count for count in counts if count < math.inf), default=0)))
        panels = [
            stations.means_chart(names, counts, simulated, top),
            figures.sojourn_chart(v, simulated_sojourn, net.is_stable),
        ]
    else:
        panels = [
            figures.paths_chart(run, net, names, v.station, sum(table["arrivals"])),
            stations.law_chart(
                names[v.station], run.path(v.station).occupancy(), law, STATES_SHOWN, wide=True
            ),
        ]
    rows = [
        ("Mean sojourn from entry to exit (min)", sojourn, simulated_sojourn),
        ("Customers leaving per minute", net.flows()[:, -1].sum(), run.throughput()),
    ]
    for station, (name, mean) in enumerate(zip(names, means, strict=True)):
        visit = mean.mean_sojourn if mean else math.inf
        rows.append((f"{name}: mean number", counts[station], simulated[station]))
        rows.append((f"{name}: mean sojourn per visit (min)", visit, run.mean_sojourn(station)))
    note = f"From {num(horizon)} minutes, less the first tenth. A sojourn is the wait plus the service."
    if net.is_stable and (busiest := net.bottleneck) is not None:
        note += short_run_warning(figures.busy_shares(net)[busiest], horizon * net.traffic()[busiest])
    return ui.Screen(
        panels=[*panels, figures.traffic_sheet(net, names), ui.comparison(rows, note=note)],
        sentence=words.sentence(net, names, sojourn),
        broken=not net.is_stable,
        offers=words.offers(net, v.demand),
        formula=words.formula(net, names, counts, sojourn),
        working="Station $i$ gets $\\gamma_i$ arrivals a minute from outside and $\\lambda_i$ in all, and $p_{ji}$ "
        "is the chance of going from $j$ to $i$. Its load $\\rho$ is the number of servers that this would keep busy.",
        matrices={"P": net.routing},
        numbers={"traffic": net.traffic(), "throughputs": net.throughputs(), "mean_sojourn": sojourn},
        script=f"""
            net = mq.JacksonNetwork(
                arrival_rates={arrivals},
                service_rates={table["service"]},
                routing={stations.code(table.matrix)},
                servers={stations.code(table["servers"])},
            )
            traffic = net.traffic()
            throughputs = net.throughputs()
            mean_sojourn = net.mean_sojourn() if net.is_stable else math.inf
        """,
        film=lambda: ui.films.network_film(
            figures.diagram(net, names, film=True), run.times, run.sources, run.targets, law, v.station
        ),
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    arrival, redone = int(rng.integers(3, 10)), int(rng.choice([10, 20, 25, 40, 50]))
    machine, inspection = (2 * arrival + int(spare) for spare in rng.integers(1, 9, 2))
    net = mq.JacksonNetwork([arrival, 0], [machine, inspection], [[0, 1], [redone / 100, 0]])
    rate, minutes = net.traffic()[0], 60 * net.mean_sojourn()
    first, second = (means.mean_in_system for means in net.metrics())
    return ui.Exercise(
        question=f"Parts come at {arrival} an hour to a machine that handles {machine} an hour, then to an inspector "
        f"who handles {inspection} an hour and sends {redone}% back to the machine. In this Jackson network, how "
        "many **minutes** does a part spend from entry to exit on average, waits and service together?",
        answer=minutes,
        hint="Solve the traffic equation, treat each station as M/M/1, then use Little's law on the whole.",
        solution=f"Both stations see $\\lambda={arrival}/(1-{redone / 100})={tex(rate, 4)}$ an hour. Their mean "
        f"numbers $\\lambda/(\\mu-\\lambda)$ are {num(first, 4)} and {num(second, 4)}. Divide the sum by the outside "
        f"rate {arrival} and multiply by 60: **{num(minutes)}** minutes.",
    )


LESSON = ui.Lesson(
    title="Which station holds up a network of queues?",
    lead="Customers enter from outside (γ a minute), are served (μ a minute per server) and move on at random. "
    "Raise the demand and watch which station fills first.",
    controls=(
        ui.Slider("demand", "Demand: multiplies every γ", 1.0, 0.1, figures.MOST_DEMAND, 0.01, unit="×"),
        ui.Table(
            "stations",
            "Stations",
            WEB_SERVICE,
            "station",
            (stations.OUTSIDE, stations.SERVICE, stations.SERVERS),
            square="Chance p of going next to (the rest leave)",
        ),
        ui.Pick(
            "station",
            "Station to follow",
            -1,
            stations.station_names,
            when=lambda v: v.view == "queues" or v.watch,
        ),
        ui.Slider("customers", "Customers simulated", 2000, 500, 50_000, 1, log=True, folded=True),
        ui.views(network="Flows and loads", means="Means and sojourn", queues="The lines"),
    ),
    presets={
        "Web service": {"stations": WEB_SERVICE, "demand": 1},
        "Car wash (tandem)": {"stations": TANDEM},
        "Rework loop (feedback)": {"stations": FEEDBACK},
        "Walk-in clinic": {"stations": CLINIC},
        "Web service on launch day": {"demand": 1.6},
    },
    show=show,
    why=r"""
Let $\gamma_i$ be the rate of outside arrivals at station $i$, and $p_{ji}$ the chance of going from $j$ to $i$.
If no line grows for ever, each station sends out what it takes in. So the total arrival rates $\lambda_i$
satisfy the traffic equations $\lambda_i=\gamma_i+\sum_j\lambda_jp_{ji}$. They have one solution, as long as
everybody can leave.

The load $\rho_i=\lambda_i/\mu_i$ is the mean number of busy servers that this traffic needs, so it must be
below the number of servers. Jackson's theorem says that this is enough, and that each station then has the law
of an M/M/c queue fed at rate $\lambda_i$. The next lesson shows why.

Add up the stations' mean numbers. Little's law for the whole network divides that by $\sum\gamma_i$ to give
the mean sojourn from entry to exit.
""",
    prediction=ui.Prediction(
        "A machine (2 parts a minute) feeds an inspector (3 a minute), who sends 40% back to it. New parts now "
        "come at 1.3 a minute. Does the machine keep up?",
        (
            ui.Answer(
                "Yes: it gets 1.3 a minute, well below 2.",
                "That counts only new parts. Those sent back need the machine again.",
                lambda n: abs(n["traffic"][0] - 1.3) < 0.01,
            ),
            ui.Answer(
                "Yes, just: it gets 1.3 + 40% = 1.82 a minute.",
                "That counts one return. But a part can fail inspection a second time, and a third.",
                lambda n: abs(n["traffic"][0] - 1.82) < 0.01,
            ),
            ui.Answer(
                "No: its line grows for ever.",
                "To keep up it would have to serve λ = 1.3 + 0.4λ, which gives λ = 2.17. It can serve only 2.",
                lambda n: math.isinf(n["mean_sojourn"]),
            ),
        ),
        correct=2,
        experiment={"stations": FEEDBACK, "demand": 1.3},
    ),
    exercise=exercise,
)
