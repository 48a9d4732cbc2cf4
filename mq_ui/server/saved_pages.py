"""The script that draws a saved page, and the route by which a visitor saves the lesson in view."""

import asyncio
import json
import logging
import re
from collections.abc import AsyncIterator, Generator
from functools import cache
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response, StreamingResponse

from mq_core import ModelError

from ..offline.pages import Engine, lesson_page
from ..offline.recording import packed
from ..state import UNEXPECTED, State
from . import assets, internals
from .visit import find_visit

_CREDITS = """/* MQ Lab. Packed below, under the MIT licence: plotly.js (Plotly, Inc.), and KaTeX with
   its fonts (Khan Academy and other contributors).
   Under the SIL Open Font License 1.1: Source Sans (Adobe). */"""
_LONGEST_NAME = 200

_log = logging.getLogger(__name__)
# Visitors who save together take turns, a screen each, and so leave the others' sliders a share of the time.
_turn = asyncio.Lock()


@cache
def engine() -> Engine:
    plotly, unpack = (assets.scripts()[name].decode() for name in ("plotly.min.js", "unpack.js"))
    katex = internals.katex_sources()
    modules = katex | assets.imported_by("saved.js")
    parts = {
        "style": internals.font_style() + assets.style_sheet(),
        "katex": next(iter(katex), None),
        "plotly": plotly,
        # A module inside a page has no address of its own for "./" to start from.
        "modules": {
            f"mq/{name}": re.sub(r'\b((?:from|import) ?")\./', r"\1mq/", text)
            for name, text in modules.items()
        },
    }
    script = f'{_CREDITS}\n{unpack}\nwindow.mqStart("{packed(parts)}");\n'
    return Engine(script, bool(katex))


async def serve_page(request: Request) -> Response:
    """The body is the visit's secret name. The answer is lines of JSON: progress, then the page or an error."""
    is_short = (
        len(length := request.headers.get("content-length", "")) < 4 and 0 < int(length or 0) < _LONGEST_NAME
    )
    visit = find_visit((await request.body()).decode("latin-1")) if is_short else None
    if not (visit and visit.state):
        return PlainTextResponse(
            "The server no longer knows this lesson. Reload the page and try again.", 404
        )
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return StreamingResponse(_lines(visit.state), headers=headers, media_type="application/x-ndjson")


async def _lines(state: State) -> AsyncIterator[str]:
    work = lesson_page(state, await run_in_threadpool(engine))
    news: dict[str, Any] = {"done": 0}
    while "done" in news:
        async with _turn:
            news = await run_in_threadpool(_advance, work, state)
        yield json.dumps(news) + "\n"


def _advance(work: Generator[tuple[int, int], None, str], state: State) -> dict[str, Any]:
    try:
        done, count = next(work)
        return {"done": done, "count": count}
    except StopIteration as end:
        return {"name": f"{state.entry.page}-{state.entry.name}.html", "page": end.value}
    except ModelError as error:
        return {"error": str(error)}
    except Exception:
        _log.exception("%s could not be saved for %.2000r", state.entry.link, state.texts)
        return {"error": UNEXPECTED}
