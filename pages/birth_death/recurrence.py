"""Positive recurrent, null recurrent or transient: the two series that decide."""

import contextlib

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, percent, tex

from ._rates import (
    FOR_EVER,
    draw_runs,
    formulas,
    ladder_code,
    ladder_of,
    law_of,
    rates_latex,
    slider,
    sums_chart,
)

TERMS = 200
JUMPS = 1500
RUNS = 3
NUDGE = 0.2
STATES_SHOWN = 30
WATCHED = (0, 3, 10)


def show(v: ui.Values) -> ui.Screen:
    ladder = ladder_of(v)
    verdict, sums, law = ladder.classify(), ladder.partial_sums(TERMS), law_of(ladder, STATES_SHOWN)
    path = ladder.simulate(FOR_EVER, seed=v.seed, max_events=JUMPS)
    panels: list[ui.Chart | ui.Sheet]
    if v.view == "series":
        others = [ladder.simulate(FOR_EVER, seed=(v.seed, run), max_events=JUMPS) for run in range(1, RUNS)]
        panels = [
            draw_runs(
                paths_chart(f"Three runs: {verdict.kind}", [path, *others]), [path, *others], "", width=1.3
            ),
            sums_chart(
                "Sure to return? Yes if R diverges", sums.recurrence, negated(verdict.recurrent), TERMS
            ),
            sums_chart("Back soon enough? Yes if S converges", sums.balance, verdict.summable, TERMS),
        ]
    else:
        panels = sides(v, verdict.kind, path) if v.view == "sides" else law_in_time(ladder, path, law)
    vanishes = verdict.kind in ("null recurrent", "transient")
    share = law[0] if law is not None else "tends to 0" if vanishes else None
    table = ui.comparison(
        [("Share of time in state 0", share, path.share(0))],
        note=f"From the first {num(len(path.times) - 1)} jumps of one run. {verdict.reason}",
    )
    return ui.Screen(
        panels=[*panels, table],
        sentence=sentence(verdict, law),
        broken=law is None,
        formula=[
            rates_latex(v),
            series(
                r"R=\Sigma\,\frac{\delta_1\cdots\delta_n}{\beta_1\cdots\beta_n}",
                sums.recurrence,
                negated(verdict.recurrent),
            ),
            series(
                r"S=\Sigma\,\frac{\beta_0\cdots\beta_{n-1}}{\delta_1\cdots\delta_n}",
                sums.balance,
                verdict.summable,
            ),
        ],
        numbers={
            "recurrent": bool(verdict.recurrent),
            "positive": verdict.kind == "positive recurrent",
            "recurrence_sum": sums.recurrence[-1],
            "balance_sum": sums.balance[-1],
        },
        script=f"""
            {ladder_code(v)}
            verdict, sums = ladder.classify(), ladder.partial_sums({TERMS})
            recurrent, positive = bool(verdict.recurrent), verdict.kind == "positive recurrent"
            recurrence_sum, balance_sum = sums.recurrence[-1], sums.balance[-1]
        """,
    )


def negated(verdict: bool | None) -> bool | None:
    return None if verdict is None else not verdict


def paths_chart(title: str, paths: list[mq.birth_death.BirthDeathPath]) -> ui.Chart:
    span = min(500, ui.round_up(0.6 * np.median([path.horizon for path in paths])))
    peak = max(int(path.until(span).states.max()) for path in paths)
    top = 75 if peak < 120 else ui.round_up(peak)
    alt = f"{len(paths)} paths from state 0; the highest reaches {peak} by time {num(span)}."
    return ui.Chart(title, ui.Axis("time", 0, span), ui.Axis("state n", 0, top), alt=alt, wide=True)


def sides(v: ui.Values, kind: str, path: mq.birth_death.BirthDeathPath) -> list[ui.Chart | ui.Sheet]:
    runs = {f"λ: {kind}": (path, ui.SIMULATION)}
    for index, (sign, change) in enumerate((("−", -NUDGE), ("+", NUDGE))):
        # Typed rates need make no model at the neighbouring values.
        with contextlib.suppress(mq.ModelError):
            ladder = ladder_of(v, {"lambda": round(getattr(v, "lambda") + change, 12)})
            run = ladder.simulate(FOR_EVER, seed=v.seed, max_events=JUMPS)
            runs[f"λ {sign} {NUDGE}: {ladder.classify().kind}"] = (run, ui.series(index))
    chart = paths_chart("The same luck at three birth rates", [run for run, _ in runs.values()])
    for name, (run, color) in runs.items():
        chart.path(run, name, color)
    return [chart]


def law_in_time(ladder: mq.BirthDeath, path: mq.Path, law: np.ndarray | None) -> list[ui.Chart | ui.Sheet]:
    # Stopping at about 500 jumps keeps the work small however fast the rates grow.
    span = min(200, ui.round_up(path.times[min(500, len(path.times) - 1)] / 2))
    times = span * np.linspace(0, 1, 41) ** 2
    chances = ladder.transient(times, STATES_SHOWN, tolerance=1e-3)
    fading = ui.Chart(
        "The chance of being in state x at time t",
        ui.Axis("time t", 0, span),
        ui.Axis("P(Xₜ = x)", 0, 0.4),
        alt=f"At time {num(span)} the chance of state 0 is {num(chances[-1, 0])}.",
    )
    for index, state in enumerate(WATCHED):
        fading.line(times, chances[:, state], f"x = {state}", ui.series(index))
    spreading = ui.Chart(
        "The whole law at three times",
        ui.Axis("state x", 0, STATES_SHOWN),
        ui.Axis("P(Xₜ = x)", 0, 0.4),
        alt=f"By time {num(span)} the states up to {STATES_SHOWN} hold {percent(chances[-1].sum())} of the law.",
    )
    for row, dash in ((8, "dot"), (20, "dashdot"), (40, "solid")):
        spreading.line(range(STATES_SHOWN + 1), chances[row], f"t = {num(times[row])}", dash=dash)
    limits = np.zeros(STATES_SHOWN + 1) if law is None else law
    if law is not None:
        fading.segments(0, limits[list(WATCHED)], span, limits[list(WATCHED)], "limit π", dash="dash")
        spreading.line(range(STATES_SHOWN + 1), limits, "limit π", ui.MUTED, dash="dash")
    return [fading, spreading]


def sentence(verdict: mq.birth_death.Classification, law: np.ndarray | None) -> str:
    share = "a positive share" if law is None or law[0] == 0 else percent(law[0])
    texts = {
        "positive recurrent": "Positive recurrent: the process is sure to return to 0, after a finite mean time, "
        f"and spends {share} of the long run there.",
        "null recurrent": "Null recurrent: the process is sure to return to 0, but the mean time it takes is infinite. "
        "There is no equilibrium, and the chance of each state tends to 0.",
        "transient": "Transient: the process may never return to 0, and sooner or later it leaves for good. "
        "There is no equilibrium, and the chance of each state tends to 0.",
        "reducible": "Reducible: a rate is 0, so some states cannot be reached from others, and the three kinds do "
        "not apply to the ladder as a whole.",
        "undecided": "Undecided: these rates lie too near a threshold, or vary too oddly, for a numerical test.",
    }
    numerical = "numerical" in verdict.reason and verdict.kind not in ("undecided", "reducible")
    return texts[verdict.kind] + " (A numerical verdict.)" * numerical


def series(symbols: str, sums: np.ndarray, converges: bool | None) -> str:
    if converges is False:
        return rf"{symbols}=\infty"
    if converges and (len(sums) <= TERMS or sums[-1] < (1 + 1e-3) * sums[TERMS // 2]):
        return rf"{symbols}={tex(sums[-1])}"
    start = rf"{tex(sums[-1])}+\cdots" if sums[-1] < np.inf else r"\text{a huge sum}"
    return rf"{symbols}={start}" + (r"<\infty" if converges else "")


def exercise(rng: np.random.Generator) -> ui.Exercise:
    death = int(rng.integers(2, 10))
    birth = death + int(rng.integers(1, 7))
    total = mq.BirthDeath(birth, death).partial_sums(TERMS).recurrence[-1]
    return ui.Exercise(
        question=f"Jobs reach a server at {birth} an hour and it finishes {death} an hour, with exponential times. "
        "There is one job now. What is the **chance** that the server ever becomes idle?",
        answer=1 - 1 / total,
        hint="From state 1 the chance of never reaching 0 is 1/R, where R is the recurrence series.",
        solution=f"Each term of $R$ is ${death}/{birth}$ times the one before, "
        f"so $R=1/(1-{death}/{birth})={tex(total, 4)}$. "
        f"The chance of reaching 0 is $1-1/R={death}/{birth}$ = **{num(1 - 1 / total)}**.",
    )


LESSON = ui.Lesson(
    title="Will the process always come back, and how soon?",
    lead="Two series, R and S, decide whether a process on an endless ladder keeps returning to 0. Drag λ up "
    "through μ and watch the paths and both sums change.",
    controls=(
        slider("lambda", "Birth parameter λ", 0.9, 0.5, 1.5, 0.01),
        slider("mu", "Death parameter μ", 1, 0.5, 1.5, 0.01),
        slider("a", "Parameter a", 2, 0.1, 4, 0.1),
        *formulas("λ", "μ", "λ, μ, a"),
        ui.views(series="Two series", sides="Either side", time="Law at time t"),
    ),
    presets={
        "Help desk that keeps up": {"birth": "λ", "death": "μ"},
        "Fair game": {"lambda": 1},
        "Backlog that runs away": {"lambda": 1.1},
        "A pull home that fades": {"death": "μ + a/n", "lambda": 1},
        "A push away that fades": {"birth": "λ + a/(n + 1)", "lambda": 1},
        "Population with immigrants": {"birth": "n*λ + a", "death": "n*μ", "lambda": 1, "a": 0.5},
    },
    show=show,
    why=r"""
Let $h_n$ be the chance of reaching $N$ before 0, starting from $n$. Looking one jump ahead gives
$\beta_n(h_{n+1}-h_n)=\delta_n(h_n-h_{n-1})$, so each difference is $\delta_n/\beta_n$ times the one before. The
differences add up to $h_N-h_0=1$. Hence $h_1=1/R_N$, where $R_N$ is the sum of the first $N$ terms of
$R=1+\delta_1/\beta_1+\delta_1\delta_2/(\beta_1\beta_2)+\cdots$. The chance of never returning is $1/R$: the
process is **recurrent** exactly when $R=\infty$, and **transient** otherwise.

Between two returns to 0 a recurrent process spends the mean time $w_n/\beta_0$ in state $n$, where $w_n$ is the
product of the last lesson. So a round trip takes $S/\beta_0$ on average, with $S=\sum w_n$. If that is finite
the process is **positive** recurrent and $\pi_n=w_n/S$. If not it is **null** recurrent: each state gets a
vanishing part of ever longer trips.
""",
    prediction=ui.Prediction(
        "Births and deaths come at exactly the same rate, λ = μ. What does the process do in the long run?",
        (
            ui.Answer(
                "It settles into an equilibrium.",
                "Nothing pulls it back. Balance would give all the endless states the same share, which is impossible.",
                lambda n: n["positive"],
            ),
            ui.Answer(
                "It always returns to 0, yet has no equilibrium.",
                "Both series are 1 + 1 + 1 + …, so return is certain but its mean time is infinite.",
                lambda n: n["recurrent"] and not n["positive"],
            ),
            ui.Answer(
                "It drifts off and never comes back.",
                "It does wander ever further, but from any height a fair walk is sure to come down again.",
                lambda n: not n["recurrent"],
            ),
        ),
        correct=1,
        experiment={"lambda": 1},
    ),
    exercise=exercise,
)
