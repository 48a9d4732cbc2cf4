"""Figures for the lesson on the product form."""

from collections.abc import Sequence

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, percent

from ._stations import short

MOST_NEIGHBOURS = 8
WINDOWS = (0.5, 1, 2, 4, 8, 16, 32)


def joint_chart(
    title: str, names: Sequence[str], law: np.ndarray | None, color: str, top: float, most: int
) -> ui.Chart:
    axes = [ui.Axis(f"at {short(name)}", -0.5, most + 0.5) for name in names]
    if law is None:
        chart = ui.Chart(title, *axes, alt="There is no joint law, because a station is overloaded.")
        return chart.labels([most / 2], [most / 2], ["Overloaded: no law to multiply"], ui.BROKEN)
    alt = f"The numbers at {names[0]} and {names[1]}. Both are empty {percent(law[0, 0])} of the time."
    return ui.Chart(title, *axes, alt=alt).heatmap(
        range(most + 1), range(most + 1), law.T, "share", color, top=top
    )


def slices_chart(names: Sequence[str], seen: np.ndarray, product: np.ndarray | None, shown: int) -> ui.Chart:
    """The first rows of both heat maps, laid end to end."""
    rows, step = 4, shown + 1
    places = (step * np.arange(rows)[:, None] + np.arange(shown)).ravel()
    peak = max(seen[:rows, :shown].max(), 0 if product is None else product[:rows, :shown].max())
    ticks = [str(place % step) if place % step < shown else "" for place in range(rows * step - 1)]
    chart = ui.Chart(
        f"State by state: does {short(names[1])} keep its shape?",
        ui.Axis.of(f"number at {short(names[1])}", ticks),
        ui.Axis("share of time", 0, 1.35 * ui.round_up(max(peak, 0.02))),
        alt=f"The law at {names[1]} for 0 to 3 customers at {names[0]}, simulated and as a product.",
        wide=True,
    ).bars(places, seen[:rows, :shown].ravel(), "simulated", width=0.8)
    if product is not None:
        chart.law(places, product[:rows, :shown].ravel(), "product of the marginals", joined=False)
    headings = [f"{count} at {short(names[0])}" for count in range(rows)]
    return chart.labels(step * np.arange(rows) + (shown - 1) / 2, [0.9 * chart.y.high] * rows, headings)


def _color(party: int, stations: int) -> str:
    return ui.INK if party == stations else ui.series(party)


def _dashed(party: int, stations: int) -> bool:
    return party % 2 == 1 and party < stations


def _moves(out: np.ndarray, back: np.ndarray) -> list[tuple[int, int]]:
    """The moves that lead to another state, busiest first."""
    pairs = [(int(i), int(j)) for i, j in np.argwhere(out + back > 0) if i != j]
    return sorted(pairs, key=lambda pair: -(out[pair] + back[pair]))


def _state_label(state: Sequence[int]) -> str:
    return ",".join(map(str, state))


def state_diagram(
    names: Sequence[str], state: Sequence[int], out: np.ndarray, back: np.ndarray
) -> ui.Diagram:
    count, moves = len(names), _moves(out, back)
    shown = sorted(moves[:MOST_NEIGHBOURS])
    nodes, edges = [ui.Node(_state_label(state), at=(0, 0), share=1)], []
    for place, (source, target) in enumerate(shown):
        step = np.diff(np.eye(count + 1, count, dtype=int)[[source, target]], axis=0)[0]
        turn = 2 * np.pi * place / len(shown)
        x, y = step * 1.25 if count == 2 else (1.5 * np.cos(turn), 1.5 * np.sin(turn))
        nodes.append(ui.Node(_state_label(state + step), at=(float(x), float(y)), color=ui.MUTED))
        for flow, ends in ((out[source, target], (0, place + 1)), (back[source, target], (place + 1, 0))):
            if flow:
                edges.append(
                    ui.Edge(
                        *ends,
                        num(flow),
                        color=_color(source, count),
                        width=2.4,
                        dashed=_dashed(source, count),
                    )
                )
    return ui.Diagram(
        "Flows at x: each colour balances"
        if len(moves) == len(shown)
        else f"The {len(shown)} busiest neighbours of x",
        nodes,
        edges,
        alt=f"The state {_state_label(state)} and the probability flows to and from {len(shown)} neighbours.",
        legend=[
            (short(name) + " (dashed)" * _dashed(party, count), _color(party, count))
            for party, name in enumerate([*names, "outside"])
        ],
    )


def balance_chart(names: Sequence[str], out: np.ndarray, back: np.ndarray) -> ui.Chart:
    places, leaving = np.arange(len(out)), out.sum(axis=1)
    chart = ui.Chart(
        "Partial balance, station by station",
        ui.Axis.of("station", [*names, "outside"]),
        ui.Axis("flow ÷ π(x), per min", 0, ui.round_up(1.05 * leaving.max())),
        alt="At each station the flow out of the state equals the flow into it: "
        + ", ".join(map(num, leaving)),
    )
    chart.bars(places - 0.19, leaving, "out of x: one leaves it", ui.THEORY, width=0.36, opacity=1)
    return chart.bars(
        places + 0.19, back.sum(axis=1), "into x: one joins it", ui.MUTED, width=0.36, opacity=0.5
    )


def unbalanced_moves(out: np.ndarray, back: np.ndarray) -> list[tuple[int, int]]:
    return [move for move in _moves(out, back) if not np.isclose(out[move], back[move], rtol=1e-9, atol=0)]


def moves_sheet(names: Sequence[str], out: np.ndarray, back: np.ndarray) -> ui.Sheet:
    parties, moves, failing = [*names, "outside"], sorted(_moves(out, back)), unbalanced_moves(out, back)
    return ui.Sheet(
        "Detailed balance, move by move",
        ["Move", "Flow out of x", "Flow back by the opposite move", "Equal?"],
        [
            [f"{parties[i]} → {parties[j]}", out[i, j], back[i, j], "no" if (i, j) in failing else "yes"]
            for i, j in moves
        ],
        marked=[row for row, move in enumerate(moves) if move in failing],
        note="Flows are per minute, divided by π(x).",
    )


def streams_chart(name: str, run: mq.networks.NetworkRun, station: int, gap: float) -> ui.Chart:
    """`gap` is the mean time between outside arrivals at the table's own rates."""
    start, length = run.horizon / 2, min(ui.round_up(50 * gap), run.horizon / 2)
    streams = [
        times[(times > start) & (times < start + length)][:1500] - start
        for times in map(run.entry_times, (None, station))
    ]
    chart = ui.Chart(
        "Two streams of customers, one tick each",
        ui.Axis("time (minutes)", 0, length),
        ui.Axis.of("stream", ["leaving", f"into {name}"]),
        alt=f"{len(streams[1])} entries to {name} and {len(streams[0])} departures from the network.",
        wide=True,
    )
    return chart.rug(streams[0], 0, 0.7, color=ui.series(0)).rug(streams[1], 1, 0.7)


def dispersion_chart(
    name: str, run: mq.networks.NetworkRun, station: int, gap: float, limit: float | None
) -> ui.Chart:
    """`gap` is the mean time between outside arrivals."""
    chart = ui.Chart(
        "Counts in a window: a Poisson stream has variance = mean",
        ui.Axis.of("window length (in mean gaps between outside arrivals)", WINDOWS),
        ui.Axis("variance ÷ mean", 0, max(4, ui.round_up(1.3 * (limit or 3)))),
        alt=f"Variance over mean of the entries to {name} and of departures from the network, by window length.",
        wide=True,
    ).hline(1, "Poisson", dash="solid")
    if limit is not None:
        chart.hline(limit, "exact limit for entries")
    for which, label, color, shift in (
        (station, f"into {short(name)}", ui.SIMULATION, -0.07),
        (None, "leaving", ui.series(0), 0.07),
    ):
        found = {
            place + shift: ratio
            for place, size in enumerate(WINDOWS)
            if (ratio := run.dispersion(size * gap, which))
        }
        ratios = list(found.values())
        symbol = "diamond" if which is None else "circle"
        chart.points(
            list(found), [ratio.value for ratio in ratios], label, color, size=9, symbol=symbol, errors=ratios
        )
    return chart
