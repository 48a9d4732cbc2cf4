"""Global balance: the law under which flow in equals flow out at every state."""

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num

from . import _balance_views as views
from . import _chain as page

DEFAULT = ui.from_rates([[0, 1, 0], [0, 0, 1], [1, 1, 0]])
LOOP = {"chain": DEFAULT, "arrow": -1, "state": 0}
VIEWS = {"flows": views.flows, "equations": views.equations, "cycles": views.cycles}


def show(v: ui.Values) -> ui.Screen:
    chain = v.chain.scaled(v.mu, page.marked_arrow(v))
    laws = chain.stationary_laws()
    fate = int(laws[:, v.state].argmax()) if v.view == "cycles" else 0
    view = VIEWS[v.view](v, chain, fate)
    sentence, formula = view.sentence, view.formula
    offers: dict[str, dict] = {}
    if v.view == "flows" and view.broken:
        offers["Try the solution π"] = {"law": "stationary"}
    elif len(laws) > 1 and v.view != "cycles":
        sentence = (
            f"{page.several_classes(len(laws))}. Each has its own solution of πQ = 0, and any mixture balances too. "
            f"The π here is for the class of {page.name(chain, laws[0].argmax())}."
        )
    if not chain.is_irreducible() or not chain.exit_rates.all():
        offers["Use an irreducible chain"] = {**LOOP, "mu": 1}
    if v.view != "cycles" and np.array_equal(chain.generator, [[-1, 1, 0], [0, -1, 1], [1, v.mu, -1 - v.mu]]):
        formula = [*formula, r"\pi=\frac{(1,\,1+\mu,\,1)}{3+\mu}"]
    return ui.Screen(
        panels=view.panels,
        sentence=sentence,
        broken=view.broken or (len(laws) > 1 and v.view != "cycles"),
        offers=offers,
        formula=formula,
        numbers={"law": laws[fate], "flow_out": laws[fate] * chain.exit_rates},
        script=page.script(chain, page.law_code(len(laws), fate), "flow_out = law * chain.exit_rates"),
        matrices={"Q": chain.generator, r"\pi": laws},
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    a, b, c, d = page.random_rates(rng, 4)
    chain = mq.CTMC([[-a, a, 0], [0, -b, b], [c, d, -c - d]])
    steps = mq.chains.balance_steps(chain)
    answer = float(steps.law[1])
    return ui.Exercise(
        question=f"A chain has the rates 0→1: {a}, 1→2: {b}, 2→0: {c} and 2→1: {d}. "
        "In the long run, what **share of time** does it spend in state 1?",
        answer=answer,
        hint=r"Balance at state 0 gives $\pi_2$ from $\pi_0$, and balance at state 2 then gives $\pi_1$.",
        solution=rf"At state 0, ${a}\pi_0={c}\pi_2$. At state 2, ${c + d}\pi_2={b}\pi_1$. So $\pi$ is proportional to "
        rf"$({', '.join(map(str, steps.multiples))})$, and dividing by the sum gives "
        rf"$\pi_1={steps.law[1]}$, or **{num(answer)}**.",
    )


LESSON = ui.Lesson(
    title="Which law stays the same while the chain keeps moving?",
    lead="The flow along an arrow is its rate times the chance of the state it leaves. Drag μ: the stationary "
    "law π shifts so that flow in still equals flow out. Then try another law.",
    controls=(
        ui.Slider("mu", "Marked rate multiplied by μ", 1, 0, 5, 0.1),
        page.pick_arrow(-1),
        ui.Choice("law", "Law to try", "stationary", views.LAWS, when=page.in_views("flows")),
        page.pick_state("state", "Cycles from state x", when=page.in_views("cycles")),
        page.editor(DEFAULT),
        page.effort("visits", "Visits simulated", 4000, 100, 100_000, "cycles"),
        ui.views(flows="Flows", equations="Step by step", cycles="Cycles"),
    ),
    presets={
        "Production loop with rework": {**LOOP, "mu": 1, "law": "stationary"},
        "Visits mistaken for time": {"mu": 3, "law": "visits", "view": "flows"},
        "Machine that wears out": {"chain": page.MACHINE},
        "Waiting room with three seats": {"chain": ui.from_rates(2 * np.eye(4, k=1) + 3 * np.eye(4, k=-1))},
        "House with a locked door": {"chain": page.TWO_WORLDS},
    },
    show=show,
    why=r"""
If the chain is in state $x$ with chance $\pi_x$, it jumps from $x$ to $y$ at the rate $\pi_xq_{xy}$. The chance of $x$
therefore changes at the rate $\sum_{y\ne x}\pi_yq_{yx}-\pi_xq_x$, flow in minus flow out, where $q_x$ is the exit
rate. That is entry $x$ of $\pi Q$. So the law stands still exactly when $\pi Q=0$ (not $\pi Q=\pi$).

Why is there such a law? Cut a path each time it enters $x$. Within one such **cycle** every state is entered as often
as it is left, so the mean times spent in the states per cycle balance. Divide them by the mean length $m_x$ of a cycle
and you have $\pi$. A cycle holds one stay in $x$, of mean $1/q_x$, so $\pi_x=1/(q_xm_x)$.

If the chain is **irreducible**, so that every state leads to every other, there is no other solution.
""",
    prediction=ui.Prediction(
        "The rates 0→1, 1→2, 2→0 and 2→1 are all 1, and the chain enters state 0 every 4 time units on average. "
        "You raise 2→1 to 5, so it jumps faster. What is that mean return time now?",
        (
            ui.Answer(
                "Less than 4.",
                "Stays in state 2 are shorter, but five jumps in six now lead back to 1, away from 0.",
                lambda n: 1 / n["flow_out"][0] < 3.9,
            ),
            ui.Answer(
                "8.",
                "The chance of state 0 halves to 1/8 and its exit rate is still 1, so it is entered half as often.",
                lambda n: abs(1 / n["flow_out"][0] - 8) < 0.1,
            ),
            ui.Answer(
                "Still 4: the arrows at state 0 are as before.",
                "The rate into 0 is the same, but the flow is that rate times the chance of state 2, which has halved.",
                lambda n: abs(1 / n["flow_out"][0] - 4) < 0.1,
            ),
        ),
        correct=1,
        experiment={"mu": 5, "view": "cycles"},
    ),
    exercise=exercise,
)
