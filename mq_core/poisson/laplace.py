"""The Laplace functional of θf, exp(−∫ λ(1 − exp(−θf))), for many θ from one mesh."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from .._checks import Floats, non_negative
from .fields import Field
from .mesh import Mesh

_LEAST_SHARED, _MOST_SHARED = 0.01, 10.0  # The scales θ that the one mesh serves.


def laplace_transform(intensity: Field, peak: float, cost: Field, start: Mesh) -> Callable[[float], float]:
    """Refines `start` once, after which each shared scale is a weighted sum. Any other refines it further."""
    mesh = Mesh.refining(intensity.times(cost, _any_loss, peak), start.lows, start.highs)
    nodes, weights = mesh.quadrature()
    masses = (weights * intensity.values(*nodes, size=peak)).ravel()
    costs = cost.values(*nodes, size=1.0, finite=False).ravel()
    # Neighbours of equal cost count as one, which leaves a step function about a term per step.
    firsts = np.flatnonzero(np.append(True, costs[1:] != costs[:-1]))
    masses, costs = np.add.reduceat(masses, firsts), costs[firsts]

    def transform(scale: float) -> float:
        if non_negative(scale, "scale") == 0:
            return 1.0
        if _LEAST_SHARED <= scale <= _MOST_SHARED:
            return math.exp(-masses @ _loss(scale, costs))
        field = intensity.times(cost, partial(_loss, scale), peak)
        return math.exp(-Mesh.refining(field, mesh.lows, mesh.highs).total)

    return transform


def _loss(scale: float, costs: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return -np.expm1(-scale * costs)


def _any_loss(costs: Floats) -> Floats:
    """Grows like log f wherever the loss at a shared scale bends, so cells that suit it suit them all."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.log1p(_MOST_SHARED / (1 / np.abs(costs) + _LEAST_SHARED))
