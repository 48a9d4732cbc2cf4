import datetime
import io
import zipfile

import openpyxl
import pytest

import mq_core as mq
from mq_ui.logs import read_log, workbook


def saved(cells):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    book.save(file)
    return file.getvalue()


def texts(data):
    return list(workbook.read_sheet(data, 10**7, 10**6, 10**7)[0])


@pytest.mark.parametrize("widest_span", [0, 100], ids=["openpyxl", "calamine"])
def test_cells_keep_their_places_and_a_midnight_keeps_its_clock(monkeypatch, widest_span):
    monkeypatch.setattr(workbook, "_WIDEST_SPAN", widest_span)
    cells = {
        "B2": datetime.datetime(2024, 3, 14),
        "C2": "#N/A",
        "B3": 7,
        "C3": datetime.timedelta(hours=36, seconds=5),
        "B5": 2.5,
        "B6": datetime.time(9, 30),
    }
    assert texts(saved(cells)) == [
        ["", "", ""],
        ["", "2024-03-14 00:00:00", ""],
        ["", "7", "36:00:05.000000"],
        ["", "", ""],
        ["", "2.5", ""],
        ["", "09:30:00", ""],
    ]


def test_the_longest_visible_sheet_is_read():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in (("short", 2), ("long", 1200), ("hidden", 1300)):
        book.create_sheet(name)[f"A{rows}"] = rows
    book["hidden"].sheet_state = "hidden"
    book.save(file)
    log = read_log(file.getvalue())
    assert log.numbers.tolist() == [1200] and "2 sheets, the longest was read: “long”" in log.notes[0]


def test_one_far_off_cell_is_refused_before_its_rectangle_is_built():
    with pytest.raises(mq.TooLarge, match="spans"):
        read_log(saved({"A1": 1, "XFD1000000": 2}))


def test_an_archive_that_only_looks_like_a_workbook_is_called_damaged():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "<row")
    with pytest.raises(mq.ModelError, match="damaged"):
        read_log(file.getvalue())
