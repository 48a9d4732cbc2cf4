"""A function that is never negative, given as a number, a formula or Python code."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .._checks import Floats
from ..errors import ModelError
from ..formulas.formula import Formula, fault, formula_or_function
from .enclosure import Range, enclose, product

Function = float | str | Callable[..., Any]
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Field:
    """`bounds` gives limits over whole boxes. Python code has none: it can only be sampled."""

    name: str
    variables: tuple[str, ...]
    function: Callable[..., Any]
    bounds: Callable[[Sequence[Floats], Sequence[Floats]], Range] | None

    @classmethod
    def of(cls, function: Function, name: str, variables: tuple[str, ...]) -> "Field":
        rule = formula_or_function(function, name, variables)
        if isinstance(rule, Formula):
            return cls(name, rule.variables, rule, partial(enclose, rule))
        return cls(name, variables, partial(_call, rule, name), None)

    def values(self, *axes: Floats, size: float = 0.0, finite: bool = True) -> Floats:
        """Refuses what is no rate, but lets rounding take a function of this `size` just below 0."""
        values = self.function(*axes)
        if not values.size or (values.min() >= 0 and values.max() < np.inf):
            return values
        size = max(size, np.max(values, where=np.isfinite(values), initial=0))
        bad = ~(values >= -_ROUNDING * size) | (finite & np.isinf(values))
        if bad.any():
            # The most negative value, rather than one that only just is.
            worst = int(np.argmin(np.where(bad, np.minimum(values, 0), np.inf)))
            point = [np.broadcast_to(axis, values.shape).flat[worst] for axis in axes]
            raise ModelError(f"The {self.name} {fault(float(values.flat[worst]), self.place(point))}")
        return np.maximum(values, 0)

    def place(self, point: Any) -> str:
        return ", ".join(f"{name} = {x:.6g}" for name, x in zip(self.variables, point, strict=True))

    def times(self, cost: "Field", loss: Callable[[Floats], Floats], size: float) -> "Field":
        """This field, whose values reach `size`, times loss(cost), for a bounded `loss` that never falls."""

        def function(*axes: Floats) -> Floats:
            return self.values(*axes, size=size) * loss(cost.values(*axes, size=1.0, finite=False))

        def bounds(lows: Sequence[Floats], highs: Sequence[Floats]) -> Range:
            # A function that can only be sampled is taken at the box's corner.
            own, other = (
                field.bounds(lows, highs) if field.bounds else (field.function(*lows),) * 2
                for field in (self, cost)
            )
            with np.errstate(invalid="ignore"):
                return product(own, (loss(np.maximum(other[0], 0)), loss(np.maximum(other[1], 0))))

        return Field(cost.name, self.variables, function, bounds)


def _call(function: Callable[..., Any], name: str, *axes: Floats) -> Floats:
    """On arrays if the function takes them, and point by point if not."""
    points = [np.array(axis) for axis in np.broadcast_arrays(*axes)]
    with np.errstate(all="ignore"):
        try:
            try:
                values = function(*points)
            except (TypeError, ValueError):
                values = np.vectorize(function, otypes=[float])(*points)
            return np.broadcast_to(np.asarray(values).astype(float, casting="same_kind"), points[0].shape)
        except (TypeError, ValueError, ArithmeticError) as error:
            raise ModelError(f"The {name} must give one real number at every point: {error}.") from error
