"""A workbook's cells, read in a process of its own.

A damaged file can abort calamine. Apart, it can take down neither the server nor, by holding the
interpreter's lock, the other visitors' sliders; and all its memory goes back to the system.
"""

import pickle
import subprocess
import sys
import zlib
from collections.abc import Iterator

from mq_core import ModelError
from mq_core.reading.files import DAMAGED, check_workbook

from . import sheet_reader

_SECONDS_ALLOWED = 60
_WIDEST_SPAN = 3_000_000  # Calamine takes 32 bytes for each cell of a sheet's rectangle, even an empty one.


def read_sheet(
    data: bytes, most_bytes: int, most_rows: int, most_cells: int
) -> tuple[Iterator[list[str]], list[str]]:
    """The rows of the longest visible sheet, all of one length, and a note if there was a choice."""
    span = check_workbook(data, most_bytes, most_rows, most_cells)
    command = [sys.executable, "-P", sheet_reader.__file__, "openpyxl" if span > _WIDEST_SPAN else "calamine"]
    try:
        answer = subprocess.run(
            command, input=data, capture_output=True, timeout=_SECONDS_ALLOWED, check=True
        )
    except subprocess.SubprocessError:
        raise ModelError(DAMAGED) from None
    sheets: list[sheet_reader.Packed] = pickle.loads(answer.stdout)
    if not sheets:
        raise ModelError("This workbook is empty.")
    name, _, width, blocks = max(sheets, key=lambda sheet: sheet[1])
    rows = (
        row + [""] * (width - len(row)) for block in blocks for row in pickle.loads(zlib.decompress(block))
    )
    return rows, [f"Of the workbook's {len(sheets)} sheets, the longest was read: “{name}”."] * (
        len(sheets) > 1
    )
