import asyncio
import contextlib
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

from streamlit.runtime.memory_session_storage import MemorySessionStorage

from benchmarks import harness
from benchmarks.visitor import Visitor
from mq_ui import housekeeping


def test_visitors_who_share_a_lesson_each_see_only_their_own_changes():
    async def lecture(site):
        async with contextlib.AsyncExitStack() as stack:
            visitors = [
                await stack.enter_async_context(Visitor(site, "queues?lesson=mm1", n)) for n in range(1, 7)
            ]
            await asyncio.gather(*(v.change({"service": f"1.{v.number}"}) for v in visitors))
            await asyncio.gather(*(v.move_a_slider() for v in visitors))
        return visitors

    with harness.streamlit_run() as server, ThreadPoolExecutor(1) as pool:
        # In a thread of its own: Playwright may already be running a loop in this one.
        visitors = pool.submit(asyncio.run, lecture(server.url)).result()
    for visitor in visitors:
        assert not visitor.faults and f"service=1.{visitor.number}&" in visitor.message["query"]


def test_an_expired_session_is_shut_down(monkeypatch):
    storage, closed = MemorySessionStorage(ttl_seconds=0), []
    storage.save(SimpleNamespace(session=SimpleNamespace(id="gone", shutdown=lambda: closed.append("gone"))))
    manager = SimpleNamespace(_storage_lock=threading.Lock(), _session_storage=storage)
    monkeypatch.setattr(housekeeping.Runtime, "instance", lambda: SimpleNamespace(_session_mgr=manager))
    assert housekeeping.forget_departed_visitors() == 1 and closed == ["gone"]
