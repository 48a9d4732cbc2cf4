"""The equilibrium of a birth–death process: balance across each cut, and the product formula."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, percent, tex, tex_exact

from . import _equilibrium_views as views
from ._rates import (
    FOR_EVER,
    first_zero,
    formulas,
    ladder_code,
    ladder_of,
    law_of,
    rates_latex,
    slider,
)

LAST_COMPUTED = 240


def show(v: ui.Values) -> ui.Screen:
    ladder = ladder_of(v)
    law = law_of(ladder, LAST_COMPUTED)
    path = ladder.simulate(FOR_EVER, seed=v.seed, max_events=v.jumps)
    # The busiest state, unless the law rises on past the states computed.
    mode = 0 if law is None else int(np.argmax(law >= law.max() * (1 - 1e-9)))
    total = None if law is None else 1 / law[0] if law[0] > 1e-300 else math.inf
    numbers: dict[str, object] = {"simulated_share_of_0": path.share(0).value}
    script = [
        ladder_code(v),
        f"path = ladder.simulate({FOR_EVER:g}, seed={v.seed}, max_events={v.jumps})",
        "simulated_share_of_0 = path.share(0).value",
    ]
    if law is not None:
        numbers["law"] = law[:6]
        script.append("law = ladder.stationary(5)")
    return ui.Screen(
        panels=[*views.panels(v.view, ladder, path, law, total), views.table(ladder, path, law, mode)],
        sentence=sentence(ladder, law, mode),
        broken=law is None,
        offers={} if law is not None else {"Let deaths grow with n": PRESETS["Car park (M/M/∞)"] | DEFAULTS},
        formula=formula(v, ladder, total),
        numbers=numbers,
        script="\n".join(script),
        film=lambda: ui.films.token_film(views.folded_ladder(ladder), path, law),
    )


def sentence(ladder: mq.BirthDeath, law: np.ndarray | None, mode: int) -> str:
    verdict = ladder.classify()
    if law is None:
        if verdict.explosive:
            return "No equilibrium: the process explodes, making endlessly many jumps in a finite time."
        if verdict.kind == "reducible":
            return f"No single equilibrium. {verdict.reason.partition('. ')[0].rstrip('.')}."
        if verdict.summable is False:
            return (
                "No equilibrium: deaths do not outweigh births enough, so the products wₙ add up to infinity and "
                "cannot be scaled to a law. The share of time in each state tends to 0."
            )
        return "The products wₙ change too slowly or irregularly for their sum to be found numerically."
    births, deaths = ladder.rates(LAST_COMPUTED)
    if births[0] == 0:
        return "The birth rate at n = 0 is 0, so the process never leaves 0. Add a constant to it, for immigration."
    if (below := first_zero(deaths[1:])) is not None:
        return (
            f"The death rate at n = {below + 1} is 0, so the process leaves state {below} for good, and the product "
            "formula divides by 0. The whole law lies higher up the ladder."
        )
    if law.sum() < 0.5 and mode in (0, LAST_COMPUTED) and law[-1] >= law[0]:
        return (
            f"There is an equilibrium, but most of it lies above state {LAST_COMPUTED}, beyond these charts."
        )
    return (
        f"In the long run the process spends {percent(law[mode])} of its time in state {mode}"
        + (f" and {percent(law[0])} in state 0" if mode and law[0] > 1e-4 else "")
        + ". Each cut between neighbours is crossed up as often as down, and that alone fixes the whole law π."
    )


def formula(v: ui.Values, ladder: mq.BirthDeath, total: float | None) -> list[str]:
    pieces = [rates_latex(v), r"w_n=\frac{\beta_0\cdots\beta_{n-1}}{\delta_1\cdots\delta_n}"]
    terms = "+".join(map(tex, ladder.weights(2))) + ("" if ladder.last_state in (0, 1, 2) else r"+\cdots")
    if total is None or math.isinf(total):
        diverges = ladder.classify().summable is False
        return [*pieces, rf"S=\textstyle\sum w_n={terms}" + (r"=\infty" if diverges else "")]
    return [*pieces, rf"S=\textstyle\sum w_n={terms}={tex(total)}", rf"\pi_n=\frac{{w_n}}{{{tex(total)}}}"]


def exercise(rng: np.random.Generator) -> ui.Exercise:
    machines, life, repair = (
        int(rng.integers(2, 5)),
        int(rng.choice([4, 5, 8, 10, 20])),
        int(rng.integers(1, 4)),
    )
    shop = mq.BirthDeath(f"({machines} - n)/{life}", f"1/{repair}")
    weights, idle = shop.weights(machines), shop.stationary(0)[0]
    return ui.Exercise(
        question=f"A workshop has {machines} machines and one mechanic. A working machine breaks after {life} days "
        f"on average, and a repair takes {repair} day{'s' * (repair > 1)} on average; both times are exponential. "
        "What **share of the time** is the mechanic idle?",
        answer=idle,
        hint="Let n be the number of broken machines. Only working ones can break, and one is repaired at a time.",
        solution=f"With $n$ broken, $\\beta_n=({machines}-n)/{life}$ and $\\delta_n={tex_exact(1 / repair)}$ "
        f"a day. Multiplying the ratios $\\beta_{{n-1}}/\\delta_n$ gives the weights "
        f"{', '.join(num(w, 4) for w in weights)}, which add up to {num(1 / idle, 4)}. "
        "The mechanic is idle in state 0, so the share is "
        f"$1/{tex(1 / idle, 4)}$ = **{num(idle)}**.",
    )


DEFAULTS = {"lambda": 3, "mu": 1}
PRESETS: dict[str, dict[str, str | float]] = {
    "Car park (M/M/∞)": {"birth": "λ", "death": "n*μ"},
    "Two-seat barber: three states": {"birth": "λ*(n < K)", "death": "μ", "lambda": 0.5, "k": 2},
    "Help desk (M/M/1)": {"birth": "λ", "death": "μ", "lambda": 0.7},
    "A long line puts people off": {"birth": "λ/(n + 1)", "death": "μ"},
    "Machine repair": {"birth": "(K - n)*λ", "death": "μ", "lambda": 0.25},
    "Population with immigrants": {"birth": "n*λ + a", "death": "n*μ", "lambda": 0.6},
    "Help desk overwhelmed": {"birth": "λ", "death": "μ", "lambda": 1.2},
}

LESSON = ui.Lesson(
    title="Where does a process that moves one step at a time settle?",
    lead="In state n, a birth adds one at rate βₙ and a death takes one away at rate δₙ. Drag λ, or type your own "
    "rates, and watch the long-run shares πₙ follow.",
    controls=(
        slider("lambda", "Birth parameter λ", DEFAULTS["lambda"], 0.05, 6, 0.05),
        slider("mu", "Death parameter μ", DEFAULTS["mu"], 0.25, 3, 0.05),
        slider("a", "Parameter a", 1.5, 0.1, 5, 0.1),
        slider("K", "Size K", 6, 1, 30, 1),
        *formulas("λ", "n*μ", "λ, μ, a, K"),
        ui.Slider("jumps", "Jumps simulated", 5000, 500, 500_000, 1, log=True, folded=True),
        ui.views(law="Path and law", flows="Flow across each cut", product="Product formula"),
    ),
    presets=PRESETS,
    show=show,
    why=r"""
Draw a cut between the states $n$ and $n+1$. The process moves one step at a time, so it cannot cross the cut
upward twice without crossing it downward in between. In the long run the two happen equally often.

It spends the share $\pi_n$ of its time in $n$, and leaves upward at rate $\beta_n$ while there. So
$\pi_n\beta_n=\pi_{n+1}\delta_{n+1}$. Climbing from 0 gives $\pi_n=\pi_0w_n$, with
$w_n=\beta_0\cdots\beta_{n-1}/(\delta_1\cdots\delta_n)$ and $w_0=1$.

The shares must add up to 1, so $\pi_0=1/S$ with $S=\sum w_n$. On a finite ladder that always works. On an
endless one, $S$ must be finite and the process must not explode: those are the next two lessons.
""",
    prediction=ui.Prediction(
        "A barber's shop holds at most two customers, so the states are 0, 1 and 2. Customers come twice as fast "
        "as the barber works. What share of the time is the shop full?",
        (
            ui.Answer(
                "All of it, in the long run.",
                "An endless queue would run away. But a full shop admits nobody, so its next move is always down.",
                lambda n: n["law"][2] > 0.95,
            ),
            ui.Answer(
                "Two thirds.",
                "That is λ/(λ + μ), the chance of stepping up from state 1. It ignores the time spent in state 0.",
                lambda n: abs(n["law"][2] - 2 / 3) < 0.01,
            ),
            ui.Answer(
                "Four sevenths.",
                "Each rung multiplies the share by λ/μ = 2, so the shares are as 1 : 2 : 4.",
                lambda n: abs(n["law"][2] - 4 / 7) < 0.01,
            ),
            ui.Answer(
                "One third.",
                "Flows across a cut are equal, but shares are not: the slower way out holds the process longer.",
                lambda n: abs(n["law"][2] - 1 / 3) < 0.01,
            ),
        ),
        correct=2,
        experiment={"birth": "λ*(n < K)", "death": "μ", "lambda": 2, "k": 2},
    ),
    exercise=exercise,
)
