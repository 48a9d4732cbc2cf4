import asyncio
import gc
import os
import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache

# Two test workers on two cores: threaded BLAS would only get in the way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from mq_ui import catalog, state
from mq_ui.state import open_link, with_settings
from mq_ui.study.exercises import draw

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

_attempt = state._attempt


def pytest_collection_modifyitems(items):
    """The tests that share a server come first, so that one worker runs them all and starts it once."""
    items.sort(key=lambda item: item.path.name != "test_server.py")


def pytest_collection_finish():
    """What is loaded by now stays to the end, so the collector need not look through it again and again."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session", params=catalog.course().values(), ids=lambda e: f"{e.page}/{e.name}")
def entry(request):
    """A test that takes `entry` runs once for each lesson, together with the other such tests of that lesson."""
    return request.param


@lru_cache(maxsize=256)
def _shared_outcome(entry, texts):
    # A later test that forbids warnings would not see this screen's.
    with warnings.catch_warnings(action="error"):
        return _attempt(entry, dict(texts), {})


def _attempt_once(entry, texts, uploads):
    return _attempt(entry, texts, uploads) if uploads else _shared_outcome(entry, tuple(texts.items()))


@pytest.fixture(autouse=True)
def shared_screens(request, monkeypatch):
    """Tests that take `entry` or `lesson` work out each setting once between them, unless marked `afresh`."""
    if {"entry", "lesson"} & set(request.fixturenames) and not request.node.get_closest_marker("afresh"):
        monkeypatch.setattr(state, "_attempt", _attempt_once)


@pytest.fixture(scope="session", autouse=True)
def no_search_for_components():
    """Each run of a page without a browser would read the details of every installed package, and find none."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list)
        yield


@pytest.fixture
def lesson():
    """`lesson("queues?lesson=mm1", arrival=0.9)` is that lesson's `State` with those settings."""

    def open_lesson(link, **settings):
        return with_settings(open_link(catalog.course()[link], {}), settings)

    return open_lesson


@pytest.fixture(scope="session")
def require():
    """`require(found, what)` skips the test if something is missing, or fails it where no skip is allowed."""

    def check(found, what):
        if not found:
            (pytest.fail if os.environ.get("MQ_LAB_NO_SKIPS") else pytest.skip)(f"needs {what}")

    return check


@pytest.fixture(scope="session")
def run():
    """`run(coroutine)`, in a thread of its own: Playwright may already be running a loop in this one."""
    with ThreadPoolExecutor(1) as pool:
        yield lambda coroutine: pool.submit(asyncio.run, coroutine).result()


@pytest.fixture
def draws():
    """`draws("queues?lesson=mm1", "mean_wait")` gives exercises of that kind, each with its question's numbers."""

    def drawn(link, name, count=8):
        (kind,) = (kind for kind in catalog.course()[link].lesson.exercises if kind.__name__ == name)
        for exercise in (draw(kind, seed) for seed in range(count)):
            text = re.sub(r"\u202f|\\,|M/\w/1\b", "", exercise.question)
            yield exercise, [float(number) for number in re.findall(r"\d+(?:\.\d+)?", text)]

    return drawn
