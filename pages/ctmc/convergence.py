"""Convergence to equilibrium: of time averages, and of the law at time t."""

import math

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num

from . import _chain as page
from . import _convergence_views as views

ROOMS = ["Sofa", "Kitchen", "Porch", "Garden"]
DEFAULT = ui.from_rates([[0, 2, 0, 0], [1, 0, 1, 0], [0, 1, 0, 1], [0, 0, 3, 0]], ROOMS)
HOUSE = {"chain": DEFAULT, "factor": 1, "link": 1, "state": 0}
VIEWS = {"law": views.laws, "average": views.averages, "periodic": views.periodic}


def links(chain: mq.CTMC) -> list[page.Arrow]:
    return sorted({(min(arrow), max(arrow)) for arrow in page.arrows(chain)})


def show(v: ui.Values) -> ui.Screen:
    marked = [arrow for x, y in links(v.chain)[v.link : v.link + 1] for arrow in ((x, y), (y, x))]
    chain = v.chain.scaled(v.factor, marked)
    laws, gap = chain.stationary_laws(), chain.spectral_gap()
    diagram = page.diagram(
        "Rates; each state is filled to its π", chain, chain.generator, marked, shares=laws[0]
    )
    view = VIEWS[v.view](v, chain, diagram, gap)
    sentence, formula = view.sentence, view.formula
    if split := len(laws) > 1 and v.view != "periodic":
        sentence = (
            f"{page.several_classes(len(laws))}, so it never forgets its start. "
            f"The π shown is for the class of {page.name(chain, laws[0].argmax())}; "
            "a start in another class never nears it."
        )
        formula = [formula[0], rf"\text{{but }}\pi\text{{ is not unique: {len(laws)} closed classes}}"]
    offers = {"Use a connected chain": HOUSE} if split or len(chain.states) == 1 else {}
    if v.view == "periodic" and not view.broken:
        offers = {"Use a periodic jump chain": HOUSE}
    return ui.Screen(
        panels=view.panels,
        sentence=sentence,
        broken=view.broken or split,
        offers=offers,
        formula=formula,
        numbers={"law": laws[0], "gap": gap},
        script=page.script(chain, page.law_code(len(laws)), "gap = chain.spectral_gap()"),
        matrices={"Q": chain.generator},
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    up, down = page.random_rates(rng, 2)
    chain, goal = mq.CTMC([[-up, up], [down, -down]]), float(rng.choice([0.01, 0.001]))
    answer = math.log(chain.stationary()[1] / goal) / chain.spectral_gap()
    return ui.Exercise(
        question=f"A chain moves from 0 to 1 at rate {up} an hour, and back at rate {down}. It starts in 0. After how "
        f"many **hours** has the total-variation distance between its law and $\\pi$ fallen to {goal}?",
        answer=answer,
        hint=r"With two states the distance is exactly $\pi_1e^{-\gamma t}$, "
        r"and the gap $\gamma$ is the sum of the rates.",
        solution=rf"Here $\gamma={up + down}$ and $\pi_1={up}/{up + down}$. Solving $\pi_1e^{{-\gamma t}}={goal}$ "
        rf"gives $t=\ln(\pi_1/{goal})/{up + down}$, or **{num(answer)}** hours.",
    )


LESSON = ui.Lesson(
    title="How fast does a chain forget where it started?",
    lead="From any start, the law at time t nears the stationary law π. Drag the factor to narrow or widen "
    "the marked link, and watch how fast the distance from π falls.",
    controls=(
        ui.Slider("factor", "Link's rates multiplied by", 1, 0.01, 10, 0.01, log=True),
        ui.Pick("link", "Marked link", 1, lambda v: page.arrow_names(v.chain, links(v.chain), "⇄")),
        page.pick_state("state", "State to watch", when=page.in_views("law", "periodic")),
        ui.Text(
            "f",
            "Function f of the state's number n",
            "n",
            help="States are numbered 0, 1, 2, … in the table's order.",
            when=page.in_views("average"),
        ),
        page.editor(DEFAULT),
        page.effort("visits", "Visits per run", 2000, 100, 100_000, "average"),
        ui.views(law="Law at time t", average="Time averages", periodic="Periodic jumps"),
    ),
    presets={
        "Cat with an open door": HOUSE,
        "Cat flap that sticks": {"factor": 0.03},
        "House with a locked door": {"chain": page.TWO_WORLDS},
        "Traffic light": {
            "chain": ui.from_rates([[0, 1, 0], [0, 0, 3], [1, 0, 0]], ["Green", "Amber", "Red"]),
            "view": "periodic",
        },
        "Machine that wears out": {"chain": page.MACHINE},
    },
    show=show,
    why=r"""
Suppose every state leads to every other. Run two copies of the chain, one from state $x$ and one from the stationary
law $\pi$. In any unit of time they meet with a chance that is bounded away from 0, and from then on they can move
together. The **total-variation distance** $d(t)$, the most by which the two laws differ on any event, is at most the
chance that they have not met, so it falls exponentially.

The rate comes from $P(t)=e^{tQ}$. Each eigenvalue $\theta$ of $Q$ adds a term in $e^{\theta t}$. The eigenvalue 0 gives
$\pi$, and the slowest of the rest decays at the **spectral gap** $\gamma$.

Stays can have any length, so there is no period to avoid, as there is for a jump chain. Time averages converge by the
law of large numbers, applied to the independent cycles between returns to one state.
""",
    prediction=ui.Prediction(
        "The cat's door between Kitchen and Porch starts to stick: both its rates fall to a tenth. What changes?",
        (
            ui.Answer(
                "π stays the same, but is reached far more slowly.",
                "The flows through the door still cancel, so π holds. But the gap falls from 1.1 to 0.13.",
                lambda n: abs(n["law"][1] - 6 / 17) < 1e-6 and 0 < n["gap"] < 0.2,
            ),
            ui.Answer(
                "π gives more weight to Kitchen and Porch.",
                "Stays there get longer, but visits get fewer. Only the ratio of the two rates counts.",
                lambda n: n["law"][1] > 0.36,
            ),
            ui.Answer(
                "Hardly anything: the other four rates are as fast as before.",
                "They mix each side quickly, but chance has to cross the door. The narrowest place sets the pace.",
                lambda n: n["gap"] > 0.7,
            ),
        ),
        correct=0,
        experiment={"factor": 0.1},
    ),
    exercise=exercise,
)
