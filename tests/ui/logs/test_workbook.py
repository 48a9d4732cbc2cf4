import datetime
import io
import zipfile

import openpyxl
import pytest

import mq_core as mq
from mq_ui.logs.rows import read_rows


def saved(cells):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    book.save(file)
    return file.getvalue()


def test_cells_keep_their_rows_and_a_midnight_keeps_its_clock():
    rows, _ = read_rows(
        saved({"B2": datetime.datetime(2024, 3, 14), "B3": 7, "B4": 2.5, "B5": datetime.time(9, 30)})
    )
    assert [row[1] for row in rows] == ["", "2024-03-14 00:00:00", "7", "2.5", "09:30:00"]


def test_one_far_off_cell_is_refused_before_its_rectangle_is_built():
    with pytest.raises(mq.TooLarge, match="spans"):
        read_rows(saved({"A1": 1, "XFD1000000": 2}))


def test_an_archive_that_only_looks_like_a_workbook_is_called_damaged():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "<row")
    with pytest.raises(mq.ModelError, match="damaged"):
        read_rows(file.getvalue())
