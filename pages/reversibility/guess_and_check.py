"""Kelly's lemma: guess π and the reversed chain, then check two local conditions."""

from dataclasses import replace
from typing import Any

import numpy as np

import mq_core as mq
from mq_core.reversibility import Guess, StepChain
from mq_ui import kit as ui
from mq_ui.text import num

from . import _guess_figures as figures
from ._chains import MACHINE, chain_script, obstacle
from ._guess_examples import BULB, BULB_GUESS, FLIPPED, PRESETS, UNCHANGED
from ._guess_tables import MOST_STATES, WEIGHT, GeneratorTable, rows
from ._guess_words import formula, sentence


def show(v: ui.Values) -> ui.Screen:
    discrete = v.view == "discrete"
    model = StepChain(v.steps.matrix, v.steps.names) if discrete else v.chain
    chain: mq.CTMC = model.continuous if discrete else v.chain
    entries = model.matrix if discrete else np.maximum(chain.generator, 0)
    own, key, symbol = ("steps", "reversal", "P") if discrete else ("chain", "guess", "Q")
    example = {"steps": BULB, key: BULB_GUESS} if discrete else {"chain": MACHINE, key: FLIPPED}
    if screen := obstacle(chain, {"Use the example": example}, own):
        return screen
    table, size = getattr(v, key), len(entries)
    fits = len(table.names) == size
    typed = Guess(model, table["weight"], table.matrix) if fits else Guess(model, np.ones(size))
    guess = typed.corrected(v.hint / 100)
    check = guess.check()

    def offer(better: Guess) -> dict[str, Any]:
        return {key: rows(chain.states, better.law / better.law[0], better.reversal), "hint": 0}

    offers = (
        {} if check.moves_hold.all() else {f"Fill in {symbol}* from my π": offer(Guess(model, guess.law))}
    )
    script = f"chain = mq.reversibility.StepChain({entries.tolist()})\n" if discrete else chain_script(chain)
    screen = ui.Screen(
        panels=[
            figures.move_chart(chain, check),
            figures.exit_chart(chain, check, discrete),
            figures.twin_diagram(chain, entries, guess, check, symbol),
        ],
        sentence=f"The hint is at {v.hint}%. " * (v.hint > 0) + sentence(chain, guess, check, symbol),
        broken=not check.holds,
        formula=formula(chain, check, symbol.lower()),
        numbers={"flows_match": check.moves_hold.all(), "exits_match": check.exits_hold.all()},
        script=f"{script}guess = mq.reversibility.Guess(chain, {guess.law.tolist()}, {guess.reversal.tolist()})\n"
        "flows_match, exits_match = guess.check().moves_hold.all(), guess.check().exits_hold.all()",
        offers=offers | ({} if check.holds else {"Show the answer": offer(guess.corrected())}),
        matrices={
            symbol: entries if discrete else chain.generator,
            f"{symbol}^*": guess.reversal - (not discrete) * np.diag(check.guessed_exit_rates),
        },
    )
    if fits:
        return screen
    return replace(
        screen,
        sentence=f"The chain has {size} states but your guess has {len(table.names)}. Until they agree, "
        "the guess shown starts from equal weights, with every arrow turned round.",
        broken=True,
        offers={"Start from this guess": offer(typed)},
    )


def exercise(rng: np.random.Generator) -> ui.Exercise:
    a, b, c = (int(rate) for rate in rng.choice(np.arange(1, 10), 3, replace=False))
    chain = mq.CTMC([[-a, a, 0], [0, -b, b], [c, 0, -c]])
    answer = float(chain.stationary()[0])
    return ui.Exercise(
        question=f"A shuttle circles A → B → C → A, leaving the stops at rates {a}, {b} and {c} an hour. Guess that "
        "backwards it circles the other way. Use the two conditions to find its **share of time** at A.",
        answer=answer,
        hint="Condition 2 gives each backward rate. Condition 1 then links the shares of neighbouring stops.",
        solution=f"By condition 2 the backward rates out of A, B and C are also {a}, {b} and {c}. Condition 1 then "
        rf"reads ${a}\pi_A={b}\pi_B={c}\pi_C$, so $\pi\propto(1/{a},1/{b},1/{c})$. Dividing by the sum gives "
        rf"$\pi_A=$ **{num(answer)}**.",
    )


def continuous(v: ui.Values) -> bool:
    return v.view == "continuous"


def in_steps(v: ui.Values) -> bool:
    return v.view == "discrete"


GUESS_HELP = "Rows follow the chain's order. Weights are scaled to add up to 1. Type fractions as 1/3."

LESSON = ui.Lesson(
    title="Can I find the equilibrium by guessing?",
    lead="Guess the law π and the reversed chain Q*, and two conditions settle it. Edit the guess until every "
    "mark is a ✔, or drag the hint to move it toward the answer.",
    controls=(
        ui.Slider("hint", "Hint: move toward the answer", 0, 0, 100, 5, unit="%"),
        ui.ChainEditor("chain", "The chain", MACHINE, most=MOST_STATES, when=continuous),
        GeneratorTable(
            "guess",
            "Your guess",
            FLIPPED,
            "state",
            [WEIGHT],
            square="Reversed rate Q* to",
            most=MOST_STATES,
            help=GUESS_HELP,
            when=continuous,
        ),
        ui.Table(
            "steps",
            "The chain",
            BULB,
            "state",
            square="Chance P of stepping to",
            most=MOST_STATES,
            when=in_steps,
        ),
        ui.Table(
            "reversal",
            "Your guess",
            BULB_GUESS,
            "state",
            [WEIGHT],
            square="Reversed chance P* to",
            most=MOST_STATES,
            help=GUESS_HELP,
            when=in_steps,
        ),
        ui.views(continuous="Continuous time", discrete="Discrete time"),
    ),
    presets=PRESETS,
    show=show,
    why=r"""
**Kelly's lemma.** A finite irreducible chain has rates $q_{xy}$. Suppose positive shares $\pi_x$ and rates
$q^*_{xy}$ satisfy

1. $\pi_xq_{xy}=\pi_yq^*_{yx}$ for all $x\ne y$: each flow is matched by the guessed flow back;
2. $\sum_{y\ne x}q^*_{xy}=\sum_{y\ne x}q_{xy}$ for all $x$: the exit rates agree.

Then $\pi$ is the equilibrium law and $Q^*$ is the reversed chain. By 1, the flow into $y$ is
$\sum_x\pi_xq_{xy}=\pi_y\sum_xq^*_{yx}$. By 2, that is $\pi_y$ times the exit rate of $y$: the flow out. So global
balance holds, and 1 is now the formula for the reversed rates.

In discrete time, write chances $p$ for the rates and include $y=x$. Condition 2 then says that each row of
$P^*$ adds up to 1. The gain is that a reversal is often easy to picture: a bulb's age, run backwards, is the
life it has left.
""",
    prediction=ui.Prediction(
        "A chain is not reversible. You know its true π, and guess that the reversed rates are the forward "
        "ones: Q* = Q. Which condition catches the mistake?",
        (
            ui.Answer(
                "Only condition 1, on the flows.",
                "With Q* = Q, condition 1 is detailed balance, which fails. The exit rates agree automatically.",
                lambda n: not n["flows_match"] and n["exits_match"],
            ),
            ui.Answer(
                "Only condition 2, on the exit rates.",
                "Q* is Q, so it has the same exit rates. That check alone catches a wrong π with matched flows.",
                lambda n: n["flows_match"] and not n["exits_match"],
            ),
            ui.Answer(
                "Neither, since π is right.",
                "The lemma vouches for π and Q* together. A right π with a wrong Q* does not pass.",
                lambda n: n["flows_match"] and n["exits_match"],
            ),
        ),
        correct=0,
        experiment={"guess": UNCHANGED},
    ),
    exercise=exercise,
)
