"""The Poisson process at first sight: calls, their count, their gaps and their long-run rate."""

import numpy as np

import mq_core as mq
from mq_core.estimates import independent_mean, proportion
from mq_ui import kit as ui
from mq_ui.text import num, percent, tex

from . import _counting_charts as charts
from ._figures import count_chart
from ._streams import GAPS, gap_arguments, stream_choice

Source = mq.PoissonProcess | mq.poisson.RenewalProcess
Scene = tuple[list[ui.Chart | ui.Sheet], str, list[str]]


def show(v: ui.Values) -> ui.Screen:
    process = mq.PoissonProcess(v.rate)
    broken = v.stream != "poisson"
    source = mq.poisson.RenewalProcess(v.rate, **GAPS[v.stream]) if broken else process
    panels, sentence, formula = {"counts": counts, "gaps": gaps, "long": long_run}[v.view](v, process, source)
    return ui.Screen(
        panels=panels,
        sentence=sentence,
        formula=[r"\text{If Poisson:}"] * broken + formula,
        broken=broken,
        offers={"Make the calls random again": {"stream": "poisson"}} if broken else {},
        numbers={
            "chance_of_none": process.count_pmf(0, v.time),
            "short_gaps": process.gap_cdf(1 / v.rate),
            "first_run": source.simulate(charts.MINUTES, v.seed).run(),
        },
        script=f"""
            process = mq.PoissonProcess(rate={v.rate})
            chance_of_none = process.count_pmf(0, duration={v.time})
            short_gaps = process.gap_cdf(1 / process.rate)  # The share of gaps below the mean gap.
            calls = {f"mq.poisson.RenewalProcess({v.rate}{gap_arguments(v.stream)})" if broken else "process"}
            first_run = calls.simulate({charts.MINUTES}, seed={v.seed}).run()
        """,
    )


def counts(v: ui.Values, process: mq.PoissonProcess, source: Source) -> Scene:
    shown = source.simulate(charts.MINUTES, v.seed, runs=charts.RUNS_SHOWN)
    seen, mean = source.simulate(v.time, v.seed, runs=v.runs).counts(), v.rate * v.time
    variance = mq.poisson.sample_variance(seen)
    low, high = map(float, charts.usual_counts(process, v.time))
    title = f"The count at t = {num(v.time)}, over {num(v.runs)} runs"
    rows = [
        ("Mean count", mean, independent_mean(seen)),
        ("Variance of the count", mean, variance),
        (
            "Chance of no call at all",
            float(process.count_pmf(0, v.time)),
            proportion((seen == 0).sum(), v.runs),
        ),
    ]
    panels: list[ui.Chart | ui.Sheet] = [
        charts.calls_chart(shown, v.time),
        charts.staircase_chart(process, shown, v.time),
        count_chart(title, "number of calls, n", seen, mean, round(4 * v.time + 5), "Poisson law, mean λt"),
        ui.comparison(rows, title="Poisson theory beside the runs", holds=v.stream == "poisson"),
    ]
    sentence = (
        f"By minute {num(v.time)} the mean count is λt = {num(mean)}, but runs differ: "
        f"95% of them or more hold from {num(low)} to {num(high)} calls."
    )
    if source is not process:
        sentence = (
            f"These calls are not Poisson: each says something about the next. The mean count is still "
            f"{num(mean)}, but its variance is {num(variance.value)} where a Poisson count has {num(mean)}."
        )
    formula = [
        rf"\text{{mean}}=\text{{variance}}=\lambda t={tex(v.rate)}\cdot{tex(v.time)}={tex(mean)}",
        rf"P(N(t)=n)=e^{{-\lambda t}}\frac{{(\lambda t)^n}}{{n!}}=e^{{-{tex(mean)}}}\frac{{{tex(mean)}^n}}{{n!}}",
    ]
    return panels, sentence, formula


def gaps(v: ui.Values, process: mq.PoissonProcess, source: Source) -> Scene:
    times = source.first_events(v.event + 1, v.seed, runs=v.runs)
    lengths, chosen, mean = times[:, 1] - times[:, 0], times[:, v.event - 1], 1 / v.rate
    short = float(process.gap_cdf(mean))
    rows = [
        ("Mean gap (min)", mean, independent_mean(lengths)),
        ("Share of gaps shorter than the mean", short, proportion((lengths < mean).sum(), v.runs)),
        (f"Mean time of call {v.event} (min)", v.event * mean, independent_mean(chosen)),
    ]
    panels: list[ui.Chart | ui.Sheet] = [
        charts.event_chart(
            source.simulate(charts.reach(v.event * mean), v.seed, runs=charts.RUNS_SHOWN), chosen
        ),
        *charts.time_charts(process, lengths, v.event, chosen),
        ui.comparison(rows, title="Poisson theory beside the runs", holds=v.stream == "poisson"),
    ]
    sentence = (
        f"Gaps average 1/λ = {num(mean)} min, yet {percent(short, 2)} are shorter than that, "
        f"so random calls look clumped. Call {v.event} comes after {num(v.event * mean)} min on average."
    )
    if source is not process:
        sentence = (
            f"These calls are not Poisson. Their gaps still average {num(mean)} min, but they do not follow "
            "the exponential curve."
        )
    formula = [
        rf"P(\text{{gap}}>t)=e^{{-\lambda t}}=e^{{-{tex(v.rate)}t}}",
        r"\text{time of call }k\text{: density }\lambda e^{-\lambda t}\frac{(\lambda t)^{k-1}}{(k-1)!}",
        rf"\text{{mean}}=\frac{{k}}{{\lambda}}=\frac{{{v.event}}}{{{tex(v.rate)}}}={tex(v.event * mean)}",
    ]
    return panels, sentence, formula


def long_run(v: ui.Values, process: mq.PoissonProcess, source: Source) -> Scene:
    runs = source.simulate(charts.LONG_RUN, v.seed, runs=charts.RUNS_SHOWN)
    averages = runs.counts() / charts.LONG_RUN
    row = (f"Calls per minute over {num(charts.LONG_RUN)} minutes", v.rate, independent_mean(averages))
    sentence = (
        f"Luck evens out: after {num(charts.LONG_RUN)} minutes the five runs have seen between "
        f"{averages.min():.3f} and {averages.max():.3f} calls a minute, all close to λ = {num(v.rate)}."
    )
    if source is not process:
        sentence += " Calls need not be Poisson for that, but the band is for Poisson calls."
    formula = [
        rf"\frac{{N(t)}}{{t}}\to\lambda={tex(v.rate)}",
        rf"\text{{standard deviation}}=\sqrt{{\lambda/t}}=\sqrt{{{tex(v.rate)}/t}}",
    ]
    return [charts.settling_chart(process, runs), ui.comparison([row])], sentence, formula


def exercise(rng: np.random.Generator) -> ui.Exercise:
    hourly, minutes, calls = 6 * int(rng.integers(1, 6)), 5 * int(rng.integers(1, 4)), int(rng.integers(2, 5))
    mean, chance = hourly * minutes / 60, float(mq.PoissonProcess(hourly / 60).count_pmf(calls, minutes))
    return ui.Exercise(
        question=f"A help desk gets calls as a Poisson process, {hourly} an hour. What is the **probability** "
        f"of exactly {calls} calls in the next {minutes} minutes?",
        answer=chance,
        hint="First find the mean count λt, with λ and t in the same unit of time.",
        solution=f"The mean count is $\\lambda t={hourly}\\cdot{minutes}/60={tex(mean)}$. So the chance is "
        f"$e^{{-{tex(mean)}}}\\cdot{tex(mean)}^{calls}/{calls}!$, which is **{num(chance)}**.",
    )


LESSON = ui.Lesson(
    title="What do events that come at random look like?",
    lead="Calls reach a help desk at random, λ a minute on average: a Poisson process. N(t) counts the calls up to "
    "time t. Drag λ and watch the count.",
    controls=(
        ui.Slider("rate", "Rate λ", 1.5, 0.2, 3, 0.05, unit="calls per min"),
        ui.Slider(
            "time", "Count up to time t", 4.0, 0.5, 10, 0.1, unit="min", when=lambda v: v.view == "counts"
        ),
        ui.Slider("event", "Call number k", 5, 1, 10, 1, when=lambda v: v.view == "gaps"),
        stream_choice("Calls come"),
        ui.Slider("runs", "Runs simulated", 2000, 20, 20_000, 1, log=True, when=lambda v: v.view != "long"),
        ui.views(counts="Counts", gaps="Gaps", long="The long run"),
    ),
    presets={
        "Help desk at noon": {"rate": 1.5},
        "Night shift": {"rate": 0.4, "event": 2},
        "Monday morning rush": {"rate": 2.5, "time": 8},
        "Booked appointments": {"stream": "regular"},
        "Calls after each outage": {"stream": "bursty"},
    },
    show=show,
    why=r"""
"At random" means this: any short moment of length $h$ holds a call with chance about $\lambda h$,
whatever happens at other moments.

**Counts.** Cut the first $t$ minutes into $m$ such moments. Each is a coin flip with chance $\lambda t/m$, so
exactly $n$ calls come with chance $\binom{m}{n}(\lambda t/m)^n(1-\lambda t/m)^{m-n}$. As $m$ grows this tends
to $e^{-\lambda t}(\lambda t)^n/n!$, the Poisson law.

**Gaps.** A gap outlasts $t$ when $t$ minutes hold no call. Put $n=0$: the chance is $e^{-\lambda t}$, the
exponential law. The time $T_k$ of call $k$ is the sum of $k$ independent gaps, whose law is called Gamma.

**The long run.** $N(t)$ has variance $\lambda t$, so $N(t)/t$ has variance $\lambda/t$, which shrinks to 0.
""",
    prediction=ui.Prediction(
        "Calls come at random, one a minute on average. What share of the gaps between calls are shorter than "
        "one minute?",
        (
            ui.Answer(
                "About a third.",
                "That is the share that are longer, 37%. The long gaps catch the eye because they fill more time.",
                lambda n: abs(n["short_gaps"] - 1 / 3) < 0.05,
            ),
            ui.Answer(
                "Half.",
                "That would hold if gaps spread evenly about their mean. But a few long gaps pull the mean up.",
                lambda n: abs(n["short_gaps"] - 1 / 2) < 0.05,
            ),
            ui.Answer(
                "Nearly two thirds.",
                "It is 1 − 1/e, or 63%, at any rate. Many short gaps balance a few long ones, so calls clump.",
                lambda n: abs(n["short_gaps"] - 2 / 3) < 0.05,
            ),
        ),
        correct=2,
        experiment={"rate": 1, "view": "gaps"},
    ),
    exercise=exercise,
)
