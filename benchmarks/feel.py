"""How the lessons feel in a real browser, beside a page made of stock Streamlit widgets."""

import contextlib
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, Page

from mq_ui import catalog
from mq_ui.state import open_link, with_preset

from .harness import DRAWN_CHART, ROOT, Figures, Server, chromium, open_lesson, streamlit_run

# A redraw is counted at the first frame after a chart's traces change in the page.
_PROBE = """selector => {
  const drawn = () => [...document.querySelectorAll('.js-plotly-plot')].filter(p => p.querySelector(selector)).length;
  const expected = drawn();
  let touched = false;
  window.probe = {key: 0, redraws: [], blank: 0};
  addEventListener('keydown', () => Object.assign(probe, {key: performance.now(), redraws: []}), true);
  new MutationObserver(records => touched ||= records.some(record => record.target.closest?.('.cartesianlayer')))
    .observe(document.body, {subtree: true, childList: true, attributeFilter: ['d', 'transform', 'href']});
  requestAnimationFrame(function everyFrame() {
    if (drawn() < expected) probe.blank++;
    else if (touched) probe.redraws.push(performance.now());
    touched = false;
    requestAnimationFrame(everyFrame);
  });
}"""

_REFUSE_SHORTCUT = """window.WebSocket = class extends WebSocket {
  constructor(url, ...rest) { super(url, ...rest); if (String(url).endsWith('mq-shortcut')) this.close(); }
}"""

_FRAME_RATE = """() => new Promise(done => {
  const stamps = [];
  requestAnimationFrame(function count(now) {
    if (now - stamps[0] > 3000) return done(1000 * stamps.length / (now - stamps[0]));
    stamps.push(now);
    requestAnimationFrame(count);
  });
})"""


def run() -> Figures:
    with chromium() as browser, _stock_server() as stock, streamlit_run() as server:
        stock_lag = statistics.median(_measure(browser, stock.url)[0] for _ in range(5))
        lessons = {link: _measure(browser, server.url + link) for link in catalog.course()}
        long_way, *_ = _measure(browser, server.url + "queues?lesson=mm1", shortcut=False)
    lags, rates, blanks = zip(*lessons.values(), strict=True)
    middle, worst = (
        f"{lag:.0f} ms ({lag / stock_lag:.2f} of stock)" for lag in (statistics.median(lags), max(lags))
    )
    return [
        *((link, f"lag {lag:.0f} ms, {rate:.0f} redraws/s") for link, (lag, rate, _) in lessons.items()),
        ("queues?lesson=mm1 with the shortcut refused", f"lag {long_way:.0f} ms"),
        ("stock page", f"lag {stock_lag:.0f} ms"),
        ("lag", f"median {middle}, worst {worst}"),
        ("redraws a second", f"median {statistics.median(rates):.0f}, least {min(rates):.0f}"),
        ("blank frames", f"{sum(blanks):.0f}"),
    ]


def run_rule_drag() -> Figures:
    """A rule chain of 2,025 states and the first lesson of each page, by turns, three times."""
    rules = with_preset(open_link(catalog.course()["solve?lesson=rules"], {}), "Joining the shorter queue")
    firsts = {entry.page: link for link, entry in reversed(catalog.course().items())}
    links = {"2,025 states from rules": f"solve?{rules.query}"} | {link: link for link in firsts.values()}
    with chromium() as browser, streamlit_run() as server:
        rounds = [[_measure(browser, server.url + link) for link in links.values()] for _ in range(3)]
    return [
        (name, f"lag {lag:.0f} ms, {rate:.0f} redraws/s")
        for name, (lag, rate, _) in zip(links, np.median(rounds, axis=0), strict=True)
    ]


def run_opening() -> Figures:
    """The stock page is loaded before each load of a lesson, because the machine's speed drifts."""
    with chromium() as browser, _stock_server() as stock, streamlit_run() as server:
        _first_chart(browser, stock.url)  # Its first run imports Plotly and SciPy.
        rounds = [
            [
                [_first_chart(browser, url) for url in (stock.url, server.url + link)]
                for link in catalog.course()
            ]
            for _ in range(3)
        ]
    stock_loads, loads = np.array(rounds).transpose(2, 0, 1)
    ratios = np.median(loads / stock_loads, axis=0)
    return [
        ("stock page", f"median {np.median(stock_loads):.0f} ms"),
        (
            "lessons",
            f"median {np.median(loads):.0f} ms, slowest lesson {np.median(loads, axis=0).max():.0f} ms",
        ),
        ("ratio", f"median {np.median(ratios):.2f}, worst lesson {ratios.max():.2f}"),
        ("single pairs", f"from {np.min(loads / stock_loads):.2f} to {np.max(loads / stock_loads):.2f}"),
    ]


def run_first_visit() -> Figures:
    """The M/M/1 lesson and the stock page by turns, over 10 Mbit/s with 60 ms of delay."""
    with chromium() as browser, _stock_server() as stock, streamlit_run() as server:
        urls = stock.url, server.url + "queues?lesson=mm1"
        loads = np.array([[_first_chart(browser, url, slowly=True) for url in urls] for _ in range(5)])
    ratios = loads[:, 1] / loads[:, 0]
    return [
        ("stock page, and the lesson", "medians {:.0f} and {:.0f} ms".format(*np.median(loads, axis=0))),
        ("ratio", f"median {np.median(ratios):.2f}, from {ratios.min():.2f} to {ratios.max():.2f}"),
    ]


def run_player() -> Figures:
    figures = []
    with chromium() as browser, streamlit_run() as server:
        for link in (link for link, entry in catalog.course().items() if open_link(entry, {}).screen.film):
            with _new_visitor(browser) as page:
                open_lesson(page, f"{server.url}{link}&watch=1")
                page.get_by_label("Speed", exact=True).select_option("5")
                page.get_by_role("button", name="Play", exact=True).click()
                page.wait_for_timeout(1000)
                figures.append((link, f"{page.evaluate(_FRAME_RATE):.0f} frames/s"))
    return figures


@contextlib.contextmanager
def _stock_server() -> Iterator[Server]:
    """Started in an empty folder, so that it has Streamlit's default settings."""
    script = str(ROOT / "benchmarks" / "plain_page.py")
    with tempfile.TemporaryDirectory() as elsewhere, streamlit_run(script, folder=Path(elsewhere)) as server:
        yield server


@contextlib.contextmanager
def _new_visitor(browser: Browser) -> Iterator[Page]:
    """A tab with an empty cache."""
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        yield context.new_page()


def _first_chart(browser: Browser, url: str, slowly: bool = False) -> float:
    """Milliseconds from asking for the page until a chart is drawn."""
    with _new_visitor(browser) as page:
        if slowly:
            line = {
                "latency": 60,
                "downloadThroughput": 10e6 / 8,
                "uploadThroughput": 5e6 / 8,
                "offline": False,
            }
            devtools = page.context.new_cdp_session(page)
            devtools.send("Network.enable")
            devtools.send("Network.emulateNetworkConditions", line)
        page.goto(url, wait_until="commit")
        drawn = page.wait_for_function(
            "chart => document.querySelector(chart) && performance.now()", arg=DRAWN_CHART
        )
        return float(drawn.json_value())


def _measure(browser: Browser, url: str, shortcut: bool = True) -> tuple[float, float, float]:
    """Milliseconds of lag, redraws a second, and blank frames."""
    with _new_visitor(browser) as page:
        if not shortcut:
            page.add_init_script(_REFUSE_SHORTCUT)
        open_lesson(page, url)
        page.wait_for_timeout(1200)
        page.evaluate(_PROBE, DRAWN_CHART)
        slider, lags = page.get_by_role("slider").first, []
        slider.focus()
        for press in range(9):
            page.keyboard.press("ArrowLeft" if press // 3 % 2 else "ArrowRight")
            page.wait_for_timeout(550)
            lags.append(page.evaluate("(probe.redraws.at(-1) ?? Infinity) - probe.key"))
        return statistics.median(lags), _drag(page), page.evaluate("probe.blank")


def _drag(page: Page, seconds: float = 2) -> float:
    track = page.get_by_role("slider").first.bounding_box()
    assert track
    height = track["y"] + track["height"] / 2
    page.mouse.move(track["x"] + 0.1 * track["width"], height)
    page.mouse.down()
    page.evaluate("probe.redraws = []")
    start = time.monotonic()
    while (share := (time.monotonic() - start) / seconds) < 1:
        page.mouse.move(track["x"] + track["width"] * (0.8 - 1.4 * abs(share - 0.5)), height)
    return float(page.evaluate("probe.redraws.length") / seconds)
