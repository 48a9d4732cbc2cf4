from mq_ui.state import SEED, SWITCHES, reset, with_texts


def test_no_lesson_takes_the_key_of_a_switch(entry):
    assert not {control.key for control in entry.lesson.controls} & {c.key for c in (SEED, *SWITCHES)}


def test_the_enlarged_panel_is_in_the_link_only_while_it_is_on(lesson):
    state = lesson("queues?lesson=mm1")
    assert "enlarged" not in state.query
    enlarged = with_texts(state, {"enlarged": "2"})
    assert "&enlarged=2&" in enlarged.query and "&enlarged=2&" in reset(enlarged).query


def test_presenting_or_enlarging_solves_nothing_again(lesson):
    state = lesson("queues?lesson=mm1", arrival=0.5)
    shown = with_texts(state, {"present": "1", "enlarged": "2"})
    assert shown.screen is state.screen and shown.values.present and "present=1&enlarged=2" in shown.query
    assert shown.values.uses_seed and not state.values.present
    assert "enlarged" in with_texts(state, {"enlarged": "x"}).errors
    assert not with_texts(with_texts(state, {"arrival": "x"}), {"arrival": "0.5"}).errors
    assert with_texts(shown, {"arrival": "0.6"}).screen is not state.screen
