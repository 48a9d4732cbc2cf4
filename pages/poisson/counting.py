"""The Poisson process at first sight: calls, their count, their gaps and their long-run rate."""

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from . import _counting_views as views
from ._counting_charts import MINUTES
from ._streams import GAPS, gap_arguments, stream_choice

VIEWS = {"counts": views.counts, "gaps": views.gaps, "long": views.long_run}


def show(v: ui.Values) -> ui.Screen:
    process = mq.PoissonProcess(v.rate)
    broken = v.stream != "poisson"
    source = mq.poisson.RenewalProcess(v.rate, **GAPS[v.stream]) if broken else process
    view = VIEWS[v.view](v, process, source)
    return ui.Screen(
        panels=view.panels,
        sentence=view.sentence,
        formula=[r"\text{If Poisson:}"] * broken + view.formula,
        broken=broken,
        offers={"Make the calls random again": {"stream": "poisson"}} if broken else {},
        numbers={
            "chance_of_none": process.count_pmf(0, v.time),
            "short_gaps": process.gap_cdf(1 / v.rate),
            "first_run": source.simulate(MINUTES, v.seed).run(),
        },
        script=f"""
            process = mq.PoissonProcess(rate={v.rate})
            chance_of_none = process.count_pmf(0, duration={v.time})
            short_gaps = process.gap_cdf(1 / process.rate)  # The share of gaps below the mean gap.
            calls = {f"mq.poisson.RenewalProcess({v.rate}{gap_arguments(v.stream)})" if broken else "process"}
            first_run = calls.simulate({MINUTES}, seed={v.seed}).run()
        """,
    )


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
