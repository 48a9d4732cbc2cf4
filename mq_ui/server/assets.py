"""The files the browser needs, all served by the app itself."""

import hashlib
from functools import cache
from importlib import resources

from starlette.requests import Request
from starlette.responses import Response

from .internals import STYLE
from .modules import with_imports

_STATIC = resources.files("mq_ui") / "static"


@cache
def style_sheet() -> str:
    sheets = sorted((file for file in _STATIC.iterdir() if file.name.endswith(".css")), key=lambda f: f.name)
    return "\n".join([STYLE, *(sheet.read_text("utf-8") for sheet in sheets)])


@cache
def icon() -> str:
    return (_STATIC / "icon.svg").read_text("utf-8")


@cache
def scripts() -> dict[str, bytes]:
    own = {file.name: file.read_bytes() for file in _STATIC.iterdir() if file.name.endswith(".js")}
    plotly = resources.files("plotly") / "package_data" / "plotly.min.js"
    return own | {"plotly.min.js": plotly.read_bytes()}


@cache
def version() -> str:
    """Part of each script's address, so that browsers may keep the scripts for good."""
    return hashlib.sha256(b"".join(content for _, content in sorted(scripts().items()))).hexdigest()[:12]


def imported_by(entry: str) -> dict[str, str]:
    return with_imports(_STATIC, entry)


@cache
def preloads() -> str:
    """A `Link` header for what every lesson needs. It ranks behind Streamlit's own scripts."""
    kinds = {"plotly.min.js": "preload; as=script"} | dict.fromkeys(imported_by("main.js"), "modulepreload")
    return ", ".join(
        f"<mq-static/{version()}/{name}>; rel={kind}; fetchpriority=low" for name, kind in kinds.items()
    )


@cache
def loader_script(entry: str) -> str:
    """Streamlit sends a component's script with every update, so it holds only this stub."""
    return scripts()["loader.js"].decode().replace("VERSION", version()).replace("ENTRY", entry)


async def serve_script(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in scripts():
        return Response(status_code=404)
    return Response(
        scripts()[name], 200, {"Cache-Control": "public, max-age=31536000, immutable"}, "text/javascript"
    )
