import math
from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special

import mq_core as mq
from mq_core.poisson import PlanarProcess, VaryingProcess
from mq_core.poisson.mesh import Mesh


def errors_off(samples, exact):
    return abs(np.mean(samples) - exact) / np.std(samples) * math.sqrt(len(samples))


@pytest.mark.parametrize(
    ("intensity", "mean", "tolerance"),
    [
        (2, 20, 1e-15),
        ("3 + 2*sin(t)", 32 - 2 * math.cos(10), 1e-14),
        (mq.Formula("a*s*(10 - s)", ("s",), {"a": 0.03}), 5, 1e-14),
        ("sqrt(t)", 2 / 3 * 10**1.5, 1e-14),
        ("min(if(t > 0, sin(t)/t, 1), 1) + 1", 10 + special.sici(10)[0], 1e-14),
        ("floor(t)", 45, 1e-14),
        ("if(t < pi, 1, 5)", 50 - 4 * pi, 1e-14),
        ("(t > 1)*log(t)", 10 * math.log(10) - 9, 1e-14),
        ("1 + sin(1000*t)", 10 + (1 - math.cos(1e4)) / 1000, 1e-14),
        ("1 + 1e7*exp(-((t - pi)/1e-6)^2)", 10 + 10 * math.sqrt(pi), 1e-10),
        ("1e9*(abs(t - pi) < 1e-9)", 2, 1e-6),
        ("5 - 5*(abs(t - pi) < 1e-6)", 50 - 1e-5, 1e-14),
        ("1 - cos(t)^2 - sin(t)^2 + (t > 5)", 5, 1e-14),
        (lambda t: 3 + math.sin(t), 31 - math.cos(10), 1e-14),
        (lambda t: 1 + 4 * (t > pi), 50 - 4 * pi, 1e-14),
        (lambda t: 1 + 1e4 * np.exp(-(((t - pi) / 1e-4) ** 2)), 10 + math.sqrt(pi), 1e-12),
    ],
)
def test_integrals_and_thinning_on_the_line(intensity, mean, tolerance):
    process = VaryingProcess(intensity, 10)
    assert process.mean_count() == pytest.approx(mean, rel=tolerance)
    assert abs(process.mean_count() - mean) <= process.error + 1e-10 * mean
    runs = process.simulate(1, runs=2000)
    assert errors_off(runs.counts(), mean) < 4
    assert errors_off(runs.counts(pi, 7), process.mean_count((pi, 7))) < 4


@pytest.mark.parametrize(
    ("intensity", "mean", "tolerance"),
    [
        ("x*y/50", 50, 1e-14),
        ("3*exp(-4*((x - 4)^2 + (y - 5)^2))", 0.75 * pi, 1e-9),
        ("(x < pi)*(y < e)", pi * math.e, 1e-8),
        ("(x - 5)^2 + (y - 5)^2 < 9", 9 * pi, 1e-5),
        ("x < y", 50, 1e-4),
        ("1e12*exp(-((x - pi)^2 + (y - e)^2)/1e-12)", pi, 1e-8),
        (lambda x, y: x / 5 * ((x - 5) ** 2 + (y - 5) ** 2 < 9), 9 * pi, 1e-5),
    ],
)
def test_integrals_and_thinning_in_the_plane(intensity, mean, tolerance):
    process, region = PlanarProcess(intensity, 10, 10), ((1, pi), (2, 6))
    assert process.mean_count() == pytest.approx(mean, rel=tolerance)
    assert abs(process.mean_count() - mean) <= process.error + 1e-13 * mean
    runs = process.simulate(1, runs=2000)
    assert errors_off(runs.counts(), mean) < 4 and len(runs.run(3)) == runs.counts()[3]
    assert errors_off(runs.counts(region), process.mean_count(region)) < 4


@given(st.floats(0.01, 9.99), st.integers(-8, -3))
def test_a_narrow_peak_is_found_wherever_it_is(place, power):
    process = VaryingProcess(f"2 + sin(t) + 1e{-power}*(abs(t - {place}) < 1e{power})", 10)
    assert process.mean_count() == pytest.approx(23 - math.cos(10), rel=1e-7)
    assert process.is_verified and process.bound >= 10**-power


def test_a_faint_bump_on_a_slope_costs_little_accuracy():
    rng = np.random.default_rng(0)
    for trial in range(60):
        place, width, height = rng.uniform(1, 9), 10 ** rng.uniform(-4, -2), 10 ** rng.uniform(-3, 0)
        text = f"2 + sin(t) + {height}*(abs(t - {place}) < {width})"
        exact = 21 - math.cos(10) + 2 * height * width
        assert VaryingProcess(text, 10).mean_count() == pytest.approx(exact, rel=1e-5)
        if trial < 8:
            plane = PlanarProcess(mq.Formula(text, ("t", "y")), 10, 10)
            assert plane.mean_count() == pytest.approx(10 * exact, rel=1e-3)


@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_the_unit_of_time_does_not_matter(unit):
    process = VaryingProcess(f"(1 + (t > pi*{unit}))/{unit}", 10 * unit)
    assert process.mean_count((unit, 4 * unit)) == pytest.approx(7 - pi, rel=1e-13)


def test_counts_are_poisson_and_share_only_their_overlap():
    process = PlanarProcess("x*y/4", 4, 3)
    a, b, apart = ((0, 3), (0, 2)), ((2, 4), (1, 3)), ((3, 4), (0, 3))
    assert process.count_covariance(a, b) == pytest.approx(2.5 * 1.5 / 4)
    assert process.count_correlation(a, b) == pytest.approx(0.9375 / math.sqrt(2.25 * 6))
    assert process.count_correlation(a, apart) == 0
    runs = process.simulate(2, runs=20_000)
    assert errors_off((runs.counts(a) - 2.25) * (runs.counts(b) - 6), 0.9375) < 4
    both = process.count_pmf(2, a) * process.count_pmf(3, apart)
    assert errors_off((runs.counts(a) == 2) & (runs.counts(apart) == 3), both) < 4


def test_no_intensity_gives_no_events():
    line, plane = VaryingProcess(0, 5), PlanarProcess("0", 2, 3)
    assert line.simulate(1).run().size == plane.simulate(1).run().size == line.mean_count() == 0
    assert line.laplace_functional("t") == 1 and line.count_correlation((0, 1), (0, 1)) == 0


@pytest.mark.parametrize("intensity", ["1 + sin(t)", lambda t: 1 + np.sin(t)])
@pytest.mark.parametrize("cost", ["exp(-t)", "2*(t < pi)", "1/t", lambda t: 2.0 * (t < pi)])
def test_the_laplace_functional_against_quadrature_and_simulation(intensity, cost):
    process, f = VaryingProcess(intensity, 10), mq.Formula(cost, ("t",)) if isinstance(cost, str) else cost
    exponent = integrate.quad(lambda t: (1 + math.sin(t)) * math.expm1(-0.5 * f(t)), 0, 10, points=[pi])[0]
    assert process.laplace_transform(cost)(0.5) == pytest.approx(math.exp(exponent), rel=1e-9)
    assert process.laplace_transform(cost)(0) == 1
    assert errors_off(np.exp(-process.simulate(1, runs=5000).sums(f)), process.laplace_functional(cost)) < 4


@pytest.mark.parametrize("scale", [1e-9, 0.01, 0.3, 10, 1e9])
def test_the_laplace_transform_at_any_scale(scale):
    for slope in (1e-9, 1, 1e6):
        rate = scale * slope
        # ∫(1 − exp(−rate·t))dt from 0 to 10, in a form that keeps its digits for a small rate.
        exponent = 10 - 10 * special.exprel(-10 * rate)
        transform = VaryingProcess(1, 10).laplace_transform(f"{slope}*t")
        assert transform(scale) == pytest.approx(math.exp(-exponent), rel=1e-9)


def test_a_thousand_jumps_of_f_are_located_once(monkeypatch):
    transform = VaryingProcess(1, 10).laplace_transform("floor(100*t) % 2")
    monkeypatch.delattr(Mesh, "refining")
    for scale in (0.01, 1, 10):
        assert transform(scale) == pytest.approx(math.exp(5 * math.expm1(-scale)), rel=1e-12)


def test_the_laplace_functional_of_narrow_and_planar_steps():
    assert VaryingProcess(1e6, 10).laplace_functional("800*(abs(t - pi) < 1e-6)") == pytest.approx(
        math.exp(-2)
    )
    exact = math.exp(-pi * (1 - math.exp(-2)))
    assert PlanarProcess(1, 5, 5).laplace_functional("2*(x < pi)*(y < 1)") == pytest.approx(exact, rel=1e-7)


@pytest.mark.parametrize("gaps", [{"gaps": "erlang", "phases": 25}, {"gaps": "bursty"}])
def test_other_gaps_keep_the_intensity_and_miss_the_functional(gaps):
    process = VaryingProcess("1 + sin(t)", 10)
    runs = process.simulate(1, runs=10_000, **gaps)
    assert errors_off(runs.counts(0, 2), 3 - math.cos(2)) < 4
    assert errors_off(np.exp(-runs.counts(0, 2)), process.laplace_functional("t < 2")) > 10


def test_a_peak_that_sampling_missed_stops_the_simulation():
    process = VaryingProcess(lambda t: 2e4 + 1e9 * (np.abs(t - pi) < 2e-5), 10)
    assert not process.is_verified
    with pytest.raises(mq.ModelError, match=r"peak near t = 3\.141"):
        process.simulate(1, runs=10)


@pytest.mark.parametrize(
    ("intensity", "words"),
    [
        (-1, "cannot be negative"),
        ("sin(t)", r"is -1 at t = 4\.71"),
        ("1 - 5*(abs(t - pi) < 1e-8)", r"is -4 at t = 3\.14159"),
        ("sqrt(t - 1)", "undefined at t = 0"),
        ("1/t", "infinite at t = 0"),
        ("tan(t)^2", "unbounded near"),
        ("1 + 1e-30/abs(sin(t + 1))", "unbounded near"),
        ("1e307*t", "unbounded near"),
        ("1 + sin(1e7*t)", "changes too sharply"),
        ("2*n", "not a known name"),
        (mq.Formula("x*y", ("x", "y")), "a formula in t"),
        (lambda t: 3 - np.log(np.abs(np.sin(t + 1))), "unbounded near"),
        (lambda t: 1 / float(t), "one real number"),
        (lambda t: "many", "one real number"),
        (None, "a formula in t, a number or a function"),
    ],
)
def test_an_unusable_intensity_gets_a_message(intensity, words):
    with pytest.raises(mq.ModelError, match=words):
        VaryingProcess(intensity, 10)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: PlanarProcess("x - y", 1, 1), "at x = 0, y = 1"),
        (lambda: PlanarProcess("1/sqrt((x - pi)^2 + (y - e)^2)", 5, 5), r"unbounded near x = 3\.14159"),
        (lambda: PlanarProcess("1e6*(abs(x - y - 0.01) < 1e-6)", 10, 10), "changes too sharply"),
        (lambda: PlanarProcess(1, 1, 0), "height"),
        (lambda: PlanarProcess(1, 1, 1).mean_count((0, 1)), "left, right"),
        (lambda: VaryingProcess(1, 1).mean_count((0, 2)), "outside"),
        (lambda: VaryingProcess(1, 1).laplace_functional("t - 3"), "function f is -3"),
        (lambda: VaryingProcess(1e9, 1).simulate(), "limit"),
    ],
)
def test_other_bad_input_is_named(attempt, words):
    with pytest.raises(mq.ModelError, match=words):
        attempt()
