"""What must hold for each lesson, in every preset and view and at both ends of every control."""

import itertools
import json
import math
import pickle
import re
from dataclasses import replace
from functools import lru_cache
from urllib.parse import parse_qsl

import numpy as np
import pytest

import mq_core as mq
from benchmarks.harness import ROOT
from mq_ui.controls.basic import Slider, Views
from mq_ui.controls.chain_editor import ChainEditor, from_rates
from mq_ui.exports.python_script import full_script
from mq_ui.figures.charts import Chart
from mq_ui.figures.result_tables import Sheet
from mq_ui.messages import message
from mq_ui.state import open_link, reset, with_preset, with_settings

pytestmark = pytest.mark.filterwarnings("error")

AWKWARD_CHAINS = {
    "one state": from_rates([[0]]),
    "no moves": from_rates(np.zeros((2, 2))),
    "absorbing": from_rates([[0, 1, 0], [1, 0, 2], [0, 0, 0]]),
    "starts absorbed": from_rates([[0, 0], [1, 0]]),
    "two closed classes": from_rates([[0, 1, 0, 1], [0, 0, 2, 0], [0, 3, 0, 0], [0, 0, 0, 0]]),
    "stiff": from_rates([[0, 1e6, 0], [1e6, 0, 1e-3], [0, 1e-3, 0]]),
    "very slow": from_rates([[0, 1e-9], [3e-9, 0]]),
    "marked-up names": from_rates([[0, 1, 0], [0, 0, 2], [3, 1, 0]], ["<b>x</b>", "$a_1$ }\\", "=Café;1,"]),
    "symbols": "rates:a,0,2λ,0;b,μ(1-p),0,\\lambda p;c,0,2μ,0",
    "thirty states": from_rates(np.random.default_rng(0).integers(0, 4, (30, 30))),
}


def in_each_view(state):
    switch = [c for c in state.entry.lesson.controls if isinstance(c, Views)]
    return [with_settings(state, {"view": view}) for view in switch[0].options] if switch else [state]


@lru_cache(maxsize=1)
def starting_points(entry):
    start = open_link(entry, {})
    presets = [with_preset(start, name) for name in entry.lesson.presets]
    states = [state for preset in (start, *presets) for state in in_each_view(preset)]
    return list({tuple(state.texts.items()): state for state in states}.values())


def visible_controls(state):
    return [c for c in state.entry.lesson.controls if not c.when or c.when(state.values)]


def check(state, film=False):
    where = state.entry.link + "".join(f"&{key}={text:.80}" for key, text in state.texts.items())
    assert not state.errors, where
    screen = state.screen
    drawn = [panel for panel in screen.panels if not isinstance(panel, Sheet)]
    assert 1 <= len(drawn) <= 3 and all(panel.alt for panel in drawn), where
    for chart in (panel for panel in drawn if isinstance(panel, Chart)):
        for axis in (chart.x, chart.y):
            assert axis.name and math.isfinite(axis.high - axis.low) and axis.low != axis.high, where
        for trace in chart.traces:
            assert len(trace["x"]) <= 6000 and (len(trace["x"]) == len(trace["y"]) or "z" in trace), where
            # NaN in both coordinates lifts the pen; NaN in y alone is a failed computation.
            assert "z" in trace or np.array_equal(np.isnan(trace["x"]), np.isnan(trace["y"])), where
    content = json.loads(message(state, {}), object_hook=lambda part: None if "bdata" in part else part)
    words = [screen.sentence, screen.working, *screen.formula, content["panels"]]
    text = json.dumps(words)
    # A pattern that starts with its letters is found far sooner than one that starts with \b.
    assert not any(re.search(rf"{sign}\b(?<!\w{sign})", text) for sign in ("nan", "inf", "None")), where
    assert screen.sentence and screen.formula and screen.numbers, where
    assert not any(np.isnan(np.asarray(value, float)).any() for value in screen.numbers.values()), where
    in_view = [c for c in content["controls"] if not c["folded"] and c["kind"] not in ("views", "table")]
    in_view = [c for c in in_view if c["kind"] not in ("symbols", "questions")]
    assert len(in_view) <= (6 if state.entry.page == "solve" else 5), where
    if film and screen.film:
        check_film(pickle.dumps(screen.film()))


@lru_cache(maxsize=64)
def check_film(film):
    """Most of a lesson's settings leave its film as it was."""
    json.dumps(pickle.loads(film), allow_nan=False)


def test_every_preset_and_view(entry):
    assert len(entry.lesson.presets) >= 2
    for state in starting_points(entry):
        check(state, film=True)
        assert not state.notices
        for settings in state.screen.offers.values():
            check(with_settings(state, settings))


def test_no_exact_value_keeps_missing_its_simulation(entry):
    """A right value misses in one run in twenty, so a row is run again only for as long as it keeps missing."""
    for state in starting_points(entry):
        suspects = misses(state)
        for seed in range(2, 7):
            suspects = suspects and suspects & misses(with_settings(state, {"seed": seed}))
        assert not suspects, state.query


def misses(state):
    tables = [p for p in state.screen.panels if {"Exact", "95% interval"} <= set(getattr(p, "header", ()))]
    return {row[0] for table in tables for row in table.rows if row[-1] == "misses"}


@pytest.mark.afresh
def test_the_sweep_sees_an_exact_value_that_is_wrong(lesson, monkeypatch):
    metrics = mq.Queue.metrics
    monkeypatch.setattr(mq.Queue, "metrics", lambda queue: replace(metrics(queue), mean_wait=9))
    with pytest.raises(AssertionError):
        test_no_exact_value_keeps_missing_its_simulation(
            replace(lesson("queues?lesson=mm1").entry, label="Wrong")
        )


def test_both_ends_of_every_control(entry):
    tried = set()
    for state in starting_points(entry):
        for control in visible_controls(state):
            place = (control.key, state.texts.get("view"))
            # Each control in each view, and the main slider in every preset as well.
            is_main = control is next((c for c in entry.lesson.controls if isinstance(c, Slider)), None)
            if not isinstance(control, Views) and (is_main or place not in tried):
                tried.add(place)
                for value in control.extremes(state.values):
                    check(with_settings(state, {control.key: value}), film=True)


def test_all_sliders_at_their_ends_together(entry):
    rng = np.random.default_rng(0)
    for state in in_each_view(open_link(entry, {})):
        sliders = [c for c in visible_controls(state) if isinstance(c, Slider)]
        for ends in ([0] * len(sliders), [1] * len(sliders), *rng.integers(2, size=(2, len(sliders)))):
            check(
                with_settings(
                    state, {c.key: (c.low, c.high)[end] for c, end in zip(sliders, ends, strict=True)}
                )
            )


def test_the_first_slider_changes_a_chart(entry):
    state = open_link(entry, {})
    if entry.page == "solve":
        return  # Its sliders live in the browser, and tests/browser/test_solve.py moves them.
    slider = next(c for c in visible_controls(state) if isinstance(c, Slider) and not c.folded)
    stops = slider.describe("", state.values).get("stops") or np.arange(
        slider.low, slider.high + 1e-9, slider.step
    )
    place = int(np.argmin(np.abs(np.array(stops) - slider.default)))
    pictures = []
    for value in stops[place : place + 4]:
        panels = with_settings(state, {slider.key: round(value, 10)}).screen.panels
        pictures.append([panel.describe()["data"] for panel in panels if isinstance(panel, Chart)])
    assert len(pictures) == 4 and all(one != other for one, other in itertools.pairwise(pictures))


def test_any_chain_can_be_shown(entry):
    for state in in_each_view(open_link(entry, {})):
        for editor in (c for c in visible_controls(state) if isinstance(c, ChainEditor)):
            for text in AWKWARD_CHAINS.values():
                if text.count(";") < editor.most:
                    check(with_settings(state, {editor.key: text}), film=True)


@pytest.mark.afresh
def test_the_link_reproduces_the_view(entry):
    for state in starting_points(entry)[::2]:
        reopened = open_link(entry, dict(parse_qsl(state.query, keep_blank_values=True)))
        assert message(reopened, {}) == message(state, {})


def test_the_script_gives_the_lessons_numbers(entry, capsys):
    for state in starting_points(entry):
        script, names = full_script(state.screen), {}
        exec(script, names)
        for name, value in state.screen.numbers.items():
            np.testing.assert_allclose(names[name], value, rtol=1e-9, atol=1e-13, err_msg=script)
        assert capsys.readouterr().out.count(" = ") >= len(state.screen.numbers)


def test_only_the_marked_prediction_holds(entry):
    prediction = entry.lesson.prediction
    if entry.page == "solve":
        assert prediction is None
        return
    state = reset(open_link(entry, {}), prediction.experiment)
    check(state)
    holding = [index for index, answer in enumerate(prediction.answers) if answer.holds(state.screen.numbers)]
    assert holding == [prediction.correct]
    assert len(prediction.answers) >= 3 and prediction.experiment


def test_the_folder_has_the_usual_names(entry):
    folder = ROOT / "pages" / f"{entry.page}/{entry.name}".replace("-", "_")
    usual = {"lesson", "figures", "words", "views", "examples", "controls", "practice"}
    assert {file.stem for file in folder.glob("*.py")} <= usual
    # Below an __init__.py, the check on imports would not see the folders that have none.
    assert not any((parent / "__init__.py").exists() for parent in folder.parents[:2])
