"""From a file or pasted text to rows of cells, whatever separates them."""

import csv
import datetime
import io
import re
from collections import Counter
from itertools import pairwise
from typing import Any

from mq_core import ModelError, TooLarge
from mq_core.reading.files import checked_source, is_workbook, plain_text

from .spellings import is_stamp
from .workbook import read_sheets

MAX_BYTES = 50_000_000
MAX_ROWS = 1_000_000
MAX_CELLS = 20_000_000
MAX_COLUMNS = 500
ROOM_ABOVE = 50  # Rows for a title and a header.

Rows = list[list[str]]

_SAMPLE_LINES = 200


def read_rows(source: bytes | str) -> tuple[Rows, list[str]]:
    """Every row, empty ones too, so that they keep their numbers; and notes on how they were read."""
    source = checked_source(source, MAX_BYTES)
    if isinstance(source, bytes) and is_workbook(source):
        sheets = read_sheets(source, MAX_BYTES, MAX_ROWS + ROOM_ABOVE, MAX_CELLS)
        name = max(sheets, key=lambda name: len(sheets[name]))
        notes = [f"Of the workbook's {len(sheets)} sheets, the longest was read: “{name}”."]
        return [[_cell_text(cell) for cell in row] for row in sheets[name]], notes * (len(sheets) > 1)
    # Counted before decoding, so that the refusal is quick.
    ends = (source.count(end) for end in "\n\r") if isinstance(source, str) else map(source.count, b"\n\r")
    check_rows(max(ends) - ROOM_ABOVE)
    text = plain_text(source).rstrip()
    if values := _listed_values(text):
        return [[value] for value in values], ["The values were read as one list."]
    lines = [line[:5000] for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES] if line.strip()]
    mark, notes = _separator(lines)
    if mark == " ":
        text = re.sub(r"(?i)(?<=\d) ([ap]\.?m\b)", r"\1", text)
        text, mark = re.sub(r"(?m)^ +| +$", "", text), "\t"
        is_aligned = all("  " in line.strip() for line in lines[len(lines) // 2 :])
        text = re.sub(" {2,}" if is_aligned and _is_table(lines, " {2,}") else " +", mark, text)
    if text.count(mark) > MAX_CELLS:
        raise TooLarge(
            f"This has more than the limit of {MAX_CELLS:,} cells. Keep only the columns of times."
        )
    return _split(text, mark), notes


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise TooLarge(f"This log has more than the limit of {MAX_ROWS:,} rows. Use a part of it.")


def _split(text: str, mark: str) -> Rows:
    def rows(**style: Any) -> Rows:
        reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True, **style)
        return [row for row in reader]  # noqa: C416  (`list` would not let other threads run meanwhile)

    try:
        return rows(strict=True)
    except csv.Error:
        pass
    # A quotation mark that is never closed would swallow the rows after it, so take each line alone.
    try:
        return [next(csv.reader([line], delimiter=mark), []) for line in text.split("\n")]
    except csv.Error:
        raise ModelError("A cell is too long for this to be a table. Save the log as CSV.") from None


def _listed_values(text: str) -> list[str] | None:
    """The values of one long line, or of a vector as Python or R prints it."""
    text = text.strip()
    if text.startswith("[1]"):
        text = re.sub(r"\[\d+\]", "", text)
    elif vector := re.fullmatch(
        r"(?:\w{1,30} ?(?:=|<-) ?)?(?:(?:np\.)?array\(|c(?=\())?[\[({]([^\[\]]*)[\])}]",
        text[:-1] if text.endswith("])") else text,
    ):
        text = vector[1]
    elif "\n" in text:
        return None
    marks = (";", "\t", r",\s", r"\s", ",") if "." not in text else (";", "\t", ",", r"\s")
    for mark in (mark for mark in marks if re.search(mark, text)):
        values = [value.strip(" \n\t,'\"") for value in re.split(mark + "\\s*", text, maxsplit=MAX_ROWS + 1)]
        values = [value for value in values if value]
        if len(values) > 3 and sum(map(is_stamp, values[:50])) >= 0.8 * len(values[:50]):
            check_rows(len(values))
            return values
    return None


def _separator(lines: list[str]) -> tuple[str, list[str]]:
    """The mark between cells; one that never occurs if each line is a single value."""
    if lines and (declared := re.fullmatch(r'"?sep=([,;|\t])"?', lines[0])):
        return declared[1], []
    body = lines[min(len(lines) // 2, ROOM_ABOVE) :]
    for mark in "\t;|":
        if _is_table(body, re.escape(mark)):
            return mark, []
    is_single = sum(is_stamp(line.strip(' "')) for line in body) > 0.8 * len(body)
    if not any("," in line for line in body):
        return " " if _is_table(body, " +") and not is_single else "\x1f", []
    if not is_single:
        is_spaced = all(" " in line.strip() and all(map(is_stamp, line.split())) for line in body)
        has_decimal_commas = is_spaced and not any(re.search(r", |:", line) for line in body)
        return " " if has_decimal_commas else ",", []
    headers = [line for line in lines[:ROOM_ABOVE] if not re.search(r"\d", line)]
    if _is_table(body, ",") and (any("," in line for line in headers[-1:]) or _are_pairs(body, headers)):
        return ",", []
    is_doubtful = not headers and all(re.fullmatch(r"\d+,\d+", line) for line in body)
    return "\x1f", ["Each line was read as one number with a decimal comma."] * is_doubtful


def _are_pairs(lines: list[str], headers: list[str]) -> bool:
    """Whether lines such as 3,17 under no header are two whole numbers: the second rises down the page."""
    pairs = [re.fullmatch(r"(\d{1,18}),(0|[1-9]\d{0,17})", line.strip()) for line in lines]
    seconds = [int(pair[2]) for pair in pairs if pair]
    if headers or len(seconds) < len(lines):
        return False
    rises = sum(later >= earlier for earlier, later in pairwise(seconds))
    return rises > 0.8 * (len(lines) - 1) or all(int(pair[2]) >= int(pair[1]) > 9 for pair in pairs if pair)


def _is_table(lines: list[str], mark: str) -> bool:
    unquoted = (re.sub(r'"[^"]*"', "q", line).strip(" ") for line in lines)
    return Counter(bool(re.search(mark, line)) for line in unquoted)[True] > len(lines) / 2


def _cell_text(cell: Any) -> str:
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 6), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if type(cell) is datetime.date:  # How calamine gives a stamp at midnight.
        return f"{cell} 00:00:00"
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
