"""Links: whatever they hold, the page works and says what it could not use."""

import json
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from mq_ui import catalog, server
from mq_ui.controls.basic import Slider
from mq_ui.messages import handle, message
from mq_ui.server.visit import Visit
from mq_ui.state import controls_of, open_link

BAD_TEXTS = [
    "",
    "text",
    "-1",
    "NaN",
    "inf",
    "1e308",
    "9" * 5000,
    "x" * 100_000,
    "<script>",
    "0;0,0",
    "rates:\x00",
]
MM1 = "queues?lesson=mm1"


def test_any_value_gives_a_working_page(entry, capsys):
    for key, control in controls_of(entry).items():
        for text in BAD_TEXTS:
            if is_refused(control, text) and text != BAD_TEXTS[1]:
                continue  # These all take the same way through open_link; one stands for them.
            state = open_link(entry, {key: text})
            assert message(state, {}) and not state.errors
            # The list of symbols follows the model, not the link.
            assert state.notices or state.texts[key] == text or key == "symbols", (key, text)
    assert not capsys.readouterr().err


def is_refused(control, text):
    try:
        control.read(text)
    except ValueError:
        return True
    return False


@pytest.mark.parametrize("text", BAD_TEXTS, ids=lambda text: repr(text[:8]))
def test_a_bad_number_gets_a_short_notice_and_the_default_while_the_rest_is_kept(text):
    entry = catalog.course()[MM1]
    for control in (c for c in controls_of(entry).values() if isinstance(c, Slider) and c.key != "service"):
        state = open_link(entry, {control.key: text, "service": "2"})
        (notice,) = state.notices
        assert control.label in notice and len(notice) < 250
        assert getattr(state.values, control.key) == control.default and state.values.service == 2


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ({"lesson": ["nope"]}, "no lesson called “nope”"),
        ({"lesson": [""]}, "no lesson called"),
        ({"arrival": ["0.1", "0.2"]}, "more than once"),
        ({"v": ["99"]}, "version"),
        ({"colour": ["red"]}, "no setting called colour"),
    ],
)
def test_an_odd_link_gets_a_notice(link, words):
    state = Visit().follow("queues", link)
    assert state.entry.link == MM1 and words in " ".join(state.notices)


def test_a_chain_that_is_no_chain_is_replaced_and_the_cause_named():
    state = open_link(
        catalog.course()["ctmc?lesson=jump-chain"], {"chain": "rates:a,0,-1;b,1,0", "seed": "5"}
    )
    assert "negative" in state.notices[0] and len(state.values.chain.states) == 3 and state.values.seed == 5


def test_a_model_that_fails_as_a_whole_gets_one_notice_that_blames_no_control():
    entry = catalog.course()["solve?lesson=birth-death"]
    (notice,) = open_link(entry, {"birth": "3, -1", "death": "zz("}).notices
    cause, replaced = notice.split(" Replaced by the default: ")
    assert cause.startswith("The link's model could not be used.") and "negative" in cause
    assert all(controls_of(entry)[key].label in replaced for key in ("birth", "death"))


def test_a_fault_that_a_default_brings_is_not_laid_on_the_link_as_it_came():
    link = {"variables": "too short", "events": "arrival,busy + 1,1,busy < 3"}
    first, second = open_link(catalog.course()["solve?lesson=rules"], link).notices
    assert "“Variables”" in first and second.startswith("What was left") and second.endswith("“Events”.")


def test_a_request_that_arrives_by_both_ways_is_carried_out_once():
    visit = Visit()
    visit.follow("queues", {})
    for _ in range(2):
        visit.apply({"id": "a", "lesson": MM1, "action": {"kind": "resample"}})
    visit.apply({"id": "b", "lesson": "queues?lesson=little", "action": {"kind": "resample"}})
    assert visit.state.values.seed == 2


def test_a_changed_chain_follows_the_visitor_until_it_is_reset():
    visit, chain = Visit(), "rates:a,0,1;b,2,0"
    visit.follow("ctmc", {"lesson": ["jump-chain"], "chain": [chain]})
    visit.follow("queues", {})
    assert visit.follow("ctmc", {"lesson": ["classes"]}).texts["chain"] == chain
    visit.state, _ = handle(visit.state, {"action": {"kind": "reset"}})
    assert len(visit.follow("ctmc", {"lesson": ["jump-chain"]}).values.chain.states) == 3


def test_the_lesson_runs_in_streamlit(entry):
    def lesson_page(page):
        import streamlit as st

        from mq_ui import catalog
        from mq_ui.shell.lesson_page import show_page

        pages = {p.path: st.Page(lambda: None, title=p.title, url_path=p.path) for p in catalog.pages()}
        st.navigation(list(pages.values()))
        show_page(page, pages)

    app = AppTest.from_function(lesson_page, args=[entry.page], default_timeout=60)
    app.query_params["lesson"] = entry.name
    app.run()
    assert not app.exception and app.title[0].value == entry.lesson.title
    (workbench,) = app.get("bidi_component")
    content = json.loads(workbench.proto.bytes)
    assert content["lesson"] == entry.link and content["panels"] and not content["errors"]


def test_the_shell_opens_on_the_home_page():
    app = AppTest.from_file(str(server.SHELL), default_timeout=60).run()
    assert not app.exception
    (home,) = app.get("bidi_component")
    pictures = [page["picture"] for page in json.loads(home.proto.bytes)["pages"]]
    assert len(set(pictures)) == len(catalog.pages()) and all("<path" in picture for picture in pictures)


def test_new_sample_is_offered_only_where_something_is_random(lesson):
    assert json.loads(message(lesson(MM1), {}))["random"]
    assert not json.loads(message(lesson("reversibility?lesson=truncation"), {}))["random"]


def test_a_screen_that_cannot_be_drawn_leaves_the_last_one_and_a_notice(capsys):
    visit = Visit()
    good = visit.follow("queues", {"arrival": ["0.5"]})
    visit.message()
    visit.state = replace(good, screen=replace(good.screen, panels=[None]))
    content = json.loads(visit.message())
    assert "busy 50%" in content["sentence"] and "could not work" in content["notices"][0]
    assert "could not be drawn" in capsys.readouterr().err


def test_an_action_that_fails_leaves_the_lesson_and_a_notice(capsys):
    visit = Visit()
    good = visit.follow("queues", {"arrival": ["0.5"]})
    visit.state = replace(good, screen=replace(good.screen, matrices={"Q": None}))
    visit.apply({"id": "1", "lesson": MM1, "action": {"kind": "latex"}})
    content = json.loads(visit.message())
    assert "busy 50%" in content["sentence"] and content["answers"] == "1"
    assert "did not work" in content["notices"][0] and "failed on" in capsys.readouterr().err
