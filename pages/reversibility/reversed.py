"""The reversed chain: its rates and chances, in continuous and discrete time, in and out of equilibrium."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from . import _reversed_views as views
from ._chains import LADDER, MACHINE, ROUNDABOUT, arrow, chain_script, obstacle

VIEWS = {
    "rates": views.rates_view,
    "lag": views.lag_view,
    "steps": views.steps_view,
    "start": views.start_view,
}
SHELF = ui.from_rates(np.array([[0, 0, 0, 1], [2, 0, 0, 0], [0, 2, 0, 0.5], [0, 0, 2, 0]]))


def show(v: ui.Values) -> ui.Screen:
    if screen := obstacle(v.chain, {"Use the machine": {"chain": MACHINE}}):
        return screen
    backward = v.chain.reversed().generator
    common = ui.Screen(
        panels=[],
        sentence="",
        formula=[],
        numbers={"law": v.chain.stationary(), "reversed_generator": backward},
        script=chain_script(v.chain)
        + "law = chain.stationary()\nreversed_generator = chain.reversed().generator",
        matrices={"Q": v.chain.generator, r"\hat Q": backward},
    )
    return VIEWS[v.view](common, v)


def arrow_names(v: ui.Values) -> list[str]:
    return [arrow(v.chain, pair) for pair in views.backward_arrows(v.chain)] or ["no arrow"]


def exercise(rng: np.random.Generator) -> ui.Exercise:
    fail, fetch, mend, relapse = (int(rate) for rate in rng.integers(1, 8, 4))
    chain = mq.CTMC([[-fail, fail, 0], [0, -fetch, fetch], [mend, relapse, -mend - relapse]])
    law, answer = chain.stationary(), float(chain.reversed().generator[1, 0])
    return ui.Exercise(
        question=f"A machine has these rates per day: Up→Down {fail}, Down→Repair {fetch}, Repair→Up {mend} and "
        f"Repair→Down {relapse}. In equilibrium and run backwards, at what rate **per day** does it go Down→Up?",
        answer=answer,
        hint="Find π from global balance. A backward jump Down→Up is a forward jump Up→Down.",
        solution=rf"Global balance gives $\pi=({', '.join(map(tex, law))})$ for Up, Down and Repair. The forward "
        rf"flow Up→Down is ${tex(law[0])}\cdot{fail}$. Backwards these jumps leave Down, so divide by its share "
        f"{num(law[1])} to get **{num(answer)}** per day.",
    )


LESSON = ui.Lesson(
    title="What does a chain look like when run backwards?",
    lead="We record a path in equilibrium and read it from the end. Drag the number of jumps and watch the "
    "rates counted on it settle on those of another chain, the reversed one.",
    controls=(
        ui.Slider("jumps", "Jumps recorded", 3000, 20, 20_000, 1, log=True),
        ui.Pick("arrow", "Backward arrow x → y", 1, arrow_names, when=lambda v: v.view in ("lag", "start")),
        ui.Pick(
            "start",
            "Start",
            0,
            lambda v: [*v.chain.states, "from π (equilibrium)"],
            when=lambda v: v.view == "start",
        ),
        ui.ChainEditor("chain", "The chain", MACHINE),
        ui.views(rates="Rates", lag="Chances P(t)", steps="Discrete time", start="Other starts"),
    ),
    presets={
        "Machine that breaks down": {"chain": MACHINE, "arrow": 1, "start": 0},
        "One-way roundabout": {"chain": ROUNDABOUT},
        "Shelf refilled to three": {"chain": SHELF},
        "Queue with three places": {"chain": LADDER},
    },
    show=show,
    why=r"""
Given the present, the past and the future of a Markov chain are independent. That statement has no
direction, so the process read backwards is Markov too.

Write $P_{yx}(t)$ for the chance of being in $x$ a time $t$ after being in $y$, and $\pi$ for the equilibrium
law. By Bayes' rule, the chance of having been in $y$ a time $t$ ago, given $x$ now, is
$\hat P_{xy}(t)=\pi_yP_{yx}(t)/\pi_x$. For small $t$ this gives the rates $\hat q_{xy}=\pi_yq_{yx}/\pi_x$, and for one
step of a discrete chain it gives $\hat p_{xy}=\pi_yp_{yx}/\pi_x$. Each stay is as long backwards as forwards,
so $\pi$ and the exit rates do not change.

Every irreducible finite chain can be *reversed*. It is *reversible* only if $\hat q=q$.

Out of equilibrium, Bayes' rule has the law at time $t$ in place of $\pi$, so the rates depend on $t$.
""",
    prediction=ui.Prediction(
        "A car circles A → B → C → D → A. It leaves A at rate 1 and B at rate 2. In the film run backwards, "
        "what is the rate from B to A?",
        (
            ui.Answer(
                "1, the rate of the arrow A → B, turned round.",
                "Flows turn round, not rates. The same jumps now leave B, which has half the time that A has.",
                lambda n: math.isclose(n["reversed_generator"][1, 0], 1),
            ),
            ui.Answer(
                "2.",
                "A stay in B is as long backwards as forwards, and backwards it can only end in A.",
                lambda n: math.isclose(n["reversed_generator"][1, 0], 2),
            ),
            ui.Answer(
                "0: a one-way chain cannot be reversed.",
                "It is not reversible, since the film looks different. But that film is a Markov chain too.",
                lambda n: n["reversed_generator"][1, 0] == 0,
            ),
        ),
        correct=1,
        experiment={"chain": ROUNDABOUT},
    ),
    exercise=exercise,
)
