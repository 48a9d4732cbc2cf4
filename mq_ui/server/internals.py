"""All that leans on Streamlit's undocumented parts, on the server's side; `static/host.js` has the browser's.

Each use does without if Streamlit changes. docs/architecture.md says what is lost.
"""

import base64
import gc
import re
import socket
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from .modules import with_imports

LONGEST_REQUEST = 2_200_000  # Browsers stop at addresses of 2 MB.
_STATIC = Path(st.__file__).parent / "static"
_CHANGED = (ImportError, AttributeError, TypeError)

# Streamlit's own elements, made compact. A rule that stops matching leaves the stock look.
STYLE = """
[data-testid="stMainBlockContainer"] { padding: 3.4rem 1.5rem 3rem; max-width: 1700px; }
[data-testid="stMainBlockContainer"] > [data-testid="stVerticalBlock"] { gap: 0.4rem; }
[data-testid="stHeader"] { height: 3.1rem; min-height: 3.1rem; }
[data-testid="stMain"] [data-testid="stMarkdownContainer"] { margin-bottom: 0; }
[data-testid="stMain"] [data-testid="stMarkdownContainer"] > p:last-child { margin-bottom: 0; }
body.mq-present [data-testid="stHeader"] { display: none; }
body.mq-present [data-testid="stMainBlockContainer"] { padding: 0.6rem 1.2rem 0; max-width: none; }
@media (max-width: 760px) { [data-testid="stMainBlockContainer"] { padding: 3.4rem 0.7rem 2rem; } }
/* Without the second websocket, each step of a drag is a run, which must not dim the page. */
[data-stale="true"] { opacity: 1 !important; transition: none !important; }
"""


@cache
def katex_module() -> str | None:
    """Where Streamlit serves its rehype-katex plug-in, whose style sheet and fonts are on the page already."""
    return next((file.relative_to(_STATIC).as_posix() for file in _STATIC.rglob("rehype-katex.*.js")), None)


def katex_sources() -> dict[str, str]:
    """For a saved page: that plug-in, and then the modules that it imports, by name. Empty unless they are few."""
    module = katex_module()
    if not (module and ".katex" in font_style()):
        return {}
    with suppress(OSError):
        sources = with_imports((_STATIC / module).parent, Path(module).name)
        if sum(map(len, sources.values())) < 1_000_000:
            return sources
    return {}


@cache
def font_style() -> str:
    """For a saved page: KaTeX's style sheet and the page's typeface, with the fonts inside."""
    for sheet in _STATIC.rglob("*.css"):
        if ".katex" in (rules := sheet.read_text("utf-8")):
            for face in re.findall(r"@font-face\s*{[^}]*}", rules):
                if not re.search("KaTeX|SourceSans.*Upright", face):
                    rules = rules.replace(face, "")
            with suppress(OSError):
                for address in set(re.findall(r"url\(([^):]+\.woff2)\)", rules)):
                    font = base64.b64encode((sheet.parent / address).read_bytes()).decode()
                    rules = rules.replace(f"url({address})", f"url(data:font/woff2;base64,{font})")
                return rules
    return ""


def tune_the_listener() -> None:
    """Adjust the socket and the web server's settings, which Streamlit makes and does not hand out."""
    port = st.get_option("server.port")
    for found in gc.get_objects():
        if type(found).__module__ == "uvicorn.config" and type(found).__name__ == "Config":
            # An overlong link then gets a page with a notice instead of a bare "400".
            found.h11_max_incomplete_event_size = LONGEST_REQUEST
        elif type(found) is socket.socket and found.family in (socket.AF_INET, socket.AF_INET6):
            # A run is several small messages; without this the later ones wait 40 ms for the
            # browser to acknowledge the first. Each connection inherits it.
            with suppress(OSError):
                if found.getsockname()[1] == port:
                    found.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def keep_uploads_in_memory() -> None:
    """Otherwise a file over 1 MB goes to disk. Streamlit limits its size."""
    with suppress(*_CHANGED):
        from starlette.formparsers import MultiPartParser

        MultiPartParser.spool_max_size = 0


def forget_upload(file_id: str) -> None:
    """Otherwise the file stays until its visitor leaves."""
    with suppress(*_CHANGED):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context: Any = get_script_run_ctx()
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)


def forget_departed_visitors() -> int:
    """Drop the sessions whose time to reconnect has passed, with their uploads, and count them.

    Streamlit does so only when the next visitor leaves.
    """
    with suppress(*_CHANGED):
        from streamlit.runtime import Runtime

        manager: Any = Runtime.instance()._session_mgr
        with manager._storage_lock:
            expired = manager._session_storage._cache.expire()
        for _, departed in expired:
            departed.session.shutdown()
            # Streamlit holds on to the last session it served, until it serves another.
            departed.session.session_state.clear()
        return len(expired)
    return 0
