"""Explosion: endlessly many jumps in a finite time, and three conditions that rule it out."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from . import _explosion_charts as charts
from ._rates import (
    FOR_EVER,
    UNDECIDED,
    first_zero,
    formulas,
    is_pure_birth,
    ladder_code,
    ladder_of,
    rates_diagram,
    rates_latex,
    slider,
)

LEVELS = (1, 3, 10, 30, 100)
DOUBLING = {"birth": "a*2^n", "death": "2^n", "a": 1.5}


def show(v: ui.Values) -> ui.Screen:
    ladder = ladder_of(v)
    verdict, passage = ladder.classify(), ladder.partial_sums(max(LEVELS)).passage
    limit = ladder.mean_explosion_time() if verdict.explosive else math.inf
    runs = [ladder.simulate(FOR_EVER, seed=(v.seed, run), max_events=charts.JUMPS) for run in range(v.runs)]
    climbs = [run.first_passages() for run in runs]
    # A mean over only the runs that got there would flatter the process.
    levels = {
        n: mq.estimates.independent_mean([times[n] for times in climbs])
        for n in LEVELS
        if n < min(map(len, climbs))
    }
    panels: list[ui.Panel]
    if v.view == "jumps":
        panels = [
            charts.runs_chart(ladder, runs),
            charts.jumps_chart(ladder, runs),
            charts.climb_chart(ladder, levels, limit),
        ]
    elif v.view == "conditions":
        panels = [*charts.conditions(ladder)]
    else:
        panels = [charts.balance_chart(ladder), charts.runs_chart(ladder, runs), rates_diagram(ladder)]
    rows: list[tuple[str, float | str, mq.Estimate | None]]
    rows = [(f"Mean time to reach state {n}", passage[n - 1], levels[n]) for n in list(levels)[-2:]]
    moments = [run.explosion_time for run in runs]
    simulated = mq.estimates.independent_mean(moments) if max(moments) < math.inf else None
    rows.append(("Mean time to explode", "undecided" if verdict.explosive is None else limit, simulated))
    rest = f" After {charts.JUMPS} jumps, a run's remaining jumps get their mean time." if simulated else ""
    note = f"From {v.runs} runs.{rest} Whether a process on endless states explodes is judged numerically."
    return ui.Screen(
        panels=[*panels, ui.comparison(rows, note=note)],
        sentence=sentence(ladder, limit),
        broken=bool(verdict.explosive),
        offers={"Try rates that double": DOUBLING} if v.view == "balance" and is_pure_birth(ladder) else {},
        formula=formula(v, ladder, limit),
        numbers={
            "explosive": bool(verdict.explosive),
            "summable": bool(verdict.summable),
            "mean_explosion_time": limit,
        },
        script=f"""
            {ladder_code(v)}
            explosive, summable = bool(ladder.classify().explosive), bool(ladder.classify().summable)
            mean_explosion_time = ladder.mean_explosion_time() if explosive else math.inf
        """,
    )


def sentence(ladder: mq.BirthDeath, limit: float) -> str:
    verdict = ladder.classify()
    never_back = " With no deaths it never returns, so it is not irreducible." * is_pure_birth(ladder)
    if verdict.explosive is None:
        return UNDECIDED
    if verdict.explosive and limit == math.inf:
        return "The process can explode from a high state, but a birth rate of 0 bars the way there from 0."
    if verdict.explosive:
        despite = " Balance has a summable solution, yet there is no equilibrium." * bool(verdict.summable)
        return f"It explodes: endlessly many jumps fit into a mean time of {num(limit)}.{despite}{never_back}"
    if (top := first_zero(ladder.rates(max(LEVELS))[0])) is not None:
        return f"No explosion: the birth rate at n = {top} is 0, so the process never climbs past that state."
    return f"No explosion: {safeguard(ladder.safeguards())}.{never_back}"


def safeguard(checks: mq.birth_death.Safeguards) -> str:
    if checks.bounded_exit_rates:
        return "the exit rates are bounded, so the jumps cannot keep speeding up"
    if checks.recurrent_jump_chain:
        return "it keeps returning to the same states, and each stay there takes time"
    if checks.holding_times_diverge:
        return "the rates keep growing, but the mean stays still add up to infinity"
    return "none of the three conditions shows it, but the mean times to climb each rung add up to infinity"


def formula(v: ui.Values, ladder: mq.BirthDeath, limit: float) -> list[str]:
    climbs = ladder.partial_sums(2).passage
    terms = "+".join([*map(tex, np.diff(climbs[climbs < math.inf], prepend=0)), r"\cdots"])
    total = r"\text{?}" if ladder.classify().explosive is None else tex(limit)
    rung = r"\frac{1}{\beta_n}" if is_pure_birth(ladder) else r"\frac{1+\delta_n m_{n-1}}{\beta_n}"
    return [
        rates_latex(v),
        rf"\text{{mean time from }}n\text{{ to }}n+1:\ m_n={rung}",
        rf"\textstyle\sum m_n={terms}={total}",
    ]


def exercise(rng: np.random.Generator) -> ui.Exercise:
    first, factor = int(rng.integers(2, 10)), int(rng.integers(2, 7))
    answer = 60 * mq.BirthDeath(f"{first}*{factor}^n", 0).mean_explosion_time()
    return ui.Exercise(
        question=f"A rumour gains its first repeater at the rate {first} an hour, and each new repeater multiplies "
        f"the rate by {factor}. On average, after how many **minutes** does this pure birth process explode?",
        answer=answer,
        hint="The explosion time is the sum of all the stays, and a stay at rate β lasts 1/β on average.",
        solution=f"The rates are $\\beta_n={first}\\cdot{factor}^n$, so the mean stays add up to "
        f"$\\frac{{1}}{{{first}}}\\cdot\\frac{{1}}{{1-1/{factor}}}={tex(answer / 60)}$ hours, "
        f"or **{num(answer)}** minutes.",
    )


LESSON = ui.Lesson(
    title="Can a process make infinitely many jumps in a finite time?",
    lead="Each birth raises the rate of the next. Drag a, which sets how fast the rates grow, down through 1 and "
    "watch the jump times stop piling up.",
    controls=(
        slider("a", "Growth a", 1.6, 0, 3, 0.05),
        slider("lambda", "Birth parameter λ", 1, 0.25, 4, 0.05),
        slider("mu", "Death parameter μ", 1, 0.25, 4, 0.05),
        *formulas("λ*(n + 1)^a", "0", "a, λ, μ"),
        ui.Slider("runs", "Runs simulated", 12, 5, 400, 1, log=True, folded=True),
        ui.views(jumps="Jump times", conditions="Three conditions", balance="Ladder and balance"),
    ),
    presets={
        "Runaway chain reaction": {"birth": "λ*(n + 1)^a", "death": "0"},
        "Steady arrivals (Poisson)": {"a": 0},
        "Dividing cells (Yule)": {"a": 1},
        "Rates that double at each rung": DOUBLING | {"view": "balance"},
        "Fast, but it keeps returning": DOUBLING | {"a": 0.8, "view": "conditions"},
        "Safe, yet no condition holds": {"birth": "(n + 1)^a", "death": "n^a", "view": "conditions"},
    },
    show=show,
    why=r"""
A pure birth process stays in state $n$ for an exponential time of mean $1/\beta_n$. All its jumps are over by
the time $\zeta$, the sum of these stays. If $\sum1/\beta_n$ is finite, so is the mean of $\zeta$: the process
**explodes**. If not, $E\,e^{-\zeta}=\prod(1+1/\beta_n)^{-1}=0$, so $\zeta=\infty$.

With deaths, each of three conditions keeps $\zeta$ infinite. Bounded exit rates $\beta_n+\delta_n$ make the jumps
no faster than a Poisson process. A recurrent jump chain (the series $R$ of the last lesson diverges) visits one state
endlessly often, and those stays alone last for ever. And a path to infinity passes every state, so
$\sum1/(\beta_n+\delta_n)=\infty$ is enough. None is necessary: the exact test is whether the mean times $m_n$ to
climb each rung have a finite sum.

Balance across a cut assumes that each step up is later undone. An exploding path never undoes its last
crossings, so a summable solution of $\pi Q=0$ is an equilibrium only if the process does not explode.
""",
    prediction=ui.Prediction(
        "Take βₙ = 1.5·2ⁿ and δₙ = 2ⁿ. The balance equations are solved by (3/4)ⁿ, which has a finite sum. "
        "What does the process do?",
        (
            ui.Answer(
                "It explodes, and has no equilibrium.",
                "Each jump goes up with chance 0.6, so it drifts away, and the stays halve with each rung.",
                lambda n: n["explosive"],
            ),
            ui.Answer(
                "It settles into the law πₙ = ¼(3/4)ⁿ.",
                "That solves πQ = 0, but such a solution is an equilibrium only if the process does not explode.",
                lambda n: n["summable"] and not n["explosive"],
            ),
            ui.Answer(
                "It drifts upward for ever, without exploding.",
                "It does drift up, but it spends the mean time 2/2ⁿ in state n, and these times have a finite sum.",
                lambda n: not n["summable"] and not n["explosive"],
            ),
        ),
        correct=0,
        experiment=DOUBLING | {"view": "balance"},
    ),
    exercise=exercise,
)
