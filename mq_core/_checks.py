"""Validation shared by the models. Each function returns the value in its working form."""

import math
import numbers
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import ModelError, TooLarge

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

MAX_EVENTS = 20_000_000


def real(value: Any, name: str) -> float:
    """A finite number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    # The common types come first, since the test for an abstract one is slow.
    if isinstance(value, bool) or not isinstance(value, (float, int, numbers.Real)):
        raise ModelError(f"The {name} must be a number, not {value!r:.40}.")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ModelError(f"The {name} must be finite, not {number}.")
    return number


def non_negative(value: Any, name: str) -> float:
    number = real(value, name)
    if number < 0:
        raise ModelError(f"The {name} cannot be negative; it is {number:g}.")
    return number


def positive(value: Any, name: str) -> float:
    number = real(value, name)
    if number <= 0:
        raise ModelError(f"The {name} must be above 0; it is {number:g}.")
    return number


def share(value: Any, name: str) -> float:
    number = non_negative(value, name)
    if number > 1:
        raise ModelError(f"The {name} cannot be above 1; it is {number:g}.")
    return number


def one_of(value: Any, options: Collection[str], name: str) -> str:
    if not isinstance(value, str) or value not in options:
        raise ModelError(f"The {name} must be one of {', '.join(map(repr, options))}, not {value!r:.40}.")
    return value


def whole(value: Any, name: str, least: int = 0, most: int | None = None) -> int:
    """A whole number of at least `least`. Past `most` it raises `TooLarge`."""
    number = real(value, name)
    if not number.is_integer() or number < least:
        raise ModelError(f"The {name} must be a whole number, {least} or more; it is {number:g}.")
    if most is not None:
        within_limit(number, most, f"The {name}")
    return int(value)


def within_limit(size: float, limit: float, what: str) -> None:
    if not size <= limit:
        shown = f"{size:,.0f}" if size < 1e15 else f"{size:.2g}"
        raise TooLarge(f"{what} would be {shown}; the limit is {limit:,.0f}.")


def numbers_in(values: Any, name: str) -> Floats:
    """A copy as floats, whatever their signs and sizes."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        return np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise ModelError(f"The {name} must hold real numbers only, in rows of equal length.") from None


def array(values: Any, name: str, ndim: int | None = None, *, signed: bool = False) -> Floats:
    """A read-only copy with finite entries, none negative unless `signed`."""
    result = numbers_in(values, name)
    if ndim is not None and result.ndim != ndim:
        shape = {1: "a list of numbers", 2: "a table of numbers, row by row"}[ndim]
        raise ModelError(f"The {name} must be {shape}.")
    bad = ~np.isfinite(result) if signed else ~(np.isfinite(result) & (result >= 0))
    if bad.any():
        index = tuple(np.argwhere(bad)[0])
        place = {1: " at entry {}", 2: " at row {}, column {}"}.get(result.ndim, "").format(*index)
        rule = "finite" if signed else "finite and not negative"
        raise ModelError(f"The {name} must be {rule}; found {result[index]:g}{place}.")
    return frozen(result)


def frozen(values: NDArray[Any]) -> NDArray[Any]:
    values.flags.writeable = False
    return values
