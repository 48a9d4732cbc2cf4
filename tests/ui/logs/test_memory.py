"""Large logs: reading in pieces changes nothing, little is kept, and all visitors' logs have a bound."""

import gc
import threading
import tracemalloc
from functools import cache

import numpy as np
import pandas as pd
import pytest

import mq_core as mq
from mq_core.reading import files
from mq_ui.catalog import course
from mq_ui.logs import log as log_module
from mq_ui.logs import read_log, room
from mq_ui.messages import message
from mq_ui.state import open_link, with_settings

ROWS = 20_000
FEW_ROWS = 5000
NAMES = ("arrived", "started", "left", "billed")
SCREEN_BYTES = 100_000  # The charts, which a generated sample has too.
MINUTES = np.random.default_rng(0).exponential(4, ROWS).cumsum()
NUMBERS = "\n".join(f"{minute:.3f}" for minute in MINUTES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("piece", [1, 2, 3, 7, 100])
def test_the_size_of_the_pieces_does_not_matter(monkeypatch, piece, encoding):
    monkeypatch.setattr(files, "_PIECE", piece)
    monkeypatch.setattr(log_module, "_BLOCK_ROWS", 2)
    text = 'note;time\r\r\n"Café\r\n€";1,5\r\n\r\n\r\nnote;time\r\nb;2\r\nc;3;x\r\nd\r\nTotal;6,5\r\n \r\n\x1a\x00'
    log = read_log(text.encode(encoding))
    assert [list(column.cells) for column in log.columns[:2]] == [["Café\n€", "b", "d"], ["1,5", "2", ""]]
    assert log.numbers.tolist() == [2, 6, 8]
    assert list(log.columns[0].cells.at(np.array([0, 2]))) == ["Café\n€", "d"]
    assert [rows.tolist() for rows in log.skipped.values()] == [[], [3, 4], [5], [9], [7]]


@cache
def stamps():
    moments = pd.Timestamp("2024-03-01", tz="UTC") + pd.to_timedelta(
        np.round(600 * MINUTES[:FEW_ROWS]), unit="s"
    )
    local = moments.tz_convert("Europe/Paris")
    return pd.DataFrame({name: local + pd.Timedelta(minutes=n) for n, name in enumerate(NAMES)}).to_csv()


@pytest.mark.parametrize(
    ("page", "make", "changes"),
    [
        ("poisson", lambda: NUMBERS, [{"view": "uniform"}, {"unit": "h"}, {"unit": "s"}]),
        ("queues", stamps, [{"view": "model"}, {"departure": 5}]),
    ],
)
def test_a_log_keeps_no_more_than_it_claims(page, make, changes):
    entry, source = course()[f"{page}?lesson=your-data"], make()
    open_link(entry, {}, {"log": read_log(source[:3000])})  # Imports and patterns are not the log's.
    tracemalloc.start()
    try:
        state = open_link(entry, {}, {"log": read_log(source)})
        for change in changes:
            message(state := with_settings(state, change), {})
        gc.collect()
        kept, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert state.screen.sentence.startswith("Your log:")
    assert kept - SCREEN_BYTES < state.uploads["log"].claim.size < 2 * kept


@pytest.fixture
def room_for_two(monkeypatch):
    gc.collect()
    monkeypatch.setattr(room, "TOTAL_BYTES", 2_600_000)


def test_past_the_total_only_small_logs_are_read_until_one_is_dropped(room_for_two, monkeypatch):
    entry = course()["poisson?lesson=your-data"]
    held = [open_link(entry, {}, {"log": read_log(NUMBERS)}) for _ in range(2)]
    with monkeypatch.context() as patch, pytest.raises(mq.TooLarge, match=r"no room.*5,000 rows"):
        patch.setattr(log_module, "read_rows", None)  # The refusal comes before any reading.
        read_log(NUMBERS)
    assert len(read_log(stamps()).numbers) == FEW_ROWS
    held.pop()
    assert len(read_log(NUMBERS).numbers) == ROWS


def test_a_log_that_cannot_be_read_holds_no_room(room_for_two):
    errors = []
    for _ in range(3):
        with pytest.raises(mq.ModelError, match="not text") as caught:
            read_log(NUMBERS + "\x01")
        errors.append(caught)


def test_a_small_log_does_not_wait_for_a_huge_one():
    reader = threading.Thread(target=read_log, args=(NUMBERS,))
    with room.Claim(100_000_000).turn():
        reader.start()
        reader.join(30)
        assert not reader.is_alive()


def test_one_endless_line_is_refused_before_it_is_split():
    source = "ab," * 2_000_000
    tracemalloc.start()
    try:
        with pytest.raises(mq.TooLarge, match="columns"):
            read_log(source)
        assert tracemalloc.get_traced_memory()[1] < 5 * len(source)
    finally:
        tracemalloc.stop()
