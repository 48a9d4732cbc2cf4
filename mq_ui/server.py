"""The parts of the web application: its script, its extra routes, and its start-up."""

import asyncio
import gc
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import streamlit as st
import uvicorn
from starlette.middleware import Middleware
from starlette.routing import Route, WebSocketRoute
from threadpoolctl import threadpool_limits

from . import assets, catalog, housekeeping, shortcut
from .logs.downloads import serve_rows
from .upload_gate import UploadGate

LONGEST_REQUEST = 2_200_000  # Browsers stop at addresses of 2 MB.
SHELL = Path(__file__).with_name("shell.py")
# The routes match under any path prefix.
ROUTES = [
    Route("/{prefix:path}mq-static/{version}/{name}", assets.serve_script),
    Route("/{prefix:path}mq-rows/{token}", serve_rows),
    WebSocketRoute("/{prefix:path}mq-shortcut", shortcut.serve_requests),
]
MIDDLEWARE = [Middleware(UploadGate)]

# Now, because Streamlit starts its first threads before `lifespan`.
housekeeping.use_one_heap()


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    _tune_the_listener()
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


def _tune_the_listener() -> None:
    """Adjust the socket and the web server's settings, which Streamlit makes and does not hand out."""
    port = st.get_option("server.port")
    for found in gc.get_objects():
        if type(found) is uvicorn.Config:
            # An overlong link then gets a page with a notice instead of a bare "400".
            found.h11_max_incomplete_event_size = LONGEST_REQUEST
        elif type(found) is socket.socket and found.family in (socket.AF_INET, socket.AF_INET6):
            # An update is several small messages; without this the later ones wait 40 ms for the
            # browser to acknowledge the first. Each connection inherits it.
            with suppress(OSError):
                if found.getsockname()[1] == port:
                    found.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
