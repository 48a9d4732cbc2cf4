"""A lesson in Streamlit: the live workbench, with its formula and the words around it."""

import os
from collections.abc import Mapping
from typing import Any

import streamlit as st

from mq_core import ModelError

from .assets import katex_module, loader_script
from .catalog import Entry, course, lessons_of
from .cli import PUBLIC_ADDRESS_SETTING
from .messages import handle, message
from .palette import DARK
from .state import open_link
from .text import markdown_label
from .uploads import Upload
from .visit import Visit, current_visit

_WORKBENCH = "workbench"


def show_page(page: str, pages: Mapping[str, Any]) -> None:
    """The lesson that the link names. `pages` holds each page's `st.Page` by path."""
    visit = current_visit()
    entry = visit.follow(page, _link()).entry
    lesson = entry.lesson
    st.set_page_config(page_title=f"{entry.label} · MQ Lab")
    with st.container(horizontal=True, gap="xsmall", key="lessons"):
        for other in lessons_of(page):
            _lesson_link(other, pages, f"**{other.label}**" if other is entry else other.label)
    with st.container(key="heading", gap=None):
        st.title(lesson.title, anchor=False)
        st.markdown(lesson.lead)
    for control in lesson.controls:
        if isinstance(control, Upload):
            _intake(visit, control)
    _live(st.components.v2.component("mq_workbench", js=loader_script(), isolate_styles=False))
    with st.container(key="study"):
        with st.expander("Why it is true"):
            st.markdown(lesson.why)
        _neighbours(entry, pages)


@st.fragment
def _live(workbench: Any) -> None:
    """All that a moved control redraws."""
    visit = current_visit()
    assert visit.state
    visit.seen_link = visit.state.entry.page, _link()
    screen = visit.state.screen
    extras = {
        "visit": visit.name,
        "answers": visit.answered,
        "dark": DARK,
        "katex": katex_module(),
        "address": os.environ.get(PUBLIC_ADDRESS_SETTING),
    }
    workbench(key=_WORKBENCH, data=message(visit.state, visit.reply | extras), on_request_change=_on_request)
    visit.reply = {}
    if not katex_module():
        st.markdown(r" $\quad$ ".join(rf"$\displaystyle {piece}$" for piece in screen.formula))


def _on_request() -> None:
    visit, request = current_visit(), st.session_state[_WORKBENCH].get("request")
    if visit.state and request and request.get("lesson") == visit.state.entry.link:
        visit.state, visit.reply = handle(visit.state, request)
        visit.answered = request["id"]


def _intake(visit: Visit, control: Upload) -> None:
    """Read a pasted or uploaded log when it arrives, and only then."""
    assert visit.state
    file_key, text_key = (f"{visit.state.entry.link}:{control.key}:{way}" for way in ("file", "text"))
    with st.container(key="intake"), st.expander(control.label, icon=":material/upload:"):
        left, right = st.columns(2)
        file = left.file_uploader("Upload a file: CSV, TSV, text or xlsx", key=file_key)
        text = right.text_area("Or paste the rows", key=text_key, placeholder=control.help)
    identity = (file_key, file.file_id if file else hash(text.strip()))
    is_missing = (file or text.strip()) and control.key not in visit.state.uploads
    if identity != st.session_state.get("intake_source") or (
        is_missing and not st.session_state["intake_error"]
    ):
        st.session_state["intake_source"], st.session_state["intake_error"] = identity, ""
        try:
            with st.spinner("Reading your data…"):
                _use_upload(visit, control, file.getvalue() if file else text if text.strip() else None)
        except ModelError as error:
            st.session_state["intake_error"] = str(error)
    # Always one element here, so that the workbench below keeps its place and is not rebuilt.
    slot = st.empty()
    if st.session_state["intake_error"]:
        slot.error(markdown_label(st.session_state["intake_error"]))


def _use_upload(visit: Visit, control: Upload, source: bytes | str | None) -> None:
    state = visit.state
    assert state
    if source is not None or control.key in state.uploads:
        uploads = {} if source is None else {control.key: control.reader(source)}
        kept = {key: text for key, text in state.good_texts.items() if key not in control.resets}
        visit.state = open_link(state.entry, kept, uploads)


def _neighbours(entry: Entry, pages: Mapping[str, Any]) -> None:
    entries = list(course().values())
    place = entries.index(entry)
    with st.container(horizontal=True, horizontal_alignment="distribute", key="neighbours"):
        if place:
            _lesson_link(entries[place - 1], pages, f"← Before: {entries[place - 1].lesson.title}")
        if place + 1 < len(entries):
            _lesson_link(entries[place + 1], pages, f"Next: {entries[place + 1].lesson.title} →")


def _lesson_link(entry: Entry, pages: Mapping[str, Any], label: str) -> None:
    st.page_link(pages[entry.page], label=label, query_params={"lesson": entry.name})


def _link() -> dict[str, list[str]]:
    return {key: st.query_params.get_all(key) for key in st.query_params}
