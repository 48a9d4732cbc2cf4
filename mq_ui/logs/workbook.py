"""A large workbook's cells, read quickly by calamine in a process of its own.

Calamine sets aside memory for a sheet's whole rectangle, and a damaged file can abort it. Apart, it
can take down neither the server nor, by holding the interpreter's lock, the other visitors' sliders.
"""

import pickle
import subprocess
import sys
from typing import Any

from mq_core import ModelError
from mq_core.reading.files import DAMAGED, check_workbook

_SECONDS_ALLOWED = 60
_READER = """
import io, pickle, sys
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
wanted = SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible
names = [sheet.name for sheet in book.sheets_metadata if (sheet.typ, sheet.visible) == wanted]
rows = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
pickle.dump(rows, sys.stdout.buffer)
"""


def read_sheets(data: bytes, most_bytes: int, most_rows: int, most_cells: int) -> dict[str, list[list[Any]]]:
    """The rows of each visible sheet that has any, by its name. An empty cell is ""."""
    check_workbook(data, most_bytes, most_rows, most_cells)
    try:
        command = [sys.executable, "-P", "-c", _READER]
        answer = subprocess.run(
            command, input=data, capture_output=True, timeout=_SECONDS_ALLOWED, check=True
        )
    except subprocess.SubprocessError:
        raise ModelError(DAMAGED) from None
    sheets = {name: rows for name, rows in pickle.loads(answer.stdout).items() if rows}
    if not sheets:
        raise ModelError("This workbook is empty.")
    return sheets
