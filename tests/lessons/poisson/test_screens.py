import math

import numpy as np
import pytest
from scipy import integrate, stats

from mq_ui.figures.result_tables import Sheet

STEP_A, STEP_B = (stats.poisson(2).expect(lambda n, a=a: np.exp(-a * n)) for a in (2, 1))


@pytest.fixture
def screen(lesson):
    def shown(name, **settings):
        state = lesson(f"poisson?lesson={name}", **settings)
        assert not state.errors
        return state.screen

    return shown


def table(screen):
    """Each row's exact and simulated value, and the gap between them in half-widths of its interval."""
    (sheet,) = (panel for panel in screen.panels if isinstance(panel, Sheet))
    rows = []
    for _, exact, value, interval, _ in sheet.rows:
        low, high = map(float, interval.replace("−", "-").split(" to "))
        rows.append((exact, value, 2 * abs(value - exact) / (high - low)))
    return np.array(rows).T


@pytest.mark.parametrize(
    ("name", "settings", "exact"),
    [
        ("counting", {"rate": 0.5}, [2, 2, math.exp(-2)]),
        ("counting", {"view": "gaps"}, [2 / 3, 1 - 1 / math.e, 10 / 3]),
        ("counting", {"view": "long"}, [1.5]),
        ("constructions", {}, [6, 6, 24 * 0.25 * 0.75]),
        ("constructions", {"view": "windows"}, [0, 0, -1 / 3, 6, 6]),
        ("constructions", {"view": "windows", "start": 1, "length": 10}, [0.75, 0.75, 0.14 / 0.24, 6, 6]),
        ("memoryless", {}, [10]),
        ("memoryless", {"gaps": "uniform"}, [6]),
        ("memoryless", {"gaps": "erlang", "phases": 2, "time": 10}, [20 / 3]),
        ("memoryless", {"view": "restart"}, [10, 6, 6, 10, 20 - 10 * math.exp(-0.8)]),
        ("memoryless", {"view": "bus"}, [10, 20, 10]),
        ("memoryless", {"view": "bus", "gaps": "uniform"}, [10, 40 / 3, 20 / 3]),
        ("merge-split", {}, [17.5, 17.5, 1 / 3.5]),
        ("merge-split", {"view": "split", "colours": 3, "share": 0.4}, [4, 4, 3, 0]),
        ("merge-split", {"view": "split", "rule": "turn"}, [5, 2.625, 5, 19 / 21]),
        (
            "intensity",
            {"intensity": "t", "ax": 0, "bx": 2},
            [2.5 / math.sqrt(4.5 * 10.5), 4.5, 4.5, 10.5, 10.5],
        ),
        ("intensity", {"view": "plane", "density": "x*y/25"}, [0, 6.48, 6.48, 9.45, 9.45]),
        ("laplace", {"view": "steps", "a": 2, "b": 1}, [STEP_A * STEP_B, STEP_A, STEP_B]),
    ],
)
def test_tables_hold_known_values_and_the_runs_agree(screen, name, settings, exact):
    values, _, misses = table(screen(name, **settings))
    assert values == pytest.approx(exact)
    assert misses.max() < 2


@pytest.mark.parametrize(("stream", "low", "high"), [("regular", 0, 0.2), ("bursty", 2, 10)])
def test_calls_that_are_not_poisson_have_the_wrong_variance(screen, stream, low, high):
    shown = screen("counting", stream=stream)
    _, (_, variance, _), misses = table(shown)
    assert shown.broken and misses[0] < 2 and low < variance / 6 < high


def test_the_staircases_band_fits_at_the_highest_rate(screen):
    chart = screen("counting", rate=3).panels[1]
    assert stats.poisson.ppf(0.975, 30) == chart.traces[0]["y"].max() < chart.y.high
    assert chart.y == screen("counting").panels[1].y


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("memoryless", {"gaps": "erlang", "time": 0}),
        ("merge-split", {"view": "split", "rule": "turn", "colours": 4, "rate": 0.5}),
    ],
)
def test_a_flat_density_is_not_lost_on_its_axes(screen, name, settings):
    chart = screen(name, **settings).panels[1]
    curve = chart.traces[1]
    assert np.trapezoid(curve["y"], curve["x"]) > 0.9 and curve["y"].max() > 0.2 * chart.y.high


def test_fast_steps_of_f_are_not_drawn_as_slow_ones(screen):
    heights = screen("laplace", f="floor(100*t)%2").panels[0].traces[1]["y"]
    assert heights.mean() == pytest.approx(0.5, abs=0.02) and np.count_nonzero(np.diff(heights)) > 200


def test_rare_events_converge_unless_a_chance_stays_large(screen):
    counts = np.arange(60)
    limit = stats.poisson.pmf(counts, 3)
    for view in ("coins", "slots"):
        numbers = screen("rare-events", coins=40, view=view).numbers
        distance = np.abs(stats.binom.pmf(counts, 40, 3 / 40) - limit).sum() / 2
        assert numbers == pytest.approx({"distance": distance, "bound": 9 / 40})
    stuck = screen("rare-events", coins=1000, chances="large")
    floor = np.abs(np.convolve([0.2, 0.8], stats.poisson.pmf(counts, 2.2))[:60] - limit).sum() / 2
    assert stuck.broken and stuck.numbers["distance"] == pytest.approx(floor, rel=0.02)
    assert screen("rare-events", coins=1000, chances="uneven").numbers["distance"] < 0.002


def test_a_stream_with_no_events_is_poisson_whatever_its_gaps(screen):
    shown = screen("laplace", intensity="0", stream="bursty")
    assert not shown.broken and "no event ever comes" in shown.sentence


def test_the_laplace_functional_tells_poisson_from_the_rest(screen):
    def loss(t):
        return (1 + math.sin(t)) * math.expm1(-2 * math.exp(-((t - 5) ** 2) / 2))

    exact = math.exp(integrate.quad(loss, 0, 10)[0])
    for stream in ("poisson", "regular", "bursty"):
        shown = screen("laplace", intensity="1 + sin(t)", scale=2, stream=stream)
        assert shown.numbers["exact"] == pytest.approx(exact)
        assert (
            shown.broken == (table(shown)[2, 0] > 2) == ("misses" in shown.sentence) == (stream != "poisson")
        )


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("constructions", {"view": "windows", "start": 1}, "share 3 min"),
        ("constructions", {"view": "windows", "recipe": "fixed"}, "−0.333"),
        ("memoryless", {"gaps": "uniform"}, "have memory"),
        ("merge-split", {"view": "split", "rule": "turn"}, "not Poisson"),
        ("intensity", {"bx": 1.5}, "correlation 1."),
    ],
)
def test_counter_examples_are_marked(screen, name, settings, words):
    shown = screen(name, **settings)
    assert shown.broken and words in shown.sentence and not screen(name).broken


@pytest.mark.parametrize(
    ("name", "key", "text", "words"),
    [
        ("intensity", "intensity", "sin(t)", "cannot be negative"),
        ("intensity", "intensity", "tan(t)^2", "unbounded near t"),
        ("intensity", "intensity", "x + 1", "not a known name"),
        ("intensity", "intensity", "1e6", "can draw"),
        ("laplace", "f", "t - 3", "function f is -3"),
        ("laplace", "intensity", "", "empty"),
        ("laplace", "f", "1 + sin(1e7*t)", "function f changes too sharply"),
    ],
)
def test_a_bad_formula_gets_a_message_beside_its_box(lesson, name, key, text, words):
    assert words in lesson(f"poisson?lesson={name}", **{key: text}).errors[key]


@pytest.mark.parametrize(
    ("name", "settings", "number", "value"),
    [
        ("intensity", {"intensity": "0"}, "means", [0, 0]),
        ("intensity", {"intensity": "1e7*(abs(t - pi) < 1e-6)"}, "means", [20, 0]),
        ("intensity", {"view": "pairs", "density": "0"}, "correlation", 0),
        ("laplace", {"f": "0"}, "exact", 1),
        ("laplace", {"f": "sin(t)^2 + cos(t)^2"}, "exact", math.exp(10 * math.expm1(-1))),
        ("laplace", {"f": "floor(300*t)%2"}, "exact", math.exp(5 * math.expm1(-1))),
        ("laplace", {"intensity": "0", "view": "steps"}, "simulated", 1),
        ("laplace", {"f": "1/0"}, "exact", math.exp(-10)),
        ("laplace", {"f": "9", "intensity": "150"}, "exact", 0),
    ],
)
def test_awkward_formulas_are_shown(screen, name, settings, number, value):
    assert screen(name, **settings).numbers[number] == pytest.approx(value)


def test_windows_that_only_touch_are_independent(screen):
    shown = screen("intensity", ax=1.1, bx=3.3, size=2.2)
    assert shown.numbers["correlation"] == 0 and not shown.broken


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"stream": "bursty", "f": "t", "intensity": "3"}, "too few to judge"),
        ({"stream": "regular", "f": "t", "intensity": "3"}, "too few to judge"),
        ({"stream": "bursty", "f": "0"}, "no clear difference"),
        ({"f": "0.05", "intensity": "20"}, "Only this Poisson process"),
    ],
)
def test_a_small_sample_is_blamed_only_when_a_few_runs_carry_the_mean(screen, settings, words):
    shown = screen("laplace", **settings)
    assert words in shown.sentence and r"\int_0^{10}" in shown.formula[0]


def test_a_fixed_total_can_cancel_an_overlap(screen):
    shown = screen("constructions", view="windows", recipe="fixed", length=10, width=5, start=2.5)
    assert shown.sentence.endswith("On balance the correlation is 0.")


def test_the_film_follows_run_1_and_its_window_holds_a_poisson_count(screen):
    shown = screen("counting", time=2)
    film = shown.film()
    np.testing.assert_allclose(film["events"][:5], shown.numbers["first_run"][:5])
    shares = np.bincount(film["states"], np.diff(film["times"], append=film["horizon"])) / film["horizon"]
    np.testing.assert_allclose(film["law"][:8], stats.poisson.pmf(range(8), 3))
    np.testing.assert_allclose(shares[:8], film["law"][:8], atol=0.04)
    assert screen("counting", stream="bursty").film()["law"] is None


def test_a_region_that_ends_at_a_step_is_empty_but_a_faint_one_is_not(screen):
    assert screen("intensity", intensity="t >= 3.3", ax=1.1, size=2.2).numbers["means"][0] == 0
    assert screen("intensity", view="plane", density="x >= 3.3", ax=1.1, size=2.2).numbers["means"][0] == 0
    assert screen("intensity", intensity="exp(-t^2)", ax=6).numbers["means"][0] > 0
