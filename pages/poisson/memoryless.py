"""Lack of memory: the time left in a gap, restarting the clock, and the bus-stop paradox."""

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num

from . import _memory_views as views
from ._memory_charts import LAWS, LONGEST_WAIT, POISSON, stream

VIEWS = {"left": views.time_left, "restart": views.restart, "bus": views.bus_stop}


def show(v: ui.Values) -> ui.Screen:
    buses = stream("exponential" if v.view == "restart" else v.gaps, v.phases)
    view = VIEWS[v.view](v, buses)
    remembers = v.view == "restart" or (v.view == "left" and v.gaps != "exponential")
    return ui.Screen(
        panels=view.panels,
        sentence=view.sentence,
        formula=view.formula,
        broken=remembers and v.time >= views.JUST_GONE,
        numbers={
            "mean_left": buses.mean_left(v.time),
            "gap_met": buses.mean_covering_gap,
            "mean_wait": buses.mean_wait,
            "gap_after_peeking": POISSON.mean_covering_gap(v.time),
        },
        script=f"""
            buses = mq.poisson.RenewalProcess(rate={buses.rate}, gaps={buses.gaps!r}, phases={buses.phases})
            mean_left = buses.mean_left(waited={v.time})
            gap_met, mean_wait = buses.mean_covering_gap, buses.mean_wait
            gap_after_peeking = mq.PoissonProcess({buses.rate}).mean_covering_gap({v.time})
        """,
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    mean, waited, more = int(rng.integers(6, 16)), int(rng.integers(5, 20)), int(rng.integers(3, 12))
    chance = float(mq.poisson.RenewalProcess(1 / mean).gap_survival(more, waited))
    return ui.Exercise(
        question=f"Taxis pass as a Poisson process, one every {mean} minutes on average. You have waited {waited} "
        f"minutes. What is the **probability** that you must wait more than {more} further minutes?",
        answer=chance,
        hint="Does the time you have already waited matter?",
        solution=f"The gap has no memory, so the {waited} minutes drop out. With $\\lambda=1/{mean}$ the chance is "
        f"$e^{{-{more}/{mean}}}$, or **{num(chance)}**.",
    )


LESSON = ui.Lesson(
    title="I have waited for ages. Is the bus due?",
    lead="Gaps between buses average 1/λ = 10 minutes. Drag the time s and watch the time still left. Then try gaps "
    "that are not exponential.",
    controls=(
        ui.Slider("time", "Time s", 8.0, 0, LONGEST_WAIT, 0.5, unit="min"),
        ui.Choice("gaps", "Gaps between buses", "exponential", LAWS, when=lambda v: v.view != "restart"),
        ui.Slider(
            "phases",
            "Erlang phases",
            4,
            2,
            10,
            1,
            help="An Erlang gap is a sum of this many exponential times. More phases make it more regular.",
            when=lambda v: v.view != "restart" and v.gaps == "erlang",
        ),
        ui.Slider("event", "Bus number k", 3, 1, 5, 1, when=lambda v: v.view == "restart"),
        ui.views(left="Time left", restart="Restart the clock", bus="Bus-stop paradox"),
    ),
    presets={
        "Buses at random": {"gaps": "exponential"},
        "A bus within 20 minutes": {"gaps": "uniform"},
        "Roughly to a timetable": {"gaps": "erlang"},
        "Buses in bunches": {"gaps": "bursty"},
    },
    show=show,
    why=r"""
**No memory.** An exponential gap outlasts $s+t$ with chance $e^{-\lambda s}e^{-\lambda t}$. Divide by the chance
$e^{-\lambda s}$ of outlasting $s$, and $s$ is gone. No other law factors like this.

**Restarting.** A *stopping time* is a moment that you can recognise when it comes, such as the arrival of bus $k$.
It depends on the past alone, and the later gaps are independent of the past, so they make a fresh process.
"The last bus before $s$" also tells you that no bus comes until $s$. That is news about the future.

**The bus stop.** A gap twice as long covers twice as many moments, so you land in it twice as often. Weighting each gap
$G$ by its length gives the mean $E[G^2]/E[G]$, and on average you arrive halfway through.
""",
    prediction=ui.Prediction(
        "Buses come as a Poisson process, with gaps of 10 minutes on average. You turn up at noon. On average, how "
        "long is the whole gap that you land in, from the bus you missed to the bus you catch?",
        (
            ui.Answer(
                "5 minutes.",
                "That would be your mean wait if buses came exactly every 10 minutes.",
                lambda n: abs(n["gap_met"] - 5) < 1,
            ),
            ui.Answer(
                "10 minutes, like any gap.",
                "It is not just any gap: long gaps cover more moments, so noon is more likely to fall in one.",
                lambda n: abs(n["gap_met"] - 10) < 1,
            ),
            ui.Answer(
                "20 minutes.",
                "The next bus is 10 minutes away on average and, looking backwards, so is the last one.",
                lambda n: abs(n["gap_met"] - 20) < 1,
            ),
        ),
        correct=2,
        experiment={"view": "bus"},
    ),
    exercise=exercise,
)
