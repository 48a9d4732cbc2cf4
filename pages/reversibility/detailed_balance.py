"""Detailed balance against global balance, Kolmogorov's cycle test, and the direction of time."""

import math
from dataclasses import replace

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from . import _balance_figures as figures
from ._balance_views import cycles_view, mirror_view, states_view
from ._chains import (
    LADDER,
    MACHINE,
    RING_RATES,
    ROUNDABOUT,
    arrow,
    circulation_slider,
    obstacle,
    stirred,
    tex_name,
)

JUMPS_FILMED = 600
RING = ui.from_rates(RING_RATES, "ABCD")
TWO_LOOPS = ui.from_rates(
    np.array([[0, 1, 0, 0, 1], [1, 0, 1, 0, 0], [0, 1, 0, 3, 1], [0, 0, 0.5, 0, 3], [1, 0, 1, 0.5, 0]]),
    "ABCDE",
)


def show(v: ui.Values) -> ui.Screen:
    if screen := obstacle(v.chain, {"Use the ring": {"chain": RING}}):
        return screen
    chain, script = stirred(v.chain, v.circulation)
    flows = mq.chains.flows(chain, chain.stationary())
    excess = figures.net_flow(flows)
    x, y = divmod(int(np.argmax(flows - flows.T >= excess * (1 - 1e-9) if excess else flows > 0)), len(flows))
    there, back = arrow(chain, (x, y)), arrow(chain, (y, x))
    backwards = bool(np.random.default_rng(v.seed).integers(2))
    clue = "This chain is reversible, so that was a coin toss: both directions have the same law."
    sentence = "Every edge carries the same flow both ways. Detailed balance holds: the chain is reversible."
    if excess:
        clue = f"The clue: forwards, {there} happens more often than {back}."
        sentence = (
            f"{there} carries {num(flows[x, y])} jumps a minute and {back} carries {num(flows[y, x])}. "
            "Detailed balance fails: the chain is not reversible."
        )
    if len(flows) < 3:
        sentence += " Two states make no ring, so c has no effect."
    screen = ui.Screen(
        panels=[],
        sentence=sentence,
        broken=excess > 0,
        formula=edge_formula(chain, x, y, excess > 0),
        numbers={"law": chain.stationary(), "flows": flows, "reversible": chain.is_reversible()},
        script=script
        + "law = chain.stationary()\nflows = mq.chains.flows(chain, law)\nreversible = chain.is_reversible()",
        offers={"Use the ring": {"chain": RING}} if len(flows) < 3 else {},
        matrices={"Q": chain.generator, "F": flows},
        film=lambda: ui.films.mirror_film(
            figures.flow_diagram(chain, flows),
            mq.reversibility.stationary_path(chain, JUMPS_FILMED, v.seed),
            chain.stationary(),
            backwards=backwards,
            verdict=clue,
        ),
    )
    if v.view == "edges":
        return replace(screen, panels=[figures.flow_diagram(chain, flows), figures.edge_chart(chain, flows)])
    if v.view == "states":
        return states_view(screen, v, chain, flows)
    if v.view == "cycles":
        return cycles_view(screen, chain, mq.reversibility.cycle_test(chain))
    return mirror_view(screen, v, chain, clue)


def edge_formula(chain: mq.CTMC, x: int, y: int, fails: bool) -> list[str]:
    law, rates = chain.stationary(), chain.generator
    sides = [
        rf"{tex_name(chain, a)}\to{tex_name(chain, b)}:\ {tex(law[a])}\cdot{tex(rates[a, b])}"
        rf"={tex(law[a] * rates[a, b])}"
        for a, b in ((x, y), (y, x))
    ]
    return [r"\pi_x\,q_{xy}" + (r"\ne" if fails else "=") + r"\pi_y\,q_{yx}", *sides]


def exercise(rng: np.random.Generator) -> ui.Exercise:
    ab, bc, ca, ba, cb = (int(rate) for rate in rng.integers(1, 9, 5))
    rates = np.array([[0, ab, 0], [ba, 0, bc], [0, cb, 0]])
    law = mq.CTMC(rates - np.diag(rates.sum(axis=1))).stationary()
    answer = float(law[2] * ca / law[0])
    return ui.Exercise(
        question=f"A chain on A, B and C has these rates per minute: A→B {ab}, B→A {ba}, B→C {bc}, C→B {cb} "
        f"and C→A {ca}. Which rate A→C, **per minute**, makes it reversible?",
        answer=answer,
        hint="Use the cycle test: the product of the rates round A→B→C→A must equal the product round A→C→B→A.",
        solution=rf"One way round, the product is ${ab}\cdot{bc}\cdot{ca}={ab * bc * ca}$. The other way it is "
        rf"$q\cdot{cb}\cdot{ba}$. They are equal when $q={ab * bc * ca}/{cb * ba}$, or **{num(answer)}** per minute.",
    )


LESSON = ui.Lesson(
    title="Can you tell which way time runs?",
    lead="An arrow's flow is its rate q times π, the share of time spent at its tail. Drag the circulation c "
    "to 0 and back: the edges fall in and out of balance, and π never moves.",
    controls=(
        circulation_slider(
            0.2, help="Extra flow round all the states in order. Below 0 it goes the other way."
        ),
        ui.Choice(
            "guess",
            "Which film runs backwards?",
            "none",
            {"none": "Not sure yet", "1": "Film 1", "2": "Film 2"},
            when=lambda v: v.view == "mirror",
        ),
        ui.ChainEditor("chain", "The chain", RING, help="These are the rates before circulation is added."),
        ui.views(edges="Edge flows", states="Global balance", cycles="Cycle test", mirror="Mirror film"),
    ),
    presets={
        "Ring road with a current": {"chain": RING, "circulation": 0.2},
        "Ring road at rest": {"chain": RING, "circulation": 0},
        "One-way roundabout": {"chain": ROUNDABOUT, "circulation": 0},
        "Queue with three places": {"chain": LADDER, "circulation": 0},
        "Machine that breaks down": {"chain": MACHINE, "circulation": 0},
        "Two loops, one at fault": {"chain": TWO_LOOPS, "circulation": 0, "view": "cycles"},
    },
    show=show,
    why=r"""
In equilibrium the chain is in state $x$ a share $\pi_x$ of the time, and then jumps to $y$ at rate
$q_{xy}$. So it makes $\pi_xq_{xy}$ such jumps a minute: the **flow**. A film run backwards shows each of
them as a jump from $y$ to $x$. The film looks the same both ways exactly when $\pi_xq_{xy}=\pi_yq_{yx}$
on every edge. This is **detailed balance**, and such a chain is **reversible**.

Add these equations over $y$ and you get **global balance**: flow out of $x$ equals flow in. The converse
fails. A flow $c$ round a ring adds $c$ to both sides at each state, but to only one side of each edge.

**Kolmogorov's test** needs no $\pi$. Detailed balance says $\pi_y/\pi_x=q_{xy}/q_{yx}$. Round a cycle the
left sides multiply to 1, so the right sides must too. If they always do, multiplying along any route from a
fixed state gives the same weight, and these weights satisfy detailed balance.
""",
    prediction=ui.Prediction(
        "A queue holds 0 to 3 customers. It steps up at rate 5 and down at rate 1. In equilibrium, how do the "
        "jumps per minute from 2 to 3 compare with those from 3 to 2?",
        (
            ui.Answer(
                "Five times as many go up.",
                "That compares rates. A flow is a rate times a share of time, and 3 has five times the share of 2.",
                lambda n: n["flows"][2, 3] > 2 * n["flows"][3, 2],
            ),
            ui.Answer(
                "More go down, as the queue is nearly always full.",
                "It is usually full, but it leaves that state five times more slowly than it enters.",
                lambda n: n["flows"][3, 2] > 1.01 * n["flows"][2, 3],
            ),
            ui.Answer(
                "They are equal.",
                "With no cycle, each step up must be undone before it can happen again. Every ladder is reversible.",
                lambda n: math.isclose(n["flows"][2, 3], n["flows"][3, 2]),
            ),
        ),
        correct=2,
        experiment={"chain": ui.from_rates(np.diag([5] * 3, 1) + np.diag([1] * 3, -1)), "circulation": 0},
    ),
    exercise=exercise,
)
