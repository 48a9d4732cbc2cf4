"""The parts of the web application: its script, its one extra route, and its start-up."""

import asyncio
import gc
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import streamlit as st
from starlette.routing import Route
from threadpoolctl import threadpool_limits

from . import assets, catalog, housekeeping

SHELL = Path(__file__).with_name("shell.py")
# The route matches under any path prefix.
ROUTES = [Route("/{prefix:path}mq-static/{version}/{name}", assets.serve_script)]


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    _send_without_delay()
    housekeeping.use_one_heap()
    # Done once before the first visitor, rather than by a whole class at the same moment.
    catalog.course()
    assets.compressed("plotly.min.js")
    gc.freeze()
    # Visitors already run in threads of their own, and their matrices are small.
    threadpool_limits(1)
    # At the usual 5 ms, one busy thread would delay each of the others' many small NumPy calls that long.
    sys.setswitchinterval(0.0002)
    sweeper = asyncio.create_task(housekeeping.sweep_for_ever())
    yield
    sweeper.cancel()


def _send_without_delay() -> None:
    """Set TCP_NODELAY on the listening socket, from which each connection inherits it.

    An update is several small messages. Without this the later ones wait 40 ms for the browser to
    acknowledge the first. Streamlit opens the socket itself and does not hand it out.
    """
    port = st.get_option("server.port")
    for found in gc.get_objects():
        if type(found) is socket.socket and found.family in (socket.AF_INET, socket.AF_INET6):
            with suppress(OSError):
                if found.getsockname()[1] == port:
                    found.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
