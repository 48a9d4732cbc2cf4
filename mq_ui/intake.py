"""The box in which a log is uploaded or pasted."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from mq_core import ModelError

from .housekeeping import release_memory
from .state import open_link
from .text import markdown_label
from .uploads import Upload
from .visit import Visit

_LARGE_BYTES = 1_000_000
_large_read = threading.Lock()


def show_intake(visit: Visit, control: Upload) -> None:
    """Read a pasted or uploaded log when it arrives, and only then."""
    assert visit.state
    file_key, text_key = (f"{visit.state.entry.link}:{control.key}:{way}" for way in ("file", "text"))
    with st.container(key="intake"), st.expander(control.label, icon=":material/upload:"):
        left, right = st.columns(2)
        file = left.file_uploader("Upload a file: CSV, TSV, text or xlsx", key=file_key)
        text = right.text_area("Or paste the rows", key=text_key, placeholder=control.help)
    # One place for the spinner and the error alike, so that the workbench below is never moved and rebuilt.
    slot = st.empty()
    source = file.getvalue() if file else text if text.strip() else None
    identity = file_key, file.file_id if file else hash(text)
    was_dropped = source and control.key not in visit.state.uploads and not visit.upload_error
    if identity != visit.upload_source or was_dropped:
        visit.upload_source, visit.upload_error = identity, ""
        try:
            with slot, st.spinner("Reading your data…"):
                _use_upload(visit, control, source)
        except ModelError as error:
            visit.upload_error = str(error)
    if visit.upload_error:
        slot.error(markdown_label(visit.upload_error))


def _use_upload(visit: Visit, control: Upload, source: bytes | str | None) -> None:
    state = visit.state
    assert state
    if source is not None or control.key in state.uploads:
        kept = {key: text for key, text in state.good_texts.items() if key not in control.resets}
        with _room_for(source):
            uploads = {} if source is None else {control.key: control.reader(source)}
            visit.state = open_link(state.entry, kept, uploads)


@contextmanager
def _room_for(source: bytes | str | None) -> Iterator[None]:
    """Large logs take turns, which bounds memory, and are read with the garbage collector off.

    It would walk their million rows again and again, and every visitor would wait each time.
    """
    if len(source or "") < _LARGE_BYTES:
        yield
        return
    with _large_read:
        gc.disable()
        try:
            yield
        finally:
            gc.enable()
            release_memory()
