"""Merging Poisson streams, and splitting one at random or in turn."""

import numpy as np

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import num, tex

from ._colour_views import COLOURS, merge, split


def show(v: ui.Values) -> ui.Screen:
    return merge(v) if _merging(v) else split(v)


def exercise(rng: np.random.Generator) -> ui.Exercise:
    north, south = (10 * int(rate) for rate in rng.integers(3, 10, size=2))
    percent, minutes = 5 * int(rng.integers(1, 5)), int(rng.integers(2, 7))
    road = mq.PoissonProcess(north / 60).merged(mq.PoissonProcess(south / 60))
    lorries = road.split([percent / 100, 1 - percent / 100])[0]
    chance = float(lorries.count_pmf(0, minutes))
    return ui.Exercise(
        question=f"Two independent Poisson streams of vehicles, {north} and {south} an hour, join at a bridge. Each "
        f"vehicle is a lorry with chance {percent}%. What is the **probability** of no lorry in {minutes} minutes?",
        answer=chance,
        hint="Add the rates, then keep the lorries' share.",
        solution=f"Lorries are Poisson, at ${percent / 100}\\cdot({north}+{south})={tex(60 * lorries.rate)}$ an hour. "
        f"The mean count in {minutes} minutes is {num(lorries.rate * minutes)}, so the chance of none is "
        f"$e^{{-{tex(lorries.rate * minutes)}}}$, or **{num(chance)}**.",
    )


def _merging(v: ui.Values) -> bool:
    return bool(v.view == "merge")


def _splitting(v: ui.Values) -> bool:
    return bool(v.view == "split")


LESSON = ui.Lesson(
    title="What happens when streams join or part?",
    lead="Merge independent Poisson streams, or split one by giving each event a colour. Drag λ₁ and see "
    "whether the result is still Poisson.",
    controls=(
        ui.Slider("rate", "First rate λ₁", 2.0, 0.5, 4, 0.05, unit="per min"),
        ui.Slider("second", "Purple rate λ₂", 1.0, 0, 2, 0.05, unit="per min", when=_merging),
        ui.Slider("third", "Gold rate λ₃", 0.5, 0, 2, 0.05, unit="per min", when=_merging),
        ui.Choice(
            "rule", "Colours are given", "random", {"random": "at random", "turn": "in turn"}, when=_splitting
        ),
        ui.Slider("colours", "Colours, k", 2, 2, len(COLOURS), 1, when=_splitting),
        ui.Slider(
            "share",
            "Chance of green, p",
            0.5,
            0.1,
            0.9,
            0.05,
            help="The other colours share the rest equally.",
            when=lambda v: _splitting(v) and v.rule == "random",
        ),
        ui.views(merge="Merge", split="Split"),
    ),
    presets={
        "Three doors into one shop": {"rate": 2, "view": "merge"},
        "Traffic at a fork": {"rate": 3, "view": "split"},
        "Orders in four sizes": {"rate": 4, "colours": 4, "share": 0.4, "view": "split"},
        "Two tills take turns": {"rate": 3, "rule": "turn", "view": "split"},
    },
    show=show,
    why=r"""
**Merging.** In a short moment $h$, stream $i$ has an event with chance about $\lambda_ih$, and two at once are
negligible. So some stream has one with chance $(\lambda_1+\lambda_2+\lambda_3)h$, independently of other moments.

**Splitting.** Let the total count have mean $m$, and let each event be green with chance $p$ or purple with chance
$q=1-p$. To get $a$ green and $b$ purple, there must be $a+b$ events, coloured that way:

$$
e^{-m}\frac{m^{a+b}}{(a+b)!}\binom{a+b}{a}p^aq^b=e^{-mp}\frac{(mp)^a}{a!}\cdot e^{-mq}\frac{(mq)^b}{b!}.
$$

A product of two Poisson laws means two independent Poisson counts. More colours work the same way.

**In turn,** an event's colour depends on the one before, and the argument fails.
""",
    prediction=ui.Prediction(
        "Cars reach a fork as a Poisson process, and each tosses a coin to go left or right. In the last five minutes "
        "unusually many went left. What about the number that went right?",
        (
            ui.Answer(
                "Probably low: the left road took them.",
                "That holds if the total is fixed. Here many on the left also hints that more cars came.",
                lambda n: n["correlation"] < -0.2,
            ),
            ui.Answer(
                "No way to tell: it has its usual law.",
                "More cars in all, and a smaller share of them on the right: for a Poisson total these cancel exactly.",
                lambda n: abs(n["correlation"]) <= 0.2,
            ),
            ui.Answer(
                "Probably high: it was a busy spell.",
                "That holds if cars take the roads in turn. With coins, it may just as well have been a run of lefts.",
                lambda n: n["correlation"] > 0.2,
            ),
        ),
        correct=1,
        experiment={"view": "split", "rate": 3},
    ),
    exercise=exercise,
)
