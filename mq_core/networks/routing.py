"""Routing matrices and the traffic equations."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats, frozen
from ..errors import ModelError
from . import fields

Mask = NDArray[np.bool_]

ROW_ROUNDING = 1e-9
_FLOAT_ROUNDING = 1e-15


def read_routing(rows: Any, places: Sequence[str], *, closed: bool) -> tuple[Floats, Floats]:
    """The routing matrix and each station's chance of leaving, with rounding taken out."""
    routing = fields.table(rows, "routing", places, places, "routing chance from {row} to {column}")
    exits = np.zeros(len(places))
    for station, place in enumerate(places):
        total = sum(routing[station].tolist())
        if total > 1 + ROW_ROUNDING:
            raise ModelError(
                f"The routing chances out of {place} add up to {total:.10g}, which is more than 1."
            )
        if closed and total < 1 - ROW_ROUNDING:
            raise ModelError(
                f"The routing chances out of {place} add up to {total:.10g}. "
                "Nobody leaves a closed network, so they must add up to 1."
            )
        rest = math.fsum([1.0, *-routing[station]])
        if abs(rest) <= _FLOAT_ROUNDING:
            continue
        if closed or rest < 0:
            routing[station] /= total
        else:
            exits[station] = rest
    return frozen(routing), frozen(exits)


def reachable(routing: Floats) -> Mask:
    """Entry [i, j] says whether a customer at i can ever be at j."""
    reach = (routing > 0) | np.eye(len(routing), dtype=bool)
    for _ in range(len(routing).bit_length()):
        paths = reach.astype(float)
        reach = paths @ paths > 0
    return reach


def recurrent(reach: Mask) -> Mask:
    """The stations that can be reached again from wherever they lead."""
    return np.asarray((reach <= reach.T).all(axis=1))


def solve_traffic(inflow: Floats, routing: Floats, exits: Floats, among: Mask) -> Floats:
    """Solve λ = inflow + λP on the stations `among`; a move to any other counts as leaving.

    Stations are eliminated in turn without subtraction, so a loop that is rarely left loses no digits.
    """
    moves, fed = routing[np.ix_(among, among)], inflow[among]
    leaving = (exits + routing @ ~among)[among]
    onward = np.empty(len(fed))
    for last in reversed(range(len(fed))):
        onward[last] = leaving[last] + moves[last, :last].sum()
        shares = moves[last, :last] / onward[last]
        moves[:last, :last] += moves[:last, last, None] * shares
        leaving[:last] += moves[:last, last] * (leaving[last] / onward[last])
        fed[:last] += fed[last] * shares
    for station in range(len(fed)):
        fed[station] = (fed[station] + fed[:station] @ moves[:station, station]) / onward[station]
    rates = np.zeros(len(inflow))
    rates[among] = fed
    return rates


def spoken(places: Sequence[str], chosen: Mask) -> str:
    """The chosen places as a phrase for a message."""
    picked = [place for place, wanted in zip(places, chosen, strict=True) if wanted]
    *first, last = picked if len(picked) <= 4 else [*picked[:3], f"{len(picked) - 3} more"]
    return f"{', '.join(first)} and {last}" if first else last
