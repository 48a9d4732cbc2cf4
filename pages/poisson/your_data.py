"""A log of event times, tested against the Poisson process."""

from functools import lru_cache

import numpy as np

from mq_core.observed import EventLog, sample_events
from mq_ui import kit as ui
from mq_ui.logs import Log, Selection, likely_gaps, read_log, screens, select_events
from mq_ui.logs.screens import has_log, has_no_log
from mq_ui.text import num, tex

from . import _your_data_charts as charts
from ._your_data_charts import Study

SAMPLES = {"poisson": "Poisson", "bursts": "Bursts", "regular": "Nearly regular", "cycle": "A daily cycle"}
CLOCKS = {
    "exact": "Not rounded",
    "second": "To the second",
    "minute": "To the minute",
    "quarter": "To 15 minutes",
}
STEPS = {"exact": 0, "second": 1 / 60, "minute": 1, "quarter": 15}
FINDINGS = {
    "bursty": "They bunch more than chance allows: bursts, or a rate that rises and falls.",
    "regular": "They are more evenly spaced than chance allows.",
    "drifting": "The rate is not the same throughout the log.",
    "other": "The gaps are not exponential.",
}
RATE = r"\hat\lambda=\frac{\text{events}}{\text{time}}"


@lru_cache(maxsize=8)
def sample(pattern: str, events: int, seed: int, clock: str) -> Study:
    return Study(sample_events(pattern, events, seed, step=STEPS[clock]), "minute", "Generated sample")


def chosen_column(v: ui.Values) -> int:
    return v.column - 1 if v.column else v.log.likely_events()


def are_gaps(v: ui.Values) -> bool:
    return has_log(v) and (
        likely_gaps(v.log, chosen_column(v)) if v.meaning == "auto" else v.meaning == "gaps"
    )


def select(v: ui.Values) -> Selection:
    return select_events(v.log, chosen_column(v), are_gaps(v), v.unit, screens.spelling(v))


def show(v: ui.Values) -> ui.Screen:
    selection = select(v) if has_log(v) else None
    if selection is None:
        study = sample(v.sample, v.events, v.seed, v.clock)
    elif selection.question:
        return screens.question_screen(selection, [RATE])
    else:
        study = screens.study_of(selection, Study)
    events, unit = study.events, study.unit
    windows = events.windows(v.window)
    if v.view == "tests":
        panels = [charts.counts_chart(study, windows), study.gaps_chart]
    else:
        panels = [study.lead_chart, charts.law_chart(events, windows)]
    rate, index = events.rate, events.dispersion(windows)
    opening = screens.introduction(selection) + (", read as gaps" if are_gaps(v) else "")
    offers = {}
    if selection and selection.columns[0].kind == "number" and v.meaning == "auto":
        other = "times" if are_gaps(v) else "gaps"
        offers = {f"These numbers are {other}": {"meaning": other}}
    return ui.Screen(
        panels=[
            *panels,
            charts.dispersion_chart(study, windows, index),
            study.tests,
            *screens.account(selection, ["Gap" if are_gaps(v) else "Time"]),
        ],
        sentence=f"{opening}: {num(len(events.times))} events, {num(rate.value)} per {unit}. {finding(events)}",
        broken=events.verdict.rejects,
        offers=offers,
        formula=[
            rf"{RATE}=\frac{{{tex(rate.value * events.span)}}}{{{tex(events.span)}}}={tex(rate.value)}",
            rf"\text{{95\% interval: }}{tex(rate.low)}\text{{ to }}{tex(rate.high)}",
            rf"\frac{{\text{{variance}}}}{{\text{{mean}}}}={tex(index)}",
        ],
        working="Events and time are counted after the first stamp, and the interval assumes Poisson events. "
        f"Variance over mean, the *dispersion*, is that of the counts in {num(windows)} equal windows.",
        numbers={"rate": rate.value, "dispersion": index, "p_value": events.verdict.p_value},
        script=f"{loading(v)}\nrate = events.rate.value\ndispersion = events.dispersion(windows={windows})\n"
        "p_value = events.verdict.p_value",
    )


def finding(events: EventLog) -> str:
    verdict = events.verdict
    p = f"p {'' if verdict.p_value < 0.001 else '= '}{charts.p_text(verdict.p_value)}"
    if verdict.rejects:
        return f"Not Poisson at a steady rate ({p}). {FINDINGS[verdict.pattern]}"
    if len(events.times) < 100:
        return f"Nothing speaks against Poisson ({p}), but so few events would hide all but a strong pattern."
    return f"They look Poisson ({p}). That is no proof: a faint pattern would pass too."


def loading(v: ui.Values) -> str:
    if has_no_log(v):
        return f"events = mq.observed.sample_events({v.sample!r}, {v.events}, seed={v.seed}, step={STEPS[v.clock]})"
    name, maker = ("gaps", "EventLog.from_gaps") if are_gaps(v) else ("times", "EventLog")
    return f"{screens.loading_script(name, 1)}\nevents = mq.observed.{maker}({name})"


def exercise(rng: np.random.Generator) -> ui.Exercise:
    counts = rng.permutation([rng.integers(1, 5), *rng.integers(2, 13, 3), rng.integers(6, 14)])
    mean, variance = counts.mean(), counts.var(ddof=1)
    # The first and last stamps only mark the ends of the five hours.
    log = EventLog([0, *np.repeat(np.arange(5), counts) + np.linspace(0.1, 0.9, counts.sum()), 5])
    index = log.dispersion(5)
    return ui.Exercise(
        question=f"A help line counts {', '.join(map(str, counts))} calls in five successive hours. What is the "
        "dispersion: the sample variance of the counts divided by their mean? (It has no unit.)",
        answer=index,
        hint="Add up the squared distances from the mean and divide by 4, one less than the number of hours.",
        solution=f"The mean is {num(mean)}. The squared distances from it add up to {num(4 * variance, 4)}, so the "
        f"variance is {num(variance, 4)} and the dispersion is **{num(index)}**. Poisson counts give about 1, but "
        "with only five windows anything from 0.12 to 2.8 is within chance.",
    )


LESSON = ui.Lesson(
    title="Are my events Poisson?",
    lead="Upload or paste event times, or try the generated samples. Drag the window size: Poisson counts have "
    "a variance equal to their mean at every size.",
    controls=(
        ui.Upload(
            "log",
            "Use your own event times",
            None,
            read_log,
            resets=("column", "meaning", *screens.READING_KEYS),
            help="One event to a row: 12.5, or 09:30:12, or 2024-03-01 09:30",
        ),
        ui.Slider("window", "Window size", 5, 1, 100, 0.1, unit="mean gaps", log=True),
        ui.Choice("sample", "Generated sample", "poisson", SAMPLES, when=has_no_log),
        ui.Slider("events", "Events generated", 1000, 50, 20_000, 1, log=True, when=has_no_log),
        ui.Choice("clock", "Stamps", "exact", CLOCKS, when=has_no_log),
        ui.Pick(
            "column", "Column", 0, lambda v: screens.column_options(v.log, Log.likely_events), when=has_log
        ),
        ui.Choice(
            "meaning",
            "The column holds",
            "auto",
            {"auto": "Work it out", "times": "Event times", "gaps": "Gaps between events"},
            when=has_log,
        ),
        *screens.reading_controls(select, folded_unit=False),
        ui.views(tests="Counts and gaps", uniform="Is the rate steady?"),
    ),
    presets={
        "Clicks of a Geiger counter": {"sample": "poisson"},
        "Calls logged to the minute": {"clock": "minute"},
        "Error messages in bursts": {"sample": "bursts"},
        "Buses near their timetable": {"sample": "regular"},
        "Orders by day and night": {"sample": "cycle", "window": 20},
        "Too few orders to tell": {"sample": "cycle", "events": 50},
    },
    show=show,
    why=r"""
A Poisson process of rate $\lambda$ makes three promises that a log can break.

**Gaps** are exponential. Sorted and plotted against exponential quantiles (a Q–Q plot), they lie on a line.

**Counts** in equal windows are Poisson, so their variance equals their mean. Bursts push that ratio, the
*dispersion*, above 1; a timetable pulls it below. A daily cycle shows only in wide windows.

**Given their number, the events are uniform** over the log. So the count so far stays near a straight line,
and Kolmogorov's law says how far it may stray. This is also why no test here needs to know $\lambda$.

Three tests give three chances of a false alarm, so the verdict takes the least p-value $p$ and reports
$1-(1-p)^3$. A rounded stamp hides where in its tick the event fell. For Poisson events that place is
uniform, so drawing it afresh gives back a Poisson process.
""",
    prediction=ui.Prediction(
        "Customers order independently of each other, but more often by day than by night. You count the orders "
        "in windows of about four hours, over several days. How does the variance of the counts compare with "
        "their mean?",
        (
            ui.Answer(
                "About equal.",
                "Each window's count is Poisson, but the windows have different means, and that adds variance.",
                lambda n: 0.5 <= n["dispersion"] <= 2,
            ),
            ui.Answer(
                "Much smaller.",
                "A daily rhythm sounds regular, but it makes the counts less alike, not more.",
                lambda n: n["dispersion"] < 0.5,
            ),
            ui.Answer(
                "Much larger.",
                "The swing between day and night adds to the Poisson variance. Narrow the window and it fades.",
                lambda n: n["dispersion"] > 2,
            ),
        ),
        correct=2,
        experiment={"sample": "cycle", "window": 50},
    ),
    exercise=exercise,
)
