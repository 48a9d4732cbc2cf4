"""What one cell holds: a number, nothing, or a word."""

import math
import re
from collections.abc import Iterable

from ..errors import ModelError
from ..numerals import read_number

DASHES = "-−–—‐‑‒﹣－"
_BLANKS = frozenset({"", "--", "---", "*", "∗", "·", "⋅", "•", ".", "_", *DASHES})
_MISSING = frozenset({"nan", "na", "n/a", "#n/a", "<na>", "none", "null", "?"})
_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_IN_NO_NUMBER = re.compile(r"[A-DF-Za-df-wyz:]")
_POWER_OF_TEN = re.compile(r" ?[×x*·] ?10(?:\^[({]?([-−+]?\d+)[)}]?|([⁻⁰¹²³⁴-⁹]+))$")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_GROUPED = re.compile(r"[-−–+]?[1-9]\d{0,2}([ '’,.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_EITHER_WAY = re.compile(r"[-−–+]?[1-9]\d{0,2}[.,]\d{3}")
_LONGEST = 100


def is_blank(cell: str) -> bool:
    """Empty, or a dash or dot that stands for "nothing here"."""
    return cell in _BLANKS


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_number(cell: str) -> bool:
    if _PLAIN.fullmatch(cell):
        return True
    if _IN_NO_NUMBER.search(cell):
        return False
    try:
        value_of(cell, ",")
    except ModelError:
        return False
    return True


def is_word(cell: str) -> bool:
    return not (is_blank(cell) or is_number(cell) or is_missing(cell))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark that these numbers use, or None if 1,500 could be read both ways."""
    proven, doubtful = set(), set()
    for cell in cells:
        if marks := re.findall(r"[.,](?=\d)", cell):
            if _EITHER_WAY.fullmatch(cell):
                doubtful.add(marks[0])
            else:
                is_grouping = marks.count(marks[-1]) > 1 and _GROUPED.fullmatch(cell)
                proven.add({",": ".", ".": ","}[marks[-1]] if is_grouping else marks[-1])
    if len(proven) == 1:
        return proven.pop()
    return None if "," in doubtful else "."


def value_of(cell: str, mark: str = ".") -> float:
    """The number in a cell. `mark` decides only whether 1,500 and 1.500 are grouped thousands."""
    if mark == "." and _PLAIN.fullmatch(cell) and math.isfinite(value := float(cell)):
        return value + 0.0
    if len(cell) > _LONGEST or cell.endswith(","):
        raise ModelError(f"“{cell:.30}” is not a number.")
    if (grouped := _GROUPED.fullmatch(cell)) and not (grouped[1] == mark and _EITHER_WAY.fullmatch(cell)):
        cell = cell.replace(grouped[1], "")
    cell = _POWER_OF_TEN.sub(lambda power: "e" + (power[1] or power[2].translate(_SUPERSCRIPTS)), cell)
    return read_number(re.sub(r"^([-−]?)\((.+/.+)\)$", r"\1\2", cell))


def rounding_of(cell: str) -> float:
    """How far a printed number may be from the true one. Up to two decimals count as exact."""
    printed = re.fullmatch(r"\D?\d*[.,](\d{3,})(?:[eE]([-+]?\d{1,2}))?", cell)
    return 0.5 * 10.0 ** (int(printed[2] or 0) - len(printed[1])) if printed else 0.0
