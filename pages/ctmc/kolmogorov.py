"""The transition matrix P(t), and the equations that it solves."""

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num

from . import _chain as page
from . import _transition_views as views

TELEGRAPH = ui.from_rates([[0, 1], [1, 0]], ["Up", "Down"])
COUNTER = ui.from_rates(np.eye(6, k=1), [*range(5), "5+"])
VIEWS = {
    "curves": views.curves,
    "equations": views.equations,
    "steps": views.two_steps,
    "slope": views.short_steps,
}


def show(v: ui.Values) -> ui.Screen:
    now = v.time * 10.0**v.zoom
    view = VIEWS[v.view](v, now, views.LATEST * 10.0**v.zoom)
    matrix, zoom = v.chain.transition_matrix(now), views.fitting_zoom(v.chain, v.start)
    offers: dict[str, dict] = {"Tell all states apart": {"merge": False}} if view.broken else {}
    if abs(zoom - v.zoom) > 1:
        offers["Fit the time axis to this chain"] = {"zoom": zoom}
    return ui.Screen(
        panels=view.panels,
        sentence=view.sentence,
        broken=view.broken,
        offers=offers,
        formula=view.formula,
        numbers={"law": matrix[v.start], "chance": matrix[v.start, v.target]},
        script=page.script(
            v.chain, f"P = chain.transition_matrix({now})", f"law = P[{v.start}]", f"chance = law[{v.target}]"
        ),
        matrices={"Q": v.chain.generator, "P(t)": matrix},
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    fail, mend = sorted(page.random_rates(rng, 2))
    time, total = int(rng.integers(1, 4)) / 10, fail + mend
    answer = float(mq.CTMC([[-fail, fail], [mend, -mend]]).transition_matrix(time)[0, 1])
    return ui.Exercise(
        question=f"A link fails at rate {fail} a day and is mended at rate {mend} a day. It works now. "
        f"What is the **chance** that it is down {time} days from now?",
        answer=answer,
        hint=f"If $p(t)$ is that chance, the forward equation is $p'={fail}(1-p)-{mend}p$, with $p(0)=0$.",
        solution=rf"The equation $p'={fail}-{total}p$ has the solution $p(t)=\frac{{{fail}}}{{{total}}}"
        rf"(1-e^{{-{total}t}})$. At $t={time}$ this is **{num(answer)}**.",
    )


LESSON = ui.Lesson(
    title="Where will the chain be at time t?",
    lead="The matrix P(t) holds the chance of being in each state at time t, from each start. "
    "Drag t up from 0 and watch certainty spread out, at the rates in the generator Q.",
    controls=(
        ui.Slider("time", "Time t", 1, 0.01, views.LATEST, 0.01),
        page.pick_state("start", "Start in x"),
        page.pick_state("target", "End in y", 1),
        ui.Slider("first", "First step s", 0.3, 0.01, views.LATEST, 0.01, when=page.in_views("steps")),
        ui.Toggle("merge", "Blur all states but the start", False, when=page.in_views("steps")),
        page.editor(page.MACHINE),
        page.effort("runs", "Runs simulated", 1000, 20, 5000, "curves"),
        ui.Slider("zoom", "Multiply times by 10 to the power", 0, -12, 12, 1, folded=True),
        ui.views(curves="P(t)", equations="Forward, backward", steps="Two steps", slope="Short steps"),
    ),
    presets={
        "Machine that wears out": {"chain": page.MACHINE, "start": 0, "target": 1, "merge": False, "zoom": 0},
        "Telegraph signal": {"chain": TELEGRAPH, "target": 0, "view": "curves"},
        "Poisson counter": {"chain": COUNTER, "view": "curves"},
        "Seen only as home or away": {
            "chain": ui.from_rates([[0, 2, 0], [4, 0, 0.05], [0, 0.05, 0]], ["Home", "Shop", "Abroad"]),
            "target": 0,
            "merge": True,
            "view": "steps",
        },
    },
    show=show,
    why=r"""
Write $P_{xy}(t)$ for the chance of being in $y$ at time $t$, having started in $x$. To get there in time $s+t$ the
chain is in some state $z$ at time $s$, and from there it starts afresh. Summing over $z$ gives $P(s+t)=P(s)P(t)$.

In a short time $h$ it moves from $x$ to $y$ with chance about $q_{xy}h$, so $P(h)\approx I+hQ$, where $I$ is the
identity matrix. Put the short step last, $P(t+h)=P(t)P(h)$, and you get the **forward** equation $P'=PQ$.
Put it first and you get the **backward** equation $P'=QP$.

With finitely many states both have just one solution with $P(0)=I$, the matrix exponential $e^{tQ}$.
""",
    prediction=ui.Prediction(
        "A signal flips between Up and Down at rate 1 each way. It starts Up. "
        "What is the chance that it is Up at time 1?",
        (
            ui.Answer(
                "0: by then it has flipped once.",
                "One flip is only the mean. I + tQ gives 0 here, but it holds for short times alone.",
                lambda n: n["chance"] < 0.05,
            ),
            ui.Answer(
                "About 0.37.",
                "That is 1/e, the chance of no flip at all. It may also have flipped and flipped back.",
                lambda n: abs(n["chance"] - 0.37) < 0.01,
            ),
            ui.Answer(
                "Exactly 0.5.",
                "That is the limit. At any finite time a trace of the start is left.",
                lambda n: abs(n["chance"] - 0.5) < 0.01,
            ),
            ui.Answer(
                "About 0.57.",
                "It is Up after an even number of flips, which has the chance ½(1 + e⁻²).",
                lambda n: abs(n["chance"] - 0.57) < 0.01,
            ),
        ),
        correct=3,
        experiment={"chain": TELEGRAPH, "target": 0, "time": 1},
    ),
    exercise=exercise,
)
