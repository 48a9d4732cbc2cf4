"""The Laplace functional: one formula that only a Poisson process satisfies for every f."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from ..figures import add_regions, pairs_chart
from ..streams import EXPLAINED, GAPS, SIDE, affordable_runs, gap_arguments, mean_of, on_line, stream_choice
from . import practice
from .figures import SCALES, costs_chart, scale_chart, settling_chart

WINDOWS = ((3, 5), (5, 7))
HILL = "exp(-(t - 5)^2/2)"
FEWEST_CHEAP_RUNS = 20
NO_EVENTS = "With an intensity of 0 no event ever comes, whatever the stream. Every run scores 1, as the formula says."


def show(v: ui.Values) -> ui.Screen:
    process, steps = on_line(v.intensity), v.view == "steps"
    text = f"{v.a}*(3 < t <= 5) + {v.b}*(5 < t <= 7)" if steps else v.f
    cost = mq.Formula(text, ("t",), name="function f")
    exact = transform(process, cost)(v.scale)
    runs = simulated(process, v.stream, affordable_runs(v.runs, process.mean_count()), v.seed)
    scores, is_empty = np.exp(-v.scale * totals(runs, cost)), not process.mean_count()
    is_poisson = v.stream == "poisson" or is_empty
    # The effective number of runs, were they Poisson: a few cheap ones may carry the whole mean.
    is_rare = len(runs) * exact**2 <= FEWEST_CHEAP_RUNS * transform(process, cost)(2 * v.scale)
    seen = mean_of(scores).within(0, 1)
    if is_rare and not (v.stream != "poisson" and seen.low > exact):
        seen = replace(seen, reliable=False)
    panels = [costs_chart(process, cost, v.scale, runs.run()), settling_chart(scores, exact)]
    rows = [("Mean score, exp(−θ Σ f)", exact, seen)]
    formula = [
        r"\text{If Poisson, }E\left[e^{-\theta\sum f(T_n)}\right]"
        rf"=\exp\left(-\int_0^{{{SIDE}}}\lambda(t)(1-e^{{-\theta f(t)}})dt\right)"
    ]
    if steps:
        counts = [runs.counts(*window) for window in WINDOWS]
        for name, window, weight, sample in zip("AB", WINDOWS, (v.a, v.b), counts, strict=True):
            factor = float(mq.PoissonProcess(process.mean_count(window)).count_transform(v.scale * weight))
            alone = mean_of(np.exp(-v.scale * weight * sample)).within(0, 1)
            rows.append((f"From the count in {name} alone", factor, alone))
        add_regions(panels[0], WINDOWS)
        most = max(8, 1.05 * max(sample.max() for sample in counts))
        panels.append(pairs_chart(("count in A", "count in B"), counts[0], counts[1], most))
        formula.append(
            rf"=E[e^{{-\theta aN(A)}}]\,E[e^{{-\theta bN(B)}}]={tex(rows[1][1])}\cdot{tex(rows[2][1])}"
        )
    else:
        panels.append(scale_chart(exact_curve(process, cost), simulated_curve(runs, cost), v.scale))
    return ui.Screen(
        panels=[
            *panels,
            ui.comparison(rows, title="The Poisson formula beside the runs", holds=is_poisson),
        ],
        sentence=NO_EVENTS if is_empty else sentence(v, exact, seen, is_rare),
        working=f"The sum runs over the events up to time {SIDE}. {EXPLAINED[v.stream]}".strip(),
        broken=not is_poisson,
        formula=[*formula, f"={tex(exact)}" if exact else r"<10^{-300}"],
        numbers={"exact": exact, "simulated": seen.value},
        script=f"""
            process = mq.poisson.VaryingProcess({v.intensity!r}, horizon={SIDE})
            f = mq.Formula({text!r}, variables=("t",))
            exact = process.laplace_transform(f)({v.scale})
            runs = process.simulate(seed={v.seed}, runs={len(runs)}{gap_arguments(v.stream)})
            simulated = np.exp(-{v.scale} * runs.sums(f)).mean()
        """,
    )


@lru_cache(maxsize=2)
def transform(process: mq.poisson.VaryingProcess, cost: mq.Formula) -> Callable[[float], float]:
    return process.laplace_transform(cost)


@lru_cache(maxsize=2)
def simulated(process: mq.poisson.VaryingProcess, stream: str, runs: int, seed: int) -> mq.poisson.EventRuns:
    return process.simulate(seed, runs=runs, **GAPS[stream])


@lru_cache(maxsize=2)
def totals(runs: mq.poisson.EventRuns, cost: mq.Formula) -> np.ndarray:
    # A total of 1e6 scores 0 as surely as an infinite one, and can be multiplied by a scale of 0.
    return np.minimum(runs.sums(cost), 1e6)


@lru_cache(maxsize=4)
def exact_curve(process: mq.poisson.VaryingProcess, cost: mq.Formula) -> list[float]:
    return [transform(process, cost)(scale) for scale in SCALES]


def simulated_curve(runs: mq.poisson.EventRuns, cost: mq.Formula) -> list[float]:
    return [np.exp(-scale * totals(runs, cost)).mean() for scale in SCALES]


def sentence(v: ui.Values, exact: float, seen: mq.Estimate, is_rare: bool) -> str:
    result = f"The runs average {num(seen.value)}; the Poisson formula gives {num(exact) if exact else 'under 10⁻³⁰⁰'}."
    if is_rare and not seen.reliable:
        return f"{result} So small a mean comes from rare cheap runs, and there are too few to judge. Lower θ or f."
    if v.stream != "poisson":
        verdict = "These runs show no clear difference." if seen.covers(exact) else "It misses the value."
        return f"Same intensity, but not Poisson. {result} {verdict}"
    if v.view == "steps":
        return f"{result} It factors, as it must if the counts N(A) and N(B) are independent."
    return f"{result} Only this Poisson process matches it for every f ≥ 0."


LESSON = ui.Lesson(
    title="Can one formula describe the whole process?",
    lead="An event at time Tₙ costs θf(Tₙ), and a run scores exp(−total cost). The mean score is the Laplace "
    "functional. Drag θ, then try a stream that is not Poisson.",
    controls=(
        ui.Slider("scale", "Scale of the cost, θ", 1.0, 0.05, 3, 0.05),
        ui.Text(
            "f", "Function f(t) ≥ 0", HILL, help="Try t/10 or 2*(t < 1).", when=lambda v: v.view == "any"
        ),
        ui.Slider("a", "Height of f on A, a", 0.8, 0, 2, 0.05, when=lambda v: v.view == "steps"),
        ui.Slider("b", "Height of f on B, b", 0.4, 0, 2, 0.05, when=lambda v: v.view == "steps"),
        ui.Text("intensity", "Intensity λ(t)", "1", help="A number, or a formula such as 1 + sin(t)."),
        stream_choice("Events come"),
        ui.Slider("runs", "Runs simulated", 4000, 100, 20_000, 1, log=True, folded=True),
        ui.views(any="Any function f", steps="A step function"),
    ),
    presets={
        "Flaws that dim a fibre": {"intensity": "1"},
        "Flaws that come in waves": {"intensity": "1 + sin(t)"},
        "Evenly spaced joints": {"stream": "regular"},
        "Flaws in clusters": {"stream": "bursty"},
    },
    show=show,
    prediction=practice.PREDICTION,
    exercises=practice.EXERCISES,
)
