"""The exact law of a loss network's link occupancies.

The weight q(c) of the occupancy vector c is the convolution of the call types' Poisson weights. It obeys
c_j q(c) = Σ_s a_js ρ_s q(c − a_s) for each link j, which fills the table a slice at a time from positive
terms. Mantissas and exponents are kept apart, since the weights span far more than a float does.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._checks import Floats, Ints

Exponents = NDArray[np.int32]

_ZERO = -(1 << 29)  # The exponent of a weight of 0.


def occupancy_law(capacities: Ints, demands: Ints, loads: Floats) -> Floats:
    """The chance of each vector of busy circuits, with an axis per link."""
    mantissas, exponents = _weights(capacities, demands, loads)
    exponents -= exponents.max()
    weights = np.ldexp(mantissas, exponents, out=mantissas)
    weights /= weights.sum()
    return weights


def log_constants(capacities: Ints, demands: Ints, loads: Floats) -> Floats:
    """The log of the normalising constant, up to a shift, for every vector of capacities up to these."""
    mantissas, exponents = _weights(capacities, demands, loads)
    with np.errstate(divide="ignore"):
        logs = np.log(mantissas) + math.log(2) * (exponents - exponents.max())
    for axis in range(logs.ndim):
        np.logaddexp.accumulate(logs, axis, out=logs)
    return logs


def _weights(capacities: Ints, demands: Ints, loads: Floats) -> tuple[Floats, Exponents]:
    shape = tuple((capacities + 1).tolist())
    mantissas, exponents = np.zeros(shape), np.full(shape, _ZERO, dtype=np.int32)
    mantissas.flat[0], exponents.flat[0] = 1, 0
    first_link = (demands > 0).argmax(axis=0)
    for link in reversed(range(len(shape))):
        # Where all earlier links are idle, only the types that start at this link or later are present.
        types = (first_link == link) & (loads > 0)
        if types.any():
            idle = (0,) * link
            _fill(mantissas[idle], exponents[idle], demands[link:, types].T.tolist(), loads[types])
    return mantissas, exponents


def _fill(mantissas: Floats, exponents: Exponents, needs: list[list[int]], loads: Floats) -> None:
    """Work out the slices 1, 2, … along the first axis from slice 0."""
    rest = mantissas.shape[1:]
    terms, powers = np.zeros((len(needs), *rest)), np.full((len(needs), *rest), _ZERO, dtype=np.int32)
    shifts: list[tuple[int, float, int, Any, Any]] = []
    for kind, ((first, *others), load) in enumerate(zip(needs, loads.tolist(), strict=True)):
        factor, power = math.frexp(load)
        read = tuple(slice(size - need) for size, need in zip(rest, others, strict=True))
        write = (kind, *(slice(need, None) for need in others))
        shifts.append((first, first * factor, power, read, write))
    for busy in range(1, len(mantissas)):
        for first, factor, power, read, write in shifts:
            if first <= busy:
                source = (busy - first, *read)
                terms[write] = mantissas[source] * (factor / busy)
                powers[write] = exponents[source] + power
        top = powers.max(axis=0)
        mantissas[busy], carry = np.frexp(np.ldexp(terms, powers - top).sum(axis=0))
        exponents[busy] = np.where(mantissas[busy], top + carry, _ZERO)


def blocked_and_admitted(law: Floats, needs: Ints) -> tuple[float, float]:
    """The chances that a call does not fit and that it does. The smaller is summed directly."""
    blocked, room = 0.0, law
    for axis, need in enumerate(needs.tolist()):
        if need:
            before = (slice(None),) * axis
            blocked += float(room[(*before, slice(-need, None))].sum())
            room = room[(*before, slice(-need))]
    if blocked < 0.5:
        return blocked, 1 - blocked
    admitted = float(room.sum())
    return 1 - admitted, admitted
