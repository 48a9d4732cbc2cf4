import asyncio
import gzip

from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import Response

from mq_ui.server.delivery import Delivery

SCRIPT = b"let x = 1;\n" * 1000


def visit_together(run, path, headers, count=20):
    """The bodies that each visitor gets, and how often the file was read."""
    reads = []

    async def files(scope, receive, send):
        reads.append(scope["path"])
        await asyncio.sleep(0)
        await Response(SCRIPT, 200, headers, "text/javascript")(scope, receive, send)

    async def visit(app):
        sent = []

        async def send(message):
            sent.append(message)

        scope = {"type": "http", "method": "GET", "path": path, "headers": [(b"accept-encoding", b"gzip")]}
        await app(scope, None, send)
        return sent[1]["body"]

    async def arrive():
        app = Delivery(GZipMiddleware(files))
        return await asyncio.gather(*(visit(app) for _ in range(count)))

    return run(arrive()), len(reads)


def test_a_class_that_arrives_together_has_a_script_read_and_compressed_once(run):
    bodies, reads = visit_together(run, "/plotly.js", {"Cache-Control": "immutable"})
    assert reads == 1 and {gzip.decompress(body) for body in bodies} == {SCRIPT}


def test_a_script_that_may_change_or_sets_a_cookie_is_not_kept(run):
    assert visit_together(run, "/a.js", {}) == ([SCRIPT] * 20, 20)
    assert visit_together(run, "/a.js", {"Cache-Control": "immutable", "Set-Cookie": "a=1"})[1] == 20
