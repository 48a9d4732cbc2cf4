"""The program that `workbook.py` runs: an xlsx on standard input, its sheets as text on standard output.

It imports nothing of MQ Lab's, so that it starts quickly.
"""

import datetime
import io
import pickle
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

Rows = Iterable[Sequence[Any]]
Packed = tuple[str, int, int, list[bytes]]  # A sheet's name, height, width and compressed blocks of rows.

_BLOCK_ROWS = 500


def by_calamine(file: io.BytesIO) -> Iterator[tuple[str, Rows]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(file)
    for listed in book.sheets_metadata:
        if (listed.typ, listed.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible):
            sheet = book.get_sheet_by_name(listed.name)
            if sheet.start:
                margin = [""] * sheet.start[1]  # The rows start at the first column in use.
                yield listed.name, (margin + row for row in sheet.iter_rows())


def by_openpyxl(file: io.BytesIO) -> Iterator[tuple[str, Rows]]:
    """Ten times slower, but its memory does not grow with the sheet."""
    import openpyxl

    for sheet in openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
            rows = sheet.iter_rows()
            yield (
                sheet.title,
                ([None if cell.data_type == "e" else cell.value for cell in row] for row in rows),
            )


def pack(name: str, rows: Rows) -> Packed:
    """Without the empty cells at the end of each row, and the empty rows at the end."""
    blocks, block, height, width = [], list[list[str]](), 0, 0
    for number, row in enumerate(rows, 1):
        texts = list(map(cell_text, row))
        while texts and not texts[-1]:
            texts.pop()
        block.append(texts)
        if texts:
            height, width = number, max(width, len(texts))
            if len(block) >= _BLOCK_ROWS:
                blocks.append(zlib.compress(pickle.dumps(block), 1))
                block = []
    while block and not block[-1]:
        block.pop()
    return name, height, width, [*blocks, zlib.compress(pickle.dumps(block), 1)]


def cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        return str(cell).removesuffix(".0")
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 6), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if type(cell) is datetime.date:  # How calamine gives a stamp at midnight.
        return f"{cell} 00:00:00"
    return "" if cell is None else str(cell).replace("\x00", "")


if __name__ == "__main__":
    reader = by_calamine if sys.argv[1] == "calamine" else by_openpyxl
    sheets = [pack(name, rows) for name, rows in reader(io.BytesIO(sys.stdin.buffer.read()))]
    pickle.dump([sheet for sheet in sheets if sheet[1]], sys.stdout.buffer)
