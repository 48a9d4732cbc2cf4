"""A quick first visit: scripts are compressed once for everyone, and ours are fetched while Streamlit starts."""

import asyncio
import gzip
from functools import lru_cache

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from . import assets

MOST_KEPT = 500


@lru_cache(maxsize=MOST_KEPT)
def compressed(content: bytes) -> bytes:
    return gzip.compress(content, 9)


class Delivery:
    def __init__(self, app: ASGIApp) -> None:
        # A class that arrives together waits while the first has a script read and compressed.
        self.app, self.fetching = app, asyncio.Lock()
        self.kept: dict[str, tuple[Message, bytes]] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "GET":
            return await self.app(scope, receive, send)
        path = scope["path"]
        if path.endswith((".js", ".css")) and "gzip" in Headers(scope=scope).get("accept-encoding", ""):
            start, body = self.kept.get(path) or await self._fetch(scope)
            await send({**start, "headers": list(start["headers"])})
            return await send({"type": "http.response.body", "body": body})

        async def deliver(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                _keep_redirect_relative(path, headers)
                if message["status"] == 200 and headers.get("content-type", "").startswith("text/html"):
                    headers.append("Link", assets.preloads())
            await send(message)

        await self.app(scope, receive, deliver)

    async def _fetch(self, scope: Scope) -> tuple[Message, bytes]:
        """The whole response, compressed and kept if the file never changes."""
        messages: list[Message] = []

        async def hold(message: Message) -> None:
            messages.append(message)

        async with self.fetching:
            if scope["path"] in self.kept:
                return self.kept[scope["path"]]
            # Plain, or Streamlit would compress it anew each time; and whole, even if this visitor leaves.
            plain = [header for header in scope["headers"] if header[0] != b"accept-encoding"]
            await self.app({**scope, "headers": plain}, asyncio.Future, hold)
            start, body = messages[0], b"".join(piece["body"] for piece in messages[1:])
            headers = MutableHeaders(scope=start)
            if start["status"] == 200 and "immutable" in headers.get("cache-control", ""):
                body = await run_in_threadpool(compressed, body)
                headers.update({"Content-Encoding": "gzip", "Content-Length": str(len(body))})
                headers.add_vary_header("Accept-Encoding")
                if len(self.kept) < MOST_KEPT and "set-cookie" not in headers:
                    self.kept[scope["path"]] = start, body
            return start, body


def _keep_redirect_relative(path: str, headers: MutableHeaders) -> None:
    """A proxy may have taken a prefix off the path, which a redirect from /queues/ to /queues would lose."""
    target, mark, query = headers.get("location", "").partition("?")
    if target and target != path and target == path.rstrip("/"):
        headers["location"] = "../" * (len(path) - len(target)) + target.rpartition("/")[2] + mark + query
