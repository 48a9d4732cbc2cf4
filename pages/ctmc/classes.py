"""Communicating classes: where a chain ends up, and how long that takes."""

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num

from . import _chain as page
from . import _class_views as views

DEFAULT = ui.from_rates(
    [[0, 0, 0, 0, 0], [2, 0, 3, 0, 0], [0, 1, 0, 1, 0], [0, 0, 0, 0, 1], [0, 0, 0, 3, 0]],
    ["Gone", "Visit", "Trial", "Active", "Idle"],
)
RUIN = ui.from_rates((np.eye(6, k=1) + np.eye(6, k=-1)) * [[0], [1], [1], [1], [1], [0]])
CUSTOMER = {"chain": DEFAULT, "factor": 1, "arrow": 3, "start": 1, "targets": ()}
VIEWS = {"fate": views.fates, "hitting": views.hitting, "laws": views.laws}


def show(v: ui.Values) -> ui.Screen:
    chain = v.chain.scaled(v.factor, page.marked_arrow(v))
    view, targets = VIEWS[v.view](v, chain), views.targets_of(v, chain)
    offers: dict[str, dict] = {}
    if v.view == "hitting" and view.broken and v.targets:
        offers["Clear the targets"] = {"targets": ()}
    elif chain.is_irreducible() or (v.view == "hitting" and view.broken):
        offers["Use a chain with several endings"] = CUSTOMER
    elif view.broken:
        offers["Use a chain with one law"] = {**CUSTOMER, "chain": page.MACHINE}
    return ui.Screen(
        panels=view.panels,
        sentence=view.sentence,
        broken=view.broken,
        offers=offers,
        formula=view.formula,
        numbers={
            "chances": chain.absorption_probabilities()[v.start],
            "mean_time": chain.mean_hitting_times(targets)[v.start],
            "limit": chain.limit_matrix()[v.start],
        },
        script=page.script(
            chain,
            f"chances = chain.absorption_probabilities()[{v.start}]  # One for each closed class.",
            f"mean_time = chain.mean_hitting_times({targets})[{v.start}]",
            "limit = chances @ chain.stationary_laws()",
        ),
        matrices={"Q": chain.generator, r"P(\infty)": chain.limit_matrix()},
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    a, b, c, d = page.random_rates(rng, 4)
    chain = mq.CTMC([[0, 0, 0, 0], [a, -a - b, b, 0], [0, c, -c - d, d], [0, 0, 0, 0]])
    answer = float(chain.absorption_probabilities()[1, 1])
    return ui.Exercise(
        question=f"A draft is dropped at rate {a}, or sent to review at rate {b}. From review it goes back to draft at "
        f"rate {c}, or is published at rate {d}. What is the **chance** that a draft is published in the end?",
        answer=answer,
        hint="Call the chances from draft and from review $h$ and $g$, and split each on the first jump.",
        solution=rf"The first jump gives $h=\frac{{{b}}}{{{a + b}}}g$ "
        rf"and $g=\frac{{{c}}}{{{c + d}}}h+\frac{{{d}}}{{{c + d}}}$. "
        rf"So $h={b * d}/{(a + b) * (c + d) - b * c}$, which is **{num(answer)}**.",
    )


LESSON = ui.Lesson(
    title="If there is no way back, where does the chain end up?",
    lead="States that lead to each other form a class. A closed class is never left; a transient one is left for "
    "good. Drag the marked rate and watch the odds shift. At 0 the arrow is cut.",
    controls=(
        ui.Slider("factor", "Marked rate multiplied by", 1, 0, 5, 0.1),
        page.pick_arrow(3),
        page.pick_state("start", "Start in x", 1),
        ui.Subset(
            "targets",
            "Targets",
            (),
            lambda v: v.chain.states,
            help="With none ticked: any closed class or, if no state is transient, the last state.",
            when=page.in_views("hitting"),
        ),
        page.editor(DEFAULT),
        page.effort("runs", "Runs simulated", 800, 20, 3000, "fate", "hitting"),
        ui.views(fate="Where it ends", hitting="How long it takes", laws="Stationary laws"),
    ),
    presets={
        "Customer on a free trial": CUSTOMER,
        "Gambler's ruin": {"chain": RUIN, "start": 2},
        "Waiting for a sale": {"targets": (3,), "view": "hitting"},
        "Time to a breakdown": {
            "chain": page.MACHINE,
            "start": 0,
            "arrow": 0,
            "targets": (2,),
            "view": "hitting",
        },
        "House with a locked door": {"chain": page.TWO_WORLDS, "view": "laws"},
    },
    show=show,
    why=r"""
Two states are in the same **class** if each can be reached from the other. A class with no arrow out is **closed**,
and a closed class of one state is **absorbing**. Any other class is **transient**: each spell in it carries a chance
of leaving for good, so with finitely many states the chain ends in a closed class.

Split on the first jump, which goes from $x$ to $y$ with chance $q_{xy}/q_x$, the arrow's rate over the exit rate.
The chance $h_x$ of ending in class $C$ is the average of $h_y$ over that jump, with $h=1$ on $C$ and 0 on the other
closed classes. The mean time $k_x$ to reach a target is one mean stay, $1/q_x$, plus the average of $k_y$.

A closed class is a chain in its own right, with its own stationary law $\pi^{(C)}$. The limit from $x$ mixes these
laws, each weighted by the chance of ending there.
""",
    prediction=ui.Prediction(
        "A visitor leaves for good at rate 2 or starts a trial at rate 3. A trial falls back to Visit at rate 1. You "
        "raise the rate from Trial to Active to 5. What is the chance that a visitor ends as Active or Idle?",
        (
            ui.Answer(
                "100%: sooner or later it happens.",
                "Gone is absorbing. A visitor who gets there first has no later.",
                lambda n: n["chances"][1] > 0.99,
            ),
            ui.Answer(
                "About 83%.",
                "That is 5/6, the chance for the next jump from Trial. But two visitors in five never reach Trial.",
                lambda n: abs(n["chances"][1] - 5 / 6) < 0.02,
            ),
            ui.Answer(
                "About 56%.",
                "With the chances h from Visit and g from Trial, h = 3g/5 and g = 5/6 + h/6. So h = 5/9.",
                lambda n: abs(n["chances"][1] - 5 / 9) < 0.01,
            ),
            ui.Answer(
                "50%.",
                "That is 3/5 × 5/6, the direct route. Some go back from Trial to Visit and succeed on a later try.",
                lambda n: abs(n["chances"][1] - 1 / 2) < 0.01,
            ),
        ),
        correct=2,
        experiment={"factor": 5},
    ),
    exercise=exercise,
)
