"""The rules tab: its examples against their textbook answers, limits, pasting, and the way to other lessons."""

import itertools
import json
import math
import time
from urllib.parse import parse_qsl

import numpy as np
import pytest

import mq_core as mq
from mq_ui import catalog
from mq_ui.exports.model_files import save_model
from mq_ui.messages import handle, message
from mq_ui.state import open_link, with_edits, with_preset, with_settings

TAB = "solve?lesson=rules"


def paste(state, text, **symbols):
    state, reply = handle(state, {"action": {"kind": "import", "key": "events", "text": text}})
    assert not reply["imported"].get("failed"), reply
    return with_settings(state, {"symbols": state.values.symbols | symbols}) if symbols else state


def offer(state, name):
    return handle(state, {"action": {"kind": "offer", "name": name}})[0]


@pytest.mark.parametrize(
    ("example", "answer"),
    [
        ("Two-chair shop with blocking", 52 / 73),
        # The M/M/1 retrial queue: ρ²/(1 − ρ) + λρ/(θ(1 − ρ)).
        ("Callers who try again", 0.36 / 0.4 + 0.36 / 0.2),
        ("Impatient customers", 1 - mq.BirthDeath("4", "min(n, 3) + 0.5*max(n - 3, 0)").stationary(2).sum()),
        # Breakdowns: (λ + λαμ/(α + β)²) / (μβ/(α + β) − λ).
        ("A server that breaks down", (1 + 0.2 / 0.36) / (2 * 0.5 / 0.6 - 1)),
        ("A rook on a chessboard", 64),
    ],
)
def test_an_example_has_its_known_answer(lesson, example, answer):
    assert with_preset(lesson(TAB), example).screen.numbers["answer_1"] == pytest.approx(answer, rel=1e-9)


def test_an_endless_chain_is_offered_a_limit_and_then_told_its_effect(lesson):
    state = paste(lesson(TAB), "n → n + 1 at rate λ\nn → n − 1 at rate μ\nλ = 0.9")
    assert state.screen.broken and state.screen.sentence.startswith("n can grow")
    cut = offer(state, "Stop n at 20")
    blocked = mq.Queue(0.9, 1, capacity=20).stationary(20)[-1]
    assert f"n is at its limit of 20 for {100 * blocked:.3g}% of the time" in cut.screen.sentence
    assert offer(cut, "Widen it to 40").screen.numbers["states"] == 41


def test_every_variable_that_grows_is_offered_its_limit(lesson):
    state = paste(lesson(TAB), "(a,b,up) → (a+1,b,up) at 1\n(a,b,up) → (a-1,b+1,1-up) at 2\nb → b-1 at 3")
    (name, *_) = state.screen.offers
    assert not offer(state, name).screen.broken and "up" not in name


def test_a_variable_that_falls_for_ever_is_stopped_at_zero(lesson):
    state = lesson(
        TAB, variables=[["n", "3", "", ""]], events=[["fall", "n - 1", "1", ""]], questions="E[T(n = 0)]"
    )
    assert offer(state, "Stop n at 0").screen.numbers["answer_1"] == pytest.approx(3)


def test_a_cut_below_zero_is_reported_too(lesson):
    state = paste(lesson(TAB), "x → x + 1 at rate 1\nx → x − 1 at rate 2\n-5 ≤ x ≤ 5")
    assert f"x is at its limit of −5 for {100 * 1024 / 2047:.3g}% of the time" in state.screen.sentence
    assert offer(state, "Widen it to -10").screen.numbers["states"] == 16


def test_a_limit_met_only_on_the_way_is_not_called_harmless(lesson):
    state = paste(lesson(TAB), "n → n + 1 at rate 2n\nn → n − 1 at rate n\nn = 1, n ≤ 10")
    assert f"reaches its limit of 10 on {100 * 0.5 / (1 - 0.5**10):.3g}% of paths" in state.screen.sentence


def test_a_fault_names_its_event_and_state_and_the_work_stays(lesson):
    state = paste(lesson(TAB), "joins: n → n + 1 at rate K − n\nn → n − 1 at rate 1\nK = 2")
    bad = with_edits(state, {"symbols": [["K", "2.5"]]})
    assert "rule “joins” is -0.5 at n = 3" in bad.errors["symbols"]
    assert bad.texts["events"] == state.texts["events"]


def test_a_model_past_the_limit_of_the_page_is_refused(lesson):
    state = lesson(TAB, variables=[["n", "0", "0", "1000000"]], events=[["up", "n + 1", "1", ""]])
    assert "more than 10,000 states" in "".join(state.errors.values())


def test_a_renamed_variable_is_renamed_in_the_events_and_questions(lesson):
    state = with_edits(lesson(TAB), {"variables": [["first", "0", "0", ""], ["b", "0", "0", ""]]})
    assert not state.errors and state.screen.numbers["answer_1"] == pytest.approx(52 / 73)


def test_saved_rules_open_with_their_values(lesson):
    flu = with_preset(lesson(TAB), "An epidemic")
    opened = paste(lesson(TAB), save_model(flu))
    assert opened.screen.numbers["means"] == pytest.approx(flu.screen.numbers["means"])


@pytest.mark.parametrize(
    "text",
    [
        "n → n + 1 at rate (N − n)λ\nn → n − 1 at rate μ min(n, c) + θ/(n + θ)\nn → 0 at rate 2 − p/3\n"
        "N = 4, c = 2, n = 2",
        "(a,b) → (1-a,b) at rate speed*(1 + b)\n(a,b) → (a,1-b) at rate exp(β*a) + μ/(2*ν) + 2*(-ν + 9)\n"
        "speed = 3, μ = 2, ν = 5",
    ],
)
def test_a_small_chain_opens_unchanged_in_other_lessons(lesson, text):
    state = paste(lesson(TAB), text)
    links = json.loads(message(state, {}))["links"]
    assert len(links) == 3
    for _, address in links:
        name, _, query = address.partition("&")
        opened = open_link(catalog.course()[name], dict(parse_qsl(query, keep_blank_values=True)))
        assert not opened.notices and "mu" in opened.values.symbols
        assert opened.values.chain.generator == pytest.approx(state.screen.matrices["Q"])
        assert all(
            getattr(opened.values, c.key) == c.neutral
            for c in opened.entry.lesson.controls
            if c.neutral is not None
        )


def test_the_film_of_a_large_chain_follows_one_variable(lesson):
    film = with_preset(lesson(TAB), "Callers who try again").screen.film()
    stays = np.diff(film["times"], append=film["horizon"])
    shares = np.bincount(film["states"], stays, len(film["law"])) / film["horizon"]
    assert film["quantity"] == "orbit" and math.isclose(sum(film["law"]), 1, abs_tol=0.01)
    assert shares[: len(film["law"])] == pytest.approx(film["law"], abs=0.08)


@pytest.mark.afresh
def test_questions_stop_once_a_request_has_had_its_time(lesson, monkeypatch):
    ticks = itertools.count(step=3)
    monkeypatch.setattr(time, "thread_time", lambda: next(ticks))
    first, second = lesson(TAB).screen.panels[-1].solutions
    assert first.value == pytest.approx(52 / 73) and "long enough" in second.words
