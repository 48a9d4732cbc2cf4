"""Loss networks: the feasible region, blocking by three methods, and which link to enlarge."""

import itertools
from dataclasses import replace

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import markdown_label, num, percent, tex, tex_label

from . import _loss_figures as figures
from . import _routes as routes
from ._calls import GAPS, HOLDING, busy_chart
from ._loss_presets import BACKBONE, LINE, PEERS, STAR, WIDE_AND_NARROW
from ._stations import short, supposing


def pairs(v: ui.Values) -> list[tuple[int, int]]:
    return list(itertools.combinations(range(len(v.types.names)), 2))


def follows_link(v: ui.Values) -> bool:
    return v.watch or v.view == "blocking" or (v.view == "states" and len(v.types.names) == 1)


def show(v: ui.Values) -> ui.Screen:
    links, types = v.links.names, v.types.names
    loads = [float(f"{v.traffic * load:.15g}") for load in v.types["load"]]
    demands = routes.demands(v.links, v.types)
    net = mq.LossNetwork(v.links["circuits"], demands, loads, link_names=links, type_names=types)
    if not any(loads):
        raise mq.ModelError("No calls are offered. Give some call type a load above 0.")
    run = net.simulate(v.calls / sum(loads), seed=v.seed, holding=v.holding, gaps=v.gaps)
    solvable = net.exact_cost() <= figures.BUDGET
    approximate, simulated = net.fixed_point_blocking(), [run.blocking(kind) for kind in range(len(types))]
    blocking = net.blocking() if solvable else approximate
    sentence = verdict(v, blocking, approximate, run, solvable)

    def link_law() -> np.ndarray | None:
        return net.occupancy(v.link) if net.exact_cost([v.link]) <= figures.BUDGET else None

    def link_chart() -> ui.Chart:
        circuits, shares = int(net.capacities[v.link]), run.path(v.link).occupancy()
        return busy_chart(f"Busy circuits on {short(links[v.link])}", shares, link_law(), circuits, circuits)

    panels: list[ui.Chart | ui.Diagram]
    numbers = {"blocking": blocking, "fixed_point": approximate}
    script = f"""
        net = mq.LossNetwork(
            capacities={v.links["circuits"]},
            demands={demands},
            arrival_rates={loads},
        )
        fixed_point = net.fixed_point_blocking()
        blocking = {"net.blocking()" if solvable else "fixed_point  # Too large to solve exactly in the lesson."}"""
    if v.view == "blocking":
        panels = [figures.blocking_chart(types, blocking if solvable else None, approximate, simulated)]
        panels += [figures.traffic_chart(net, v, run.blocking()), link_chart()]
    else:
        exact = net.exact_cost(range(len(links))) <= figures.BUDGET
        diagram = figures.links_diagram(net, v, net.link_blocking(exact=exact), exact)
        if v.view == "enlarge":
            exact = (
                sum(net.enlarged(link, v.extra).exact_cost() for link in range(len(links))) <= figures.BUDGET
            )
            numbers["gains"] = net.enlargement_gains(v.extra, exact=exact)
            script += f"\n        gains = net.enlargement_gains({v.extra}, exact={exact})"
            saved = 1000 * numbers["gains"] / sum(loads)
            panels = [figures.gains_chart(links, saved, exact), diagram]
            sentence = advice(v, saved, exact) if v.gaps == "exponential" else sentence
        elif len(types) > 1:
            panels = [figures.region_chart(net, v, pairs(v)[v.pair], None if solvable else run), diagram]
        else:
            panels = [link_chart(), diagram]
    if v.gaps != "exponential":
        supposing("if Poisson", panels)
    return ui.Screen(
        panels=[*panels, sheet(v, blocking if solvable else None, approximate, simulated)],
        sentence=sentence,
        broken=v.gaps != "exponential",
        offers={} if v.gaps == "exponential" else {"Make the arrivals Poisson": {"gaps": "exponential"}},
        formula=formula(v, net, blocking, solvable),
        working=", ".join(f"$x_{{{s}}}$ counts {markdown_label(name)} calls" for s, name in enumerate(types, 1))
        + ". A call of type $s$ takes $a_{js}$ of the $C_j$ circuits on link $j$. The load $\\rho_s$ is the mean "
        "number of such calls if none were lost, $B$ is the share lost, and $E_j$ is "
        "the fixed point's chance that link $j$ is full.",
        matrices={"A": net.demands},
        numbers=numbers,
        script=script,
        film=lambda: ui.films.calls_film(
            run.times, run.types, run.steps, link_law(), v.link,
            demands=demands, capacities=v.links["circuits"], link_names=links, type_names=types,
        ),
    )  # fmt: skip


def sheet(v: ui.Values, exact: np.ndarray | None, approximate: np.ndarray, simulated: list) -> ui.Sheet:
    names = v.types.names
    rows = [(name, "too large" if exact is None else exact[s], simulated[s]) for s, name in enumerate(names)]
    table = ui.comparison(
        rows, holds=v.gaps == "exponential", note=f"From about {num(v.calls)} calls, less the first tenth."
    )
    cells = [[*row, share] for row, share in zip(table.rows, approximate, strict=True)]
    return replace(
        table, title="Share of calls lost", header=[*table.header, "Erlang fixed point"], rows=cells
    )


def verdict(
    v: ui.Values, blocking: np.ndarray, approximate: np.ndarray, run: mq.networks.LossRun, exact: bool
) -> str:
    worst, best = int(blocking.argmax()), int(blocking.argmin())
    name, lost, seen = short(v.types.names[worst]), percent(blocking[worst]), run.blocking(worst)
    measured = f"this run lost {percent(seen.value)}" if seen else "this run saw none of them"
    if v.gaps != "exponential":
        return f"These calls are not Poisson, so the theory fails. It says {lost} of {name} calls are lost; {measured}."
    if not exact:
        return (
            "This network is too large to solve exactly while you drag, so the Erlang fixed point and the simulation "
            f"stand in. {name} calls fare worst: the fixed point loses {lost}, and {measured}."
        )
    contrast = f", against {percent(blocking[best])} of {short(v.types.names[best])} calls"
    return (
        f"{lost} of {name} calls are lost{contrast if percent(blocking[best]) != lost else ''}. "
        f"The Erlang fixed point, an approximation for large networks, gives {percent(approximate[worst])} for {name}."
    )


def advice(v: ui.Values, saved: np.ndarray, exact: bool) -> str:
    best, worst, names = int(saved.argmax()), int(saved.argmin()), [short(name) for name in v.links.names]
    method = "" if exact else "Too large to solve exactly here, so this is by the Erlang fixed point. "
    extra = f"{v.extra} more circuit{'s' * (v.extra > 1)}"
    if saved[best] <= 1e-9:
        return f"{method}No one link saves any calls to speak of by getting {extra}."
    text = f"{method}Enlarge {names[best]}: with {extra}, it saves {num(saved[best])} in every 1000 calls."
    if saved[worst] < -1e-6:
        return f"{text} Enlarging {names[worst]} loses calls: those it lets in shut others out."
    return text + (f" The same on {names[worst]} saves {num(max(saved[worst], 0))}." if worst != best else "")


def formula(v: ui.Values, net: mq.LossNetwork, blocking: np.ndarray, exact: bool) -> list[str]:
    if v.view != "states":
        worst = int(blocking.argmax())
        value = f"={tex(blocking[worst])}" if exact else ""
        return [
            rf"B_{{{tex_label(short(v.types.names[worst]))}}}=P(\text{{one more does not fit}}){value}",
            rf"\text{{fixed point: }}1-\textstyle\prod_j(1-E_j)^{{a_{{js}}}}={tex(net.fixed_point_blocking()[worst])}",
        ]
    pieces = [
        r"\pi_x\propto\prod_s\frac{\rho_s^{x_s}}{x_s!}",
        r"\text{if }\textstyle\sum_s a_{js}x_s\le C_j\text{ on each link }j",
    ]
    limits = [
        "+".join(f"{need if need > 1 else ''}x_{{{kind + 1}}}" for kind, need in enumerate(needs) if need)
        + rf"\le{room}"
        for needs, room in zip(net.demands, net.capacities, strict=True)
        if 0 < np.count_nonzero(needs) <= 4
    ]
    return pieces + (
        [r",\quad ".join(limits[:3]) + (r",\ \dots" if len(net.demands) > len(limits[:3]) else "")]
        if limits
        else []
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    west, east, through = (int(load) / 2 for load in rng.integers(1, 7, 3))
    net = mq.LossNetwork([1, 1], [[1, 0, 1], [0, 1, 1]], [west, east, through])
    total = 1 / (1 - net.blocking()[2])
    return ui.Exercise(
        question=f"Two links have one circuit each. Local calls offer {west:g} erlangs to one and {east:g} to the "
        f"other. Through calls need both, and offer {through:g} erlangs. What **share** of through calls is lost?",
        answer=net.blocking()[2],
        hint="List the five feasible states with their weights. A through call fits in only one of them.",
        solution=f"The weights are 1 (empty), {west:g} and {east:g} (one local call), {west * east:g} (both) and "
        f"{through:g} (a through call), {num(total, 4)} in all. A through call needs the empty state, so the share "
        f"lost is $1-1/{tex(total, 4)}$ = **{num(net.blocking()[2])}**.",
    )


LESSON = ui.Lesson(
    title="Which calls lose out when routes share links?",
    lead="A call needs free circuits on every link of its route, or it is lost. Raise the traffic and watch the "
    "likely states press against the links' limits.",
    controls=(
        ui.Slider(
            "traffic", "Traffic: multiplies every load", 1.0, 0.1, figures.MOST_TRAFFIC, 0.02, unit="×"
        ),
        routes.links_table(LINE["links"]),
        routes.types_table(LINE["types"]),
        ui.Pick(
            "pair",
            "Call types drawn",
            0,
            lambda v: [f"{v.types.names[a]} and {v.types.names[b]}" for a, b in pairs(v)] or v.types.names,
            when=lambda v: v.view == "states" and len(v.types.names) > 2,
        ),
        ui.Slider("extra", "Circuits to add", 1, 1, 20, 1, when=lambda v: v.view == "enlarge"),
        ui.Pick("link", "Link to follow", 0, lambda v: v.links.names, when=follows_link),
        ui.Choice("holding", "Call lengths", "exponential", HOLDING, folded=True),
        ui.Choice("gaps", "Arrivals", "exponential", GAPS, folded=True),
        ui.Slider("calls", "Calls simulated", 5000, 3000, 100_000, 1, log=True, folded=True),
        ui.views(states="Feasible states", blocking="Calls lost", enlarge="Which link to enlarge"),
    ),
    presets={
        "Two links with through calls": LINE | {"traffic": 1, "gaps": "exponential"},
        "Towns around a hub (star)": STAR,
        "Voice and video on one link": WIDE_AND_NARROW,
        "Peers streaming video": PEERS,
        "National backbone": BACKBONE | {"calls": 20_000},
        "Callers redial in bursts": {"gaps": "lognormal", "view": "blocking"},
    },
    show=show,
    why=r"""
Let $x_s$ count the calls of type $s$, in the table's order. Their load $\rho_s$ is call rate times mean length.
Each takes $a_{js}$ of the $C_j$ circuits on link $j$. With unlimited circuits the types are independent M/M/∞ queues,
so $\pi_x\propto\prod_s\rho_s^{x_s}/x_s!$, and the process is reversible.

The links only cut away the states that do not fit. Truncating a reversible process keeps the weights of the
rest. Poisson arrivals see time averages, so the share $B_s$ of type $s$ lost is the chance of the states with no room
for one more such call. The picture shows two types, summed over the others.

That sum grows out of reach in a large network. The Erlang fixed point pretends that each link $j$ blocks
independently, with chance $E_j$ given by Erlang's formula for the load that the other links let through. It is
good for many circuits and varied routes, and poor for wide calls or for links that carry the same calls.
""",
    prediction=ui.Prediction(
        "Voice calls take 1 circuit and video calls take 5, on one link of 30. About 5% of voice calls are lost. "
        "What share of video calls is lost?",
        (
            ui.Answer(
                "The same 5%: they see the same link.",
                "They do see the same states. But with 1 to 4 circuits free, voice fits and video does not.",
                lambda n: abs(n["blocking"][1] - n["blocking"][0]) < 0.02,
            ),
            ui.Answer(
                "Five or six times as many.",
                "Video is lost in the top five occupancies, not only the top one, and those are no less likely.",
                lambda n: 4 < n["blocking"][1] / n["blocking"][0] < 6.5,
            ),
            ui.Answer(
                "Nearly all: voice calls grab each freed circuit.",
                "That does happen under far heavier traffic. At this load the link often has five circuits free.",
                lambda n: n["blocking"][1] > 0.8,
            ),
        ),
        correct=1,
        experiment=WIDE_AND_NARROW | {"view": "blocking"},
    ),
    exercise=exercise,
)
