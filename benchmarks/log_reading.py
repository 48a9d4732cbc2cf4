"""How long a log takes to read, to redraw and to refuse, and the memory that the largest ones need."""

import asyncio
import contextlib
import io
import re
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd
import psutil

from mq_core import TooLarge
from mq_core.observed import sample_customers
from mq_ui.catalog import course
from mq_ui.logs import read_log
from mq_ui.logs.rows import MAX_COLUMNS, MAX_ROWS
from mq_ui.messages import message
from mq_ui.state import State, open_link, with_settings

from .classroom import SECONDS_BETWEEN_CHANGES, VISITORS, seat
from .harness import Figures, Server, chromium, open_lesson, streamlit_run
from .visitor import PATIENCE_SECONDS, Visitor

ROWS = 100_000
MOVES = 20
BRINGERS = 12
SLIDERS = {"poisson": "window", "queues": "stop"}
US_STAMP = "%m/%d/%Y %I:%M:%S %p"


def run() -> Figures:
    return [*speed(), *memory()]


def speed() -> Figures:
    minutes, stamps = customers(ROWS)
    files = {
        "CSV of numbers": as_csv(minutes),
        "CSV of ISO stamps": as_csv(stamps),
        "CSV of US stamps": as_csv(stamps, US_STAMP),
        "xlsx of stamps": as_workbook(stamps),
    }
    course()  # Importing the lessons is not part of reading.
    figures, states = [], {}
    for name, data in files.items():
        for page in SLIDERS:
            seconds, states[page] = timed(first_screen, page, data)
            figures.append((f"{ROWS:,} rows to the first screen, {name}, {page}", f"{seconds:.1f} s"))
    for page, slider in SLIDERS.items():
        seconds, _ = timed(drag, states[page], slider)
        figures.append((f"One slider move with {ROWS:,} rows, {page}", f"{1000 * seconds / MOVES:.1f} ms"))
    for name, data in (("2 million rows", b"12.5\n" * 2_000_000), ("60 MB", b"1" * 60_000_000)):
        figures.append((f"Refusing {name}", f"{1000 * timed(refuse, data)[0]:.0f} ms"))
    return figures


def memory() -> Figures:
    """Each log is at one of the limits, and goes to a fresh server."""
    minutes, stamps = customers(MAX_ROWS)
    digits = pd.DataFrame(np.random.default_rng(0).integers(0, 10, (39_000, MAX_COLUMNS - 3)))
    narrow, dated = as_csv(minutes[["arrived"]]), as_csv(stamps[:980_000], "%Y-%m-%d %H:%M")
    cases = [
        ("1,000,000 numbers in one column", upload, "poisson", narrow),
        ("the same, pasted", paste, "poisson", narrow),
        ("1,000,000 rows of three numbers", upload, "queues", as_csv(minutes)),
        ("980,000 rows of three date stamps", upload, "queues", dated),
        ("the same, pasted", paste, "queues", dated),
        (
            "39,000 rows of 500 numbers",
            upload,
            "queues",
            as_csv(minutes[:39_000].join(digits.add_prefix("q"))),
        ),
        ("xlsx, 260,000 rows of three date stamps", upload, "queues", as_workbook(stamps[:260_000])),
    ]
    figures = [
        (f"{name} ({len(data) / 1e6:.0f} MB), {page}", bring(page, data)) for name, bring, page, data in cases
    ]
    return [
        *figures,
        (f"{VISITORS} visitors, and {BRINGERS} who upload the date stamps at once", crowd(dated)),
    ]


def customers(count: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One log, in minutes and in date stamps."""
    log = sample_customers("steady", count, seed=0)
    minutes = pd.DataFrame({"arrived": log.arrivals, "started": log.starts, "left": log.departures})
    return minutes, minutes.apply(lambda times: pd.to_datetime(1.7e9 + np.round(60 * times), unit="s"))


def as_csv(frame: pd.DataFrame, date_format: str | None = None) -> bytes:
    return str(frame.to_csv(index=False, float_format="%.3f", date_format=date_format)).encode()


def as_workbook(frame: pd.DataFrame) -> bytes:
    book, saved = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in [list(frame), *frame.dropna().to_numpy(dtype=object).tolist()]:
        sheet.append(row)
    book.save(saved)
    return saved.getvalue()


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


def upload(page: str, data: bytes) -> str:
    with streamlit_run() as server, ready_to_upload(server, page, data, 1) as send, watching(server) as watch:
        assert send() == 1
        return watch.growth()


def crowd(data: bytes) -> str:
    seated, done, lags = threading.Event(), threading.Event(), list[float]()

    async def student(visitor: Visitor) -> None:
        while not done.is_set():
            await asyncio.sleep(visitor.random.uniform(0, 2 * SECONDS_BETWEEN_CHANGES))
            lags.append(await visitor.move_a_slider())
        assert not visitor.faults, visitor.faults

    async def lecture(site: str) -> None:
        async with contextlib.AsyncExitStack() as stack:
            visitors = await seat(stack, site, [True] * VISITORS)
            seated.set()
            await asyncio.gather(*map(student, visitors))

    with (
        streamlit_run() as server,
        ready_to_upload(server, "queues", data, BRINGERS) as send,
        ThreadPoolExecutor(1) as pool,
        watching(server) as watch,
    ):
        running = pool.submit(asyncio.run, lecture(server.url))
        try:
            seated.wait(PATIENCE_SECONDS)
            read = send()
        finally:
            done.set()
        running.result()
    slow, slowest = 1000 * np.percentile(lags, [95, 100])
    return (
        f"{read} read and {BRINGERS - read} refused; {max(watch.seen):.0f} MB in all at the peak, "
        f"{watch.seen[-1]:.0f} MB afterwards; 95% of updates within {slow:.0f} ms, slowest {slowest:.0f} ms"
    )


@contextlib.contextmanager
def ready_to_upload(server: Server, page: str, data: bytes, count: int) -> Iterator[Callable[[], int]]:
    """Opens so many tabs. Gives a function that uploads `data` in each, and counts those that use it."""
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        file, tabs = Path(folder) / "log", [browser.new_page() for _ in range(count)]
        file.write_bytes(data)
        for tab in tabs:
            open_lesson(tab, f"{server.url}{page}?lesson=your-data")
            tab.locator(".st-key-intake summary").click()

        def send() -> int:
            for tab in tabs:
                tab.locator(".st-key-intake input[type=file]").set_input_files(file)
            for tab in tabs:
                tab.get_by_text(re.compile("Your log[:,]|no room")).first.wait_for(
                    timeout=2000 * PATIENCE_SECONDS
                )
            return sum(not tab.get_by_text("no room").count() for tab in tabs)

        yield send


def paste(page: str, data: bytes) -> str:
    """Straight over the websocket, which spares a browser laying out so much text."""

    async def visit(server: Server) -> str:
        async with Visitor(server.url, f"{page}?lesson=your-data", 1) as visitor:
            with watching(server) as watch:
                await visitor.paste(data.decode())
                await visitor.paste("")  # The empty box, as a browser sends it a second later.
                assert not visitor.faults, visitor.faults
                return watch.growth()

    with streamlit_run() as server:
        return asyncio.run(visit(server))


@dataclass
class Watch:
    """The resident memory of a server and its children in MB, every few milliseconds."""

    seen: list[float]
    start: float = field(default_factory=time.perf_counter)

    def growth(self) -> str:
        seconds = time.perf_counter() - self.start
        time.sleep(2)
        peak, kept = max(self.seen) - self.seen[0], self.seen[-1] - self.seen[0]
        return f"{peak:.0f} MB at the peak, {kept:.0f} MB kept, {seconds:.0f} s"


@contextlib.contextmanager
def watching(server: Server) -> Iterator[Watch]:
    process, done = psutil.Process(server.process.pid), threading.Event()

    def megabytes() -> float:
        total = process.memory_info().rss
        for child in process.children():
            with contextlib.suppress(psutil.Error):
                # Until it has started its own program, a child shows its parent's memory.
                total += child.memory_info().rss if child.cmdline() != process.cmdline() else 0
        return float(total / 1e6)

    def follow() -> None:
        while not done.wait(0.005):
            watch.seen.append(megabytes())

    watch, follower = Watch([megabytes()]), threading.Thread(target=follow)
    follower.start()
    try:
        yield watch
    finally:
        done.set()
        follower.join()
