"""How long an uploaded log takes to read, to redraw, and to refuse."""

import contextlib
import io
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import openpyxl
import pandas as pd

from mq_core import TooLarge
from mq_core.observed import sample_customers
from mq_ui.catalog import course
from mq_ui.logs import read_log
from mq_ui.messages import message
from mq_ui.state import State, open_link, with_settings

ROWS = 100_000
MOVES = 20
SLIDERS = {"poisson": "window", "queues": "stop"}


def timed(work: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def first_screen(page: str, data: bytes) -> State:
    state = open_link(course()[f"{page}?lesson=your-data"], {}, {"log": read_log(data)})
    assert state.uploads and "rows" not in state.screen.numbers, state.screen.sentence
    message(state, {})
    return state


def drag(state: State, slider: str) -> None:
    for value in range(5, 5 + MOVES):
        message(with_settings(state, {slider: value}), {})


def refuse(data: bytes) -> None:
    with contextlib.suppress(TooLarge):
        read_log(data)
        raise AssertionError("The log was not refused.")


def workbook(frame: pd.DataFrame) -> bytes:
    book, saved = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in [list(frame), *frame.dropna().to_numpy(dtype=object).tolist()]:
        sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def run() -> list[tuple[str, str]]:
    log = sample_customers("steady", ROWS, seed=0)
    minutes = pd.DataFrame({"arrived": log.arrivals, "started": log.starts, "left": log.departures})
    stamps = minutes.apply(lambda times: pd.to_datetime(1.7e9 + np.round(60 * times), unit="s"))
    files = {
        "CSV of numbers": minutes.to_csv(index=False, float_format="%.3f").encode(),
        "CSV of ISO stamps": stamps.to_csv(index=False).encode(),
        "CSV of US stamps": stamps.to_csv(index=False, date_format="%m/%d/%Y %I:%M:%S %p").encode(),
        "xlsx of stamps": workbook(stamps),
    }
    course()  # Importing the lessons is not part of reading.
    rows, states = [], {}
    for name, data in files.items():
        for page in ("queues",) if "xlsx" in name else SLIDERS:
            seconds, states[page] = timed(first_screen, page, data)
            rows.append((f"{ROWS:,} rows to the first screen, {name}, {page}", f"{seconds:.1f} s"))
    for page, slider in SLIDERS.items():
        seconds, _ = timed(drag, states[page], slider)
        rows.append((f"One slider move with {ROWS:,} rows, {page}", f"{1000 * seconds / MOVES:.1f} ms"))
    for name, data in (("2 million rows", b"12.5\n" * 2_000_000), ("60 MB", b"1" * 60_000_000)):
        rows.append((f"Refusing {name}", f"{1000 * timed(refuse, data)[0]:.0f} ms"))
    return rows
