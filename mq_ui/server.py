"""The parts of the web application: its script, its one extra route, and its start-up."""

import gc
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st
from starlette.routing import Route
from threadpoolctl import threadpool_limits

from . import assets, catalog

SHELL = Path(__file__).with_name("shell.py")
# The route matches under any path prefix.
ROUTES = [Route("/{prefix:path}mq-static/{version}/{name}", assets.serve_script)]


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    # Done once before the first visitor, rather than by a whole class at the same moment.
    catalog.course()
    assets.compressed("plotly.min.js")
    gc.freeze()
    # Visitors already run in threads of their own, and their matrices are small.
    threadpool_limits(1)
    yield
