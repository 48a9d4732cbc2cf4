"""Cells that cover an interval or a rectangle, small enough to integrate a field and bound it on each."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from .._checks import Floats, frozen
from ..errors import ModelError
from .fields import Field

MAX_SAMPLES = 2_000_000
WORST_ERROR = 0.01
_NARROWEST = 2.0**-50  # As a share of the whole side.


class _Plan(NamedTuple):
    nodes: int  # Along each side of a cell.
    cells: int  # Along each side of the domain, at the start.
    blind_cells: int  # The same for a field without bounds.
    parts: int  # Into which a side is cut.
    tolerance: float  # A cell's error, as a share of the whole integral.
    faintest: float  # The height of a hidden peak worth a search, as a share of the mean height.


_PLANS = {1: _Plan(13, 256, 4096, 8, 1e-15, 1e-3), 2: _Plan(7, 32, 96, 2, 1e-10, 1e-2)}


class _Cells(NamedTuple):
    """A row per cell. `roughness` is the error of the integral that each axis is to blame for."""

    lows: Floats
    highs: Floats
    integrals: Floats
    roughness: Floats
    ceilings: Floats
    unseen: Floats  # How far the bounds reach past anything that the samples explain.


@dataclass(frozen=True, eq=False)
class Mesh:
    """`ceilings` bound the field on each cell, and `error` estimates the error of `total`."""

    field: Field
    lows: Floats
    highs: Floats
    integrals: Floats
    ceilings: Floats
    error: float

    @classmethod
    def over(cls, field: Field, sides: tuple[float, ...], *, blind: bool = False) -> "Mesh":
        """A mesh of the box from the origin to `sides`. A `blind` one starts finer."""
        plan, whole = _PLANS[len(sides)], np.array([sides])
        parts = plan.blind_cells if blind else plan.cells
        return cls.refining(field, *_cut(0 * whole, whole, np.ones(whole.shape, bool), parts))

    @classmethod
    def refining(cls, field: Field, lows: Floats, highs: Floats) -> "Mesh":
        """Cut these cells where the samples are rough, or where the bounds hint at something between them."""
        sides, plan = highs.max(axis=0), _PLANS[lows.shape[1]]
        budget = MAX_SAMPLES // plan.nodes ** len(sides)
        cells = _survey(field, lows, highs, 0.0)
        while True:
            widths, total = cells.highs - cells.lows, float(cells.integrals.sum())
            level = total / sides.prod()
            with np.errstate(over="ignore"):
                hidden = np.where(cells.unseen > plan.faintest * level, cells.unseen, 0) * widths.prod(axis=1)
            errors = cells.roughness + hidden[:, None]
            axes = (errors > plan.tolerance * total) & (widths > _NARROWEST * sides)
            wanted = np.flatnonzero(axes.any(axis=1))
            wanted = wanted[np.argsort(-errors[wanted].max(axis=1))]
            wanted = wanted[np.cumsum(plan.parts ** axes[wanted].sum(axis=1)) <= budget]
            if not len(wanted):
                break
            fresh = _survey(
                field, *_cut(cells.lows[wanted], cells.highs[wanted], axes[wanted], plan.parts), level
            )
            budget -= len(fresh.lows)
            kept = np.ones(len(widths), bool)
            kept[wanted] = False
            cells = _Cells(*(np.concatenate([old[kept], new]) for old, new in zip(cells, fresh, strict=True)))
        error = _checked_error(field, cells, errors.max(axis=1))
        order = np.lexsort(cells.lows.T)
        parts = (cells.lows, cells.highs, cells.integrals, cells.ceilings)
        lows, highs, integrals, ceilings = (frozen(part[order]) for part in parts)
        return cls(field, lows, highs, integrals, ceilings, error)

    @property
    def total(self) -> float:
        return float(self.integrals.sum())

    @property
    def peak(self) -> float:
        return float(self.ceilings.max())

    def integral(self, low: Floats, high: Floats) -> float:
        """Over a box. Cells that its edge crosses are integrated afresh."""
        lows, highs = np.maximum(self.lows, low), np.minimum(self.highs, high)
        inside = ((lows == self.lows) & (highs == self.highs)).all(axis=1)
        crossed = (lows < highs).all(axis=1) & ~inside
        lows, highs = lows[crossed], highs[crossed]
        values = self.field.values(*_nodes(lows, highs), size=self.peak)
        return float(self.integrals[inside].sum() + _mean(values) @ (highs - lows).prod(axis=1))

    def quadrature(self) -> tuple[list[Floats], Floats]:
        """The nodes' coordinates and their weights, to integrate another field that these cells suit."""
        weights, volumes = _rule(self.lows.shape[1])[1], (self.highs - self.lows).prod(axis=1)
        in_cell = weights if self.lows.shape[1] == 1 else np.outer(weights, weights)
        return _nodes(self.lows, self.highs), np.multiply.outer(volumes, in_cell)

    def refuse_spikes(self) -> None:
        """For a field without bounds: climb the highest cell, and see whether its top has any width."""
        top, sides = int(np.argmax(self.ceilings)), self.highs.max(axis=0)
        point, reach = (self.lows[top] + self.highs[top]) / 2, self.highs[top] - self.lows[top]

        def around(reach: Floats) -> tuple[Floats, Floats]:
            axes = _nodes(np.maximum(point - reach, 0)[None], np.minimum(point + reach, sides)[None])
            points = np.column_stack([axis.ravel() for axis in np.broadcast_arrays(*axes)])
            return points, self.field.values(*points.T, size=self.peak)

        for _ in range(50):
            points, values = around(reach)
            point, reach = points[np.argmax(values)], reach / 2
        points, nearby = around(1e-11 * sides)
        if values.max() > 1.1 * nearby[(np.abs(points - point) > 1e-12 * sides).any(axis=1)].max():
            raise _unbounded(self.field, point)


@cache
def _rule(dimensions: int) -> tuple[Floats, Floats, Floats]:
    """Clenshaw–Curtis nodes and weights on [0, 1], and the rows that give the last two coefficients.

    The nodes include both ends, so a jump cannot hide between two cells.
    """
    count = _PLANS[dimensions].nodes
    nodes = chebyshev.chebpts2(count)
    coefficients = np.linalg.inv(chebyshev.chebvander(nodes, count - 1))
    weights = 1 / (1 - np.arange(0, count, 2) ** 2) @ coefficients[::2]
    return (nodes + 1) / 2, weights / weights.sum(), coefficients[-2:].T.astype(float)


def _nodes(lows: Floats, highs: Floats) -> list[Floats]:
    """Coordinates that broadcast to the shape (cells, nodes) or (cells, nodes, nodes)."""
    places = lows[..., None] + (highs - lows)[..., None] * _rule(lows.shape[1])[0]
    places[..., -1] = highs
    return [places[:, 0]] if lows.shape[1] == 1 else [places[:, 0, :, None], places[:, 1, None, :]]


def _mean(values: Floats) -> Floats:
    weights = _rule(values.ndim - 1)[1]
    return values @ weights if values.ndim == 2 else values @ weights @ weights


def _survey(field: Field, lows: Floats, highs: Floats, level: float) -> _Cells:
    values = field.values(*_nodes(lows, highs), size=level)
    dimensions, volumes = lows.shape[1], (highs - lows).prod(axis=1)
    flat = values.reshape(len(lows), -1)
    least, most = flat.min(axis=1), flat.max(axis=1)
    if not math.isfinite(1e4 * float(most.max()) * max(float(volumes.sum()), 1.0)):
        raise _unbounded(field, lows[np.argmax(most)])
    last_terms = [np.moveaxis(values, axis + 1, -1) @ _rule(dimensions)[2] for axis in range(dimensions)]
    roughness = np.column_stack([np.abs(terms).reshape(len(lows), -1).max(axis=1) for terms in last_terms])
    spread = most - least
    # On a steep slope, rounding the nodes' places looks rough, and no cutting would cure it.
    jitter = np.minimum(np.spacing(highs) / (highs - lows), 1e-3) * spread[:, None]
    roughness[roughness < jitter] = 0
    floor, ceiling = field.bounds(list(lows.T), list(highs.T)) if field.bounds else (least, most + spread)
    with np.errstate(over="ignore"):
        unseen = np.maximum(ceiling - most, least - np.maximum(floor, -ceiling)) - 2 * spread
        ceilings = np.maximum(ceiling, most) * (1 + 1e-9)
    return _Cells(lows, highs, _mean(values) * volumes, roughness * volumes[:, None], ceilings, unseen)


def _cut(lows: Floats, highs: Floats, axes: np.ndarray, parts: int) -> tuple[Floats, Floats]:
    """Each cell in equal `parts` along the axes marked for it."""
    for axis in range(lows.shape[1]):
        chosen = axes[:, axis]
        edges = np.linspace(lows[chosen, axis], highs[chosen, axis], parts + 1, axis=1)
        repeats = np.where(chosen, parts, 1)
        lows, highs, axes = (np.repeat(rows, repeats, axis=0) for rows in (lows, highs, axes))
        lows[axes[:, axis], axis], highs[axes[:, axis], axis] = edges[:, :-1].ravel(), edges[:, 1:].ravel()
    solid = (lows < highs).all(axis=1)
    return lows[solid], highs[solid]


def _checked_error(field: Field, cells: _Cells, errors: Floats) -> float:
    worst = int(np.argmax(errors))
    place = (cells.lows[worst] + cells.highs[worst]) / 2
    if np.isinf(errors[worst]):
        raise _unbounded(field, place)
    if errors.sum() > WORST_ERROR * cells.integrals.sum():
        raise ModelError(
            f"The {field.name} changes too sharply near {field.place(place)} to be integrated reliably. "
            "Widen its peaks or slow its waves."
        )
    return float(errors.sum())


def _unbounded(field: Field, point: Floats) -> ModelError:
    return ModelError(
        f"The {field.name} is unbounded near {field.place(point)}, or divides by almost 0 there. "
        "Cap it, as in min(…, 100)."
    )
