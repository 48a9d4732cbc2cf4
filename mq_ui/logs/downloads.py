"""A log's rows as CSV, sent while they are written. In one message, a million would take a gigabyte."""

import secrets
import weakref
from collections.abc import Iterator
from itertools import islice

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response, StreamingResponse

from ..text import to_csv
from .screens import Excerpt

_ROWS_AT_ONCE = 1000
_offered: "weakref.WeakValueDictionary[str, Excerpt]" = weakref.WeakValueDictionary()


def offer(table: Excerpt) -> str:
    """An address for the whole table, relative to the page. It is unguessable and works once."""
    token = secrets.token_urlsafe()
    _offered[token] = table
    return f"mq-rows/{token}"


async def serve_rows(request: Request) -> Response:
    table = _offered.pop(request.path_params["token"], None)
    if table is None:
        return PlainTextResponse("This download has expired. Start it again from the lesson.", 404)
    headers = {"Cache-Control": "no-store"}
    return StreamingResponse(_pieces(table), headers=headers, media_type="text/csv")


def _pieces(table: Excerpt) -> Iterator[str]:
    yield "\ufeff"  # Makes Excel read the file as UTF-8.
    rows = table.whole()
    while piece := to_csv(islice(rows, _ROWS_AT_ONCE)):
        yield piece
