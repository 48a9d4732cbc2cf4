"""The tabs without a browser. problems.json has textbook models with their published answers."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

import mq_core as mq
from mq_ui.messages import handle, message
from mq_ui.state import with_edits, with_settings

PROBLEMS = json.loads(Path(__file__).with_name("problems.json").read_text("utf-8"))


@pytest.fixture
def tab(lesson):
    return lambda name, **settings: lesson(f"solve?lesson={name}", **settings)


def answers(state):
    assert not state.errors
    return [solution.value for solution in state.screen.panels[-1].solutions]


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem["name"])
def test_a_textbook_problem_is_answered_on_screen(tab, problem):
    state = tab(problem["tab"], **problem["typed"])
    shown = [state.screen.sentence, *(p.describe() for p in state.screen.panels if hasattr(p, "rows"))]
    words = {word.rstrip(".") for word in re.split(r"""[\s'",\[\]]+""", str(shown))}
    assert not state.errors and set(problem["shown"]) <= words


def test_a_failing_line_says_why_and_the_others_answer(tab):
    state = tab("queue", questions="(a) L\nP(X > )\n\nW in minutes = ?")
    assert answers(state) == [pytest.approx(2), None, pytest.approx(12)]
    assert "character 7" in state.screen.panels[-1].solutions[1].words
    assert [name for name in state.screen.numbers if "answer" in name] == ["answer_1", "answer_3"]


@pytest.mark.parametrize("line", ["P(wait > 0)", "Pw", "2W", "W_q", "fewest servers with Wq <= 1 min"])
def test_a_wait_is_said_to_be_that_of_the_admitted(tab, line):
    wait, length = tab("queue", capacity=3, questions=[line, "L"]).screen.panels[-1].solutions
    assert "admitted" in wait.words and "admitted" not in length.words
    assert "admitted" not in tab("queue", questions=line).screen.panels[-1].solutions[0].words


def test_an_equation_shows_every_root_or_the_one_asked_for(tab):
    starts = ["find λ", "find λ > 1", "find rate ≤ 1", "largest λ", "smallest λ >= 3"]
    lines = [f"{start} such that P(N(1 hour) = 1) = 3e^-3" for start in starts]
    state, low = tab("poisson", rate="λ per hour", questions=lines), -special.lambertw(-3 / math.e**3).real
    assert answers(state) == pytest.approx([low, 3, low, 3, 3])
    assert state.screen.panels[-1].solutions[0].shown == "0.17856 per hour or 3 per hour"
    script = {"mq": mq}
    exec(state.screen.script, script)
    assert script["answer_2"] == pytest.approx(3)


def test_one_button_drops_the_examples_means(tab):
    state = tab("queue", view="little", flow="18 per hour", inside="8", questions="W")
    assert state.screen.broken and "filled in Lq and the service time" in state.screen.sentence
    assert answers(state) == [None]
    assert answers(with_settings(state, state.screen.offers["Keep only λ and L"])) == [pytest.approx(8 / 18)]


def test_ones_own_means_that_clash_are_named(tab):
    screen = tab("queue", view="little", flow="2", inside="8", stay="3", questions="W").screen
    assert "boxes for λ, L and W." in screen.sentence
    assert list(screen.offers) == ["Empty λ", "Empty L", "Empty W"]


def test_the_simulated_figure_is_near_the_answer(tab):
    state = tab("poisson", questions="P(N(t) >= 4)\n?")
    near, none = handle(state, {"action": {"kind": "simulate"}})[1]["estimates"]
    assert float(near.split()[1]) == pytest.approx(stats.poisson.sf(3, 2.5), abs=0.03) and not none


def test_symbols_come_and_go_and_keep_their_values(tab):
    state = with_edits(
        tab("queue"), {"arrival": "2λ per h", "service": "1 a day", "questions": "P(wait > t)"}
    )
    assert state.texts["symbols"] == "lambda,1;t,1"
    state = with_edits(state, {"symbols": [["lambda", "0.01"], ["t", "3"]]})
    state = with_edits(state, {"questions": "L"})
    assert "symbols=lambda,0.01&" in state.query and answers(state) == [pytest.approx(0.48 / 0.52)]


def test_a_symbol_gets_its_slider_even_if_its_first_value_fails(tab):
    state = with_edits(tab("birth-death"), {"birth": "a - 3"})
    symbols = next(c for c in json.loads(message(state, {}))["controls"] if c["kind"] == "symbols")
    assert state.errors and [symbol["name"] for symbol in symbols["symbols"]] == ["a"]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"rate": "3, 5 per hour", "questions": "E[N2(30 min)]"}, 2.5),
        ({"rate": "cars: 2/min; vans: every 30 s", "questions": "E[N(1)]"}, 4),
        ({"rate": 10, "keep": "red: 20%, blue: 0.5", "questions": "E[N_rest(1)]"}, 3),
        ({"rate": "2*t", "keep": 0.25, "questions": "E[N1(2)]"}, 1),
        ({"rate": "3, 1", "keep": "10%, 0.5", "questions": "E[N(5)]"}, 4),
        ({"rate": "λ = 2", "questions": "E[N(3)]"}, 6),
        ({"rate": "λ(t) = 2t + 1", "questions": "E[N(3)]"}, 12),
        ({"rate": "1/λ = 4 min", "questions": "E[N(1 h)]"}, 15),
        ({"rate": "3 flaws per 100 m", "time": "50 m", "questions": "E[N(t)]"}, 1.5),
        ({"rate": 0.01, "questions": "smallest k with P(N(1) > k) < 5%"}, 0),
        ({"rate": "min(t, 2)", "questions": "E[N(3)]"}, 4),
        ({"rate": 2, "questions": "smallest t with P(N(t) >= 1) >= 95%"}, math.log(20) / 2),
        ({"rate": 9, "questions": "smallest k with P(N(1) <= k) >= 0.9"}, stats.poisson.ppf(0.9, 9)),
        ({"rate": 1, "questions": "find rate with P(N(2) = 0) = 0.1"}, math.log(10) / 2),
    ],
)
def test_streams(tab, settings, expected):
    assert answers(tab("poisson", **settings)) == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("birth", "death", "last"),
    [
        ("3, 2, 1", "1, 2, 2", ""),
        ("3 2 1 0", "1, 2, 2", ""),
        ("λ1 = 3, λ2 = 2, λ3 = 1, 0", "0, 1, 2, 2", ""),
        ("4 - k", "min(k - 1, 2)", ""),
        ("4 - n", "1, 2, 2, …", 4),
    ],
)
def test_states_from_one_agree_with_the_generator(tab, birth, death, last):
    rates = np.diag([3.0, 2, 1], 1) + np.diag([1, 2, 2], -1)
    chain = mq.CTMC(rates - np.diag(rates.sum(axis=1)), states=[1, 2, 3, 4])
    lines = ["E[X]", "P(X(0.7) = 3 | X(0) = 1)", "E[T(X = 1) | X(0) = 4]"]
    state = tab("birth-death", birth=birth, death=death, first=1, last=last, questions=lines)
    assert answers(state) == pytest.approx([mq.ask(chain, line).value for line in lines])


def test_a_process_that_may_escape_is_not_said_to_settle(tab):
    screen = tab("birth-death", birth="2*n", death="n", questions="").screen
    assert "has an equilibrium" not in screen.sentence
    assert [row[1] for row in screen.panels[1].rows] == pytest.approx([1 / 2, 1 / 4, 1 / 8])


@pytest.mark.parametrize(
    ("spread", "variance"),
    [
        ("0", 0),
        ("σ² = 4 min²", 4),
        ("Erlang 4", 4),
        ("cv 0.25", 1),
        ("variance 9 min²", 9),
        ("uniform 2 to 6 min", 16 / 12),
    ],
)
def test_the_spread_of_a_service(tab, spread, variance):
    state = tab("queue", view="general", spread=spread, questions="Wq in minutes")
    assert answers(state) == [pytest.approx((variance + 16) / 6 / (2 / 3))]


def test_a_search_keeps_the_waiting_places_only_if_told_to(tab):
    for capacity, room in (("c + 2", lambda c: c + 2), ("9", lambda c: 9)):
        state = tab(
            "queue", arrival=4, service=1, capacity=capacity, questions="fewest servers: blocking < 2%"
        )
        fewest = next(c for c in range(1, 10) if mq.Queue(4, 1, c, room(c)).metrics().p_block < 0.02)
        assert answers(state) == [fewest]


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("poisson", {"rate": "6 min"}, "a mean time or a rate"),
        ("poisson", {"rate": "2,5"}, "one number or two"),
        ("poisson", {"rate": "3 - t"}, "last time"),
        ("poisson", {"keep": "0.7, 0.6"}, "more than 1"),
        ("birth-death", {"birth": "1, 2, 3, …"}, "repeats"),
        ("birth-death", {"birth": "1, 2", "death": "1, 2, 3"}, "as many of each"),
        ("queue", {"servers": "2.5"}, "The servers"),
        ("queue", {"view": "general", "spread": "uniform 1 to 3 min"}, "has the mean"),
        ("poisson", {"time": "3 per hour"}, "is a rate"),
        ("queue", {"arrival": "speed = 3"}, "comparison"),
        ("birth-death", {"birth": "4", "death": "1, 2", "last": 20}, "ends at state 2"),
        ("calls", {"load": "30 per min"}, "mean length"),
    ],
)
def test_a_doubtful_box_is_asked_about(tab, name, settings, words):
    assert words in " ".join(tab(name, **settings).errors.values())


def test_the_matrix_after_n_steps_and_the_period(tab):
    state = tab("chain", view="discrete", steps="a,0,1,0;b,1/2,0,1/2;c,0,1,0", count=2, questions="")
    assert "period 2" in state.screen.sentence
    assert next(p for p in state.screen.panels if p.title.startswith("Pⁿ")).rows[0] == ["a", 0.5, 0, 0.5]


def test_renumbering_keeps_the_rates(tab):
    before = tab("chain")
    after = with_edits(before, {"from_one": "0"})
    assert after.values.chain.states == ("0", "1", "2") and not after.values.from_one
    assert np.array_equal(after.values.chain.generator, before.values.chain.generator)


@pytest.mark.parametrize(
    ("view", "key", "text"),
    [
        ("continuous", "chain", "(-1,1,0,0), (0,-1,1,0), (0,0,-1,1), (1,0,0,-1)"),
        ("discrete", "steps", "0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0"),
    ],
)
def test_a_pasted_matrix_counts_from_one_like_the_table(tab, view, key, text):
    state = tab("chain", view=view, questions="E[T(X = 4) | X(0) = 1]")
    assert answers(handle(state, {"action": {"kind": "import", "key": key, "text": text}})[0]) == [
        pytest.approx(3)
    ]


def test_a_questions_s_leaves_the_seconds_of_a_box_alone(tab):
    state = tab("poisson", rate="2/s", time="90s", questions="E[N(s, t)]")
    assert answers(state) == [pytest.approx(2 * 89)]
    assert not tab("queue", questions="W in s").values.symbols


@pytest.mark.parametrize(
    "line", ["P(X(1) = 2 | X(0) ~ uniform)", "P_0(X(1) = 2)", "P(X(2) = 2 | X(1) = 0)", "E[X_1 | X_0 = 0]"]
)
def test_no_question_starts_below_the_lowest_state(tab, line):
    assert answers(tab("birth-death", first=1, questions=line)) == [None]


def test_exponential_service_stays_exponential_in_a_search(tab):
    state = tab("queue", view="general", spread="exponential", questions="smallest service rate with L <= 1")
    assert answers(state) == [pytest.approx(20)]


@pytest.mark.parametrize(
    ("name", "settings", "words", "notation"),
    [
        ("poisson", {}, "P(5 messages in 1 hour)", "P(N(1) = 5)"),
        ("poisson", {}, "probability of fewer than two calls in 30 min", "P(N(0.5) < 2)"),
        ("poisson", {}, "P(no events in an hour)", "P(N(1) = 0)"),
        ("queue", {}, "P(wait)", "utilization"),
        ("queue", {"view": "general", "service": "constant 2 minutes"}, "Wq in seconds", "30"),
        (
            "calls",
            {"circuits": "15 lines"},
            "max traffic with blocking = 0.01",
            "largest load with blocking <= 1%",
        ),
        ("chain", {"start": "2"}, "2*(P(X(1) = 1) + 1)", "2*P(X(1) = 1 | X(0) = 2) + 2"),
        (
            "chain",
            {"start": "(0.7, 0.2, 0.1)"},
            "P(X(1) = 1 | X(2) = 3)",
            "P(X(1) = 1 | X(2) = 3, X(0) ~ (0.7, 0.2, 0.1))",
        ),
        ("chain", {"start": "2"}, "P(X(1) = 1 | X(0) = 3)", "P_3(X(1) = 1)"),
    ],
)
def test_words_and_a_start_box_mean_what_the_notation_does(tab, name, settings, words, notation):
    spoken, written = answers(tab(name, **settings, questions=[words, notation]))
    assert written is not None and spoken == pytest.approx(written)


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("chain", {"questions": "pi"}, "in a table"),
        ("queue", {"questions": "P(turned away)"}, "write blocking"),
        ("queue", {"questions": "P(busy)"}, "Write utilization"),
        ("queue", {"arrival": "2λ", "questions": "largest λ with L <= 1"}, "symbol in the boxes"),
        ("poisson", {"questions": "find rate > 3 with P(N(1) = 1) = 3*exp(-3)"}, "0.178561 and 3."),
        ("poisson", {"rate": "λ^2", "questions": "find λ with P(N(1) = 0) = 0.1"}, "symbol in the boxes"),
        ("queue", {"questions": "fewest servers > 2 with Lq <= 1"}, "Leave it out"),
    ],
)
def test_a_line_that_cannot_be_answered_gets_a_way_on(tab, name, settings, words):
    (solution,) = tab(name, **settings).screen.panels[-1].solutions
    assert solution.value is None and words in solution.words


def test_a_mean_that_cancels_is_zero_and_a_tiny_one_is_kept():
    for size in (5, 12):
        rates = np.eye(2 * size + 1, k=1) + np.eye(2 * size + 1, k=-1)
        walk = mq.CTMC(rates - np.diag(rates.sum(axis=1)), states=list(range(-size, size + 1)))
        assert mq.ask(walk, "E[X]").value == mq.ask(walk, "E[X(2) | X(0) = 0]").value == 0
    assert mq.ask(mq.Queue(1e-20, 1), "E[X]").value == pytest.approx(1e-20, abs=0)


@pytest.mark.parametrize(("name", "key"), [("poisson", "rate"), ("queue", "arrival"), ("calls", "load")])
def test_a_box_past_its_limit_is_refused_before_it_is_searched_for_symbols(tab, name, key):
    assert "b" in tab(name, **{key: "b" + " + 0" * 10}).values.symbols
    refused = tab(name, **{key: "b" + " + 0" * 200})
    assert (
        "the limit is 500" in refused.errors[key] and refused.texts["symbols"] == tab(name).texts["symbols"]
    )


@pytest.mark.parametrize("width", ["1e9", "1e100"])
def test_a_call_wider_than_any_link_may_be_names_the_limit(tab, width):
    state = tab("calls", view="network", links="A,20", types=f"Local,9,,{width},A")
    assert "the limit is" in "".join(state.errors.values())


@pytest.mark.parametrize("width", [1, 3])
def test_a_links_blocking_is_explained_where_it_is_not_the_formulas(tab, width):
    state = tab("calls", view="network", links="A,7", types=f"Thin,2,,1,A;Wide,1,,{width},A")
    table = next(panel for panel in state.screen.panels if panel.title.startswith("Link by link"))
    thin, wide = state.screen.numbers["fixed_point_blocking"]
    assert table.rows[0][2] == pytest.approx((2 * thin + wide) / 3)
    assert ("one circuit" in table.note) == (table.rows[0][2] != pytest.approx(thin)) == (width > 1)
