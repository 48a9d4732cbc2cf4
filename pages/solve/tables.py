"""Tables and charts that every tab shows, and figures with their units."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num

DIGITS = 5
MOST_LISTED = 100_000
_MOST_ROWS, _MOST_BARS = 200, 300
_SHORT = {"second": "s", "minute": "min", "hour": "h"}
_EVERYDAY = ("second", "minute", "hour", "day")

# A name in symbols and words, a value, and its kind as `mq.Answer` has it.
Measure = tuple[str, float | str | None, str]


class Figures(ui.Sheet):
    """A table with as many digits as a book's answers."""

    def describe(self) -> dict[str, Any]:
        rows = [[num(cell, DIGITS) if isinstance(cell, float) else cell for cell in row] for row in self.rows]
        return ui.Sheet.describe(replace(self, rows=rows))


class Law(NamedTuple):
    """The chances of `first`, `first` + 1, … `before` is the chance of less, and a `whole` law has no more."""

    chances: np.ndarray
    first: int = 0
    whole: bool = False
    before: float = 0.0


def unit_words(value: float, kind: str, unit: str | None) -> str:
    """What follows a figure: “hours = 8 minutes”."""
    if unit is None or kind not in ("time", "time²", "rate") or math.isinf(value):
        return ""
    if kind != "time":
        return f"per {unit}" if kind == "rate" else f"{unit}s²"
    words = unit + "s" * (num(value, DIGITS) != "1")
    if 0 < value < 1 and unit in _EVERYDAY[1:]:
        sizes = {name: value * mq.questions.UNITS[unit] / mq.questions.UNITS[name] for name in _EVERYDAY}
        smaller = next((name for name in reversed(_EVERYDAY) if sizes[name] >= 1), "second")
        return (
            f"{words} = {num(sizes[smaller], DIGITS)} {smaller}{'s' * (num(sizes[smaller], DIGITS) != '1')}"
        )
    return words


def as_fraction(value: float) -> str:
    """The small fraction that `value` is, if any."""
    if not 0 < abs(value) < 100:
        return ""
    fraction = Fraction(value).limit_denominator(999)
    is_exact = fraction.denominator > 1 and math.isclose(fraction, value, rel_tol=1e-13)
    return str(fraction).replace("-", "−") if is_exact else ""


def with_unit(value: float, kind: str, unit: str | None) -> str:
    digits = next(
        (d for d in range(DIGITS, 13) if kind != "chance" or value == 1 or num(value, d) != "1"), DIGITS
    )
    fraction = as_fraction(value) if len(num(value, 12)) > 4 else ""
    return " ".join(
        filter(None, [fraction and f"{fraction} =", num(value, digits), unit_words(value, kind, unit)])
    )


def measures_table(title: str, measures: Iterable[Measure], unit: str | None, note: str = "") -> Figures:
    rows: list[list[Any]] = [
        [name, value, ""]
        if isinstance(value, str)
        else [name, float(value), _abridged(unit_words(value, kind, unit))]
        for name, value, kind in measures
        if value is not None
    ]
    width = 3 if any(row[2] for row in rows) else 2
    return Figures(
        title, ["Measure", "Value", "Unit"][:width], [row[:width] for row in rows], note=note, wide=False
    )


def _abridged(words: str) -> str:
    """Two units must fit in a narrow column."""
    return (
        re.sub("|".join(f"{unit}s?" for unit in _SHORT), lambda found: _SHORT[found[0].rstrip("s")], words)
        if "=" in words
        else words
    )


def matrix_table(title: str, names: Sequence[object], matrix: Any, note: str = "") -> Figures:
    rows = [[str(name), *row] for name, row in zip(names, (np.asarray(matrix) + 0.0).tolist(), strict=True)]
    return Figures(title, ["From \\ to", *map(str, names)], rows, note=note)


def law_table(title: str, quantity: str, law: Law) -> Figures:
    chances = law.chances
    below = np.minimum(law.before + np.cumsum(chances), 1)
    above = np.append(np.cumsum(chances[:0:-1])[::-1], 0) + (0 if law.whole else 1 - below[-1])
    start = int(np.clip(np.argmax(chances) - _MOST_ROWS // 2, 0, max(len(chances) - _MOST_ROWS, 0)))
    rows: list[list[Any]] = [
        [str(law.first + n), chances[n], below[n], above[n] if law.whole or above[n] > 1e-9 else "under 10⁻⁹"]
        for n in range(start, min(start + _MOST_ROWS, len(chances)))
    ]
    header = ["n", f"P({quantity} = n)", f"P({quantity} ≤ n)", f"P({quantity} > n)"]
    is_all = law.whole and len(rows) == len(chances)
    return Figures(
        title,
        header,
        rows,
        note=""
        if is_all
        else f"For any other value, ask a question such as P({quantity} = {law.first + start + len(rows)}).",
    )


def law_chart(title: str, label: str, law: Law) -> ui.Chart:
    return likely_chart(title, label, law.first + np.arange(len(law.chances)), law.chances)


def likely_chart(title: str, label: str, values: np.ndarray, chances: np.ndarray) -> ui.Chart:
    """Of many values, those whose bars can be seen, between ends that hold still while a rate moves a little."""
    seen = np.flatnonzero(chances >= 1e-3 * chances.max())
    low, high = (0, len(chances) - 1) if len(chances) <= 30 else (seen[0] * (seen[0] > 20), seen[-1])
    grain = int(ui.round_up(max(high - low, 10) / 5))
    low, high = low - low % grain, high + -high % grain
    shown = slice(low, high + 1, math.ceil((high - low + 1) / _MOST_BARS))
    picture = mq.questions.Picture(label, values[shown], chances[shown], 0 * chances[shown], True)
    return picture_chart(title, picture, None)


def picture_chart(title: str, picture: mq.questions.Picture, unit: str | None) -> ui.Chart:
    """A law in grey, with the part inside the event in the colour of theory."""
    x, y, marked = (np.asarray(part, dtype=float) for part in (picture.x, picture.y, picture.marked))
    label = (picture.label or "outcome") + (f" ({unit}s)" if picture.is_time and unit else "")
    margin = 0.6 * picture.discrete * (np.diff(x).min() if len(x) > 1 else 1)
    if picture.names:
        x, across = np.arange(len(x), dtype=float), ui.Axis.of(label, picture.names)
    else:
        across = ui.Axis(
            label, x.min() - margin, max(x.max() + margin, x.min() + 1e-300), whole=margin == 0.6
        )
    peak = int(np.argmax(y))
    place = picture.names[peak] if picture.names else num(x[peak])
    chart = ui.Chart(
        title,
        across,
        ui.Axis("chance" if picture.discrete else "density", 0, ui.ceiling(y[peak])),
        alt=f"The law of {picture.label}. It is highest at {place}, where it is {num(y[peak])}.",
    )
    is_event = bool(marked.any())
    if picture.discrete:
        chart.bars(x, y, "", ui.MUTED if is_event else ui.THEORY, opacity=0.35 if is_event else 0.85)
        if is_event:
            chart.bars(x, marked, "the event", ui.THEORY)
    else:
        chart.line(x, y, "", ui.MUTED if is_event else ui.THEORY)
        if is_event:
            chart.area(np.r_[x[0], x, x[-1]], np.r_[0, marked, 0], "the event", ui.THEORY, 0.5)
    if picture.atom:
        top = [across.high], [0.9 * chart.y.high]
        chart.labels(*top, [f"and a chance of {num(picture.atom)} of exactly 0"], at="middle left")
    if picture.mean is not None and not picture.names and across.low <= picture.mean <= across.high:
        chart.vline(picture.mean, "mean", ui.INK)
    return chart


def no_law_chart(title: str, why: str) -> ui.Chart:
    return ui.Chart(title, ui.Axis("state", 0, 10), ui.Axis("chance", 0, 1), alt=why).notice(why)
