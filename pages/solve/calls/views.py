"""One link, and a loss network."""

import itertools
import re
from typing import Any

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from ...common import spoken_share
from ...networks.routes import read_route
from ..asking import Problem, solved
from ..backwards import Knob
from ..boxes import Boxes, named, unlabelled
from ..queue.views import queue_law
from ..tables import DIGITS, Figures, Measure, law_chart, law_table, measures_table

ERLANGS = re.compile(r"(?i)(?<![a-z])(?:erlangs?|erl|(?-i:E))\s*$")
_WIDE_CALLS = (
    "Blocking is the share of a link's calls with no room on it. The formula's B is for one circuit."
)
# About a tenth of a second. A question may still ask for an exact figure.
_MOST_UNASKED_COST = 3e7


def read_calls(boxes: Boxes, load: str, length: str) -> tuple[float, float, str]:
    """The rate of calls, their mean length and how they were read. Without a length, time is in mean lengths."""
    mean = boxes.read_time(length).value if length.strip() else 1.0
    if not mean:
        raise mq.ModelError("The mean length of a call must be above 0.")
    if ERLANGS.search(load) or not length.strip():
        reading = mq.questions.read_rate(ERLANGS.sub("", unlabelled(load)), None, boxes.symbols)
        if reading.unit:
            raise mq.ModelError("This is a rate of calls, so give their mean length too.")
        return reading.value / mean, mean, f"Read as a load of {num(reading.value, 6)} erlangs."
    rate = boxes.read_rate(load)
    return rate.value, mean, f"{rate.sentence} The load is {num(rate.value * mean, 6)} erlangs."


def link(v: ui.Values) -> ui.Screen:
    boxes = Boxes(v, v.load, v.length)
    boxes.time("length", "The mean length")
    with named("The load"):
        rate, mean, boxes.readings["load"] = read_calls(boxes, v.load, v.length)
    circuits = boxes.count("circuits", "The circuits")
    if circuits is None:
        raise mq.ModelError("The circuits: type a whole number. To find it, ask for the fewest circuits.")
    queue, end = mq.Queue(rate, 1 / mean, circuits, circuits), 1 / mean
    shape = f"{end}, {circuits}, {circuits}"
    knobs = {
        "circuits": Knob(
            "c", lambda c: mq.Queue(rate, end, c, c), f"lambda c: mq.Queue({rate}, {end}, c, c)"
        ),
        "load": Knob(
            "rho",
            lambda a: mq.Queue(a * end, end, circuits, circuits),
            f"lambda a: mq.Queue(a * {end}, {shape})",
            queue.load or 1.0,
        ),
        "rate": Knob(
            "lambda",
            lambda x: mq.Queue(x, end, circuits, circuits),
            f"lambda x: mq.Queue(x, {shape})",
            rate or 1.0,
            "rate",
        ),
    }
    means, law, is_timed = queue.metrics(), queue_law(queue), bool(v.length.strip())
    measures: list[Measure] = [
        ("ρ, offered load in erlangs", queue.load, "number"),
        ("B, share of calls lost (Erlang B)", means.p_block, "chance"),
        ("L, carried load, or busy circuits", means.mean_in_system, "number"),
        ("Lost load", queue.load * means.p_block, "number"),
        ("Utilisation of a circuit", means.utilization, "chance"),
        ("P₀, chance that all are free", law.chances[0], "chance"),
        ("Calls carried", means.throughput if is_timed else None, "rate"),
        ("Calls lost", rate * means.p_block if is_timed else None, "rate"),
    ]
    sentence = (
        f"The link loses {spoken_share(means.p_block)} of its calls, whatever the law of their lengths. "
        "X is the number of busy circuits."
    )
    return solved(
        v,
        Problem(
            queue,
            f"model = mq.Queue({rate}, {shape})",
            boxes.unit if is_timed else None,
            v.symbols,
            knobs,
            boxes.free,
        ),
        law_chart("Busy circuits, in the long run", "busy circuits", law),
        [
            measures_table("In the long run", measures, boxes.unit),
            law_table("The law of the busy circuits", "X", law),
        ],
        sentence + " Time is counted in mean call lengths." * (not is_timed),
        [
            r"B=\frac{\rho^c/c!}{\sum_{n=0}^c\rho^n/n!}",
            rf"B({circuits},\,{tex(queue.load, 4)})={tex(means.p_block, DIGITS)}",
        ],
        {"blocking": (means.p_block, "model.metrics().p_block")},
        readings=boxes.readings,
    )


def loss_network(v: ui.Values, boxes: Boxes) -> mq.LossNetwork:
    links, types = v.links, v.types
    capacities, needs, rates, ends = [], [], [], []
    for name, text in zip(links.names, links["circuits"], strict=True):
        with named(f"{name}, Circuits"):
            capacities.append(_finite(boxes.read_count(text, 0)))
    for name, load, length, width, route in zip(types.names, *types.columns.values(), strict=True):
        uses = read_route(_joined(route, links.names), links.names, name)
        with named(name):
            rate, mean, _ = read_calls(boxes, load, length)
            needs.append(np.multiply(uses, _finite(boxes.read_count(width)), dtype=float))
        rates.append(rate)
        ends.append(1 / mean)
    return mq.LossNetwork(
        capacities, np.transpose(needs), rates, ends, link_names=links.names, type_names=types.names
    )


def network(v: ui.Values) -> ui.Screen:
    boxes = Boxes(v, *v.types["load"], *v.types["length"])
    net = loss_network(v, boxes)
    is_exact = net.exact_cost() <= _MOST_UNASKED_COST
    names = [name if name == str(at) else f"{at} ({name})" for at, name in enumerate(v.types.names, 1)]
    approximate = net.fixed_point_blocking()
    blocking = net.blocking() if is_exact else approximate
    columns = {
        "Load": net.loads,
        "Lost, exact": blocking,
        "By fixed point": approximate,
        "Carried": net.loads * (1 - blocking),
    }
    if not is_exact:
        del columns["Lost, exact"]
    rows = [
        [name, *row] for name, row in zip(names, np.transpose(list(columns.values())).tolist(), strict=True)
    ]
    links = [
        list(row)
        for row in zip(v.links.names, map(str, net.capacities), net.link_blocking(exact=False), strict=True)
    ]
    chart = ui.Chart(
        "Share of calls lost",
        ui.Axis.of("call type", names),
        ui.Axis("share lost", 0, ui.ceiling(max(blocking.max(), approximate.max()))),
        alt="Shares lost: "
        + ", ".join(f"{name} {num(share)}" for name, share in zip(names, blocking, strict=True)),
    ).bars(range(len(names)), approximate, "fixed point", ui.MUTED, width=0.6, opacity=0.5)
    if is_exact:
        chart.law(range(len(names)), blocking, "exact", joined=False)
    method = (
        "" if is_exact else "The exact sum is long, so this is the Erlang fixed point, an approximation. "
    )
    worst = names[int(blocking.argmax())]
    sentence = (
        f"{method}Type {worst} loses {spoken_share(blocking.max())} of its calls, and no type loses more."
    )
    routes = "; ".join(map(": ".join, zip(v.types.names, routes_of(net), strict=True)))
    parts = (net.capacities, net.demands, net.arrival_rates, net.service_rates)
    return solved(
        v,
        Problem(
            net,
            f"model = mq.LossNetwork({', '.join(str(part.tolist()) for part in parts)})",
            boxes.unit,
            v.symbols,
        ),
        chart,
        [
            Figures(
                "Type by type", ["Call type", *columns], rows, note=f"Routes as read: {routes}.", wide=False
            ),
            Figures(
                "Link by link, at the fixed point",
                ["Link", "Circuits", "Blocking"],
                links,
                note=_WIDE_CALLS if net.demands.max() > 1 else "",
                wide=False,
            ),
        ],
        f"{sentence} X1, X2, … are the calls of each type.",
        [r"\pi_x\propto\prod_s\frac{\rho_s^{x_s}}{x_s!}", r"\text{lost}_s\approx1-\prod_j(1-B_j)^{a_{js}}"],
        {"fixed_point_blocking": (approximate, "model.fixed_point_blocking()")},
    )


def _finite(count: Any) -> int:
    if count is None:
        raise mq.ModelError("Type a whole number.")
    return int(count)


def _joined(route: str, links: list[str]) -> str:
    """A route may be written 412 or 4-1-2: over links 4, 1 and 2, or along the links 41 and 12."""
    signs = re.sub(r"[-–\s]", "", route)
    if all(len(name) == 1 for name in links) and set(signs) <= set(links):
        return "+".join(signs)
    by_ends = {frozenset(ends): name for name in links if len(ends := re.sub(r"[-–\s]", "", name)) == 2}
    hops = [by_ends.get(frozenset(pair), "") for pair in itertools.pairwise(signs)]
    return "+".join(hops) if hops and all(hops) and len(by_ends) == len(links) else route


def routes_of(net: mq.LossNetwork) -> list[str]:
    """The circuits that each type takes, such as 2*A + 2*B."""
    uses = (
        [f"{n}*{link}".removeprefix("1*") for n, link in zip(needs, net.link_names or (), strict=True) if n]
        for needs in net.demands.T
    )
    return [" + ".join(route) for route in uses]
