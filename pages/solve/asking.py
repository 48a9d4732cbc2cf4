"""The question box, and the screen that every tab builds around its answers."""

import contextlib
import re
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import mq_core as mq
from mq_ui import kit as ui
from mq_ui.text import shorten

from .backwards import UNCHANGED, Knob, sought
from .phrases import hint_for, in_notation, with_start
from .tables import picture_chart, with_unit

# Of one request's CPU time, since the server is shared.
MOST_SECONDS = 4
_PART = re.compile(r"^\(?(?:[a-z]|[ivx]+|\d+)\)\s+(?![-+*/^])|(?<! ) *= *\?$")


@dataclass(frozen=True)
class Problem:
    """`code` is Python that assigns `model`. A question may work backwards to any of the `knobs`.

    It may also look for a time t or a count k or n among the `parameters`, if the model leaves that letter `free`.
    Where there is no model to ask, `refusal` says why. `vet` raises for a line that the model must not be asked,
    and each `advice` is added to the errors that hold its key. `start` is the condition for lines that lack one.
    """

    model: Any
    code: str
    unit: str | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    knobs: Mapping[str, Knob] = field(default_factory=dict)
    free: Collection[str] = ()
    refusal: str = ""
    start: str = ""
    vet: Callable[[str], None] | None = None
    advice: Mapping[str, str] = field(default_factory=dict)


def question_controls(
    default: str | Mapping[str, str], menu: Callable[[ui.Values], Mapping[str, str]]
) -> tuple[ui.Questions, ui.Pick]:
    """The box, with its first questions or those of each view, and the unseen choice of the one to draw."""
    openers = {} if isinstance(default, str) else default
    first = default if isinstance(default, str) else next(iter(default.values()))
    return (
        ui.Questions("questions", "Questions, one a line", first, menu, openers=openers),
        ui.Pick("picture", "Question to draw", 0, lambda v: v.questions, when=lambda v: False),
    )


def solved(
    v: ui.Values,
    problem: Problem,
    chart: ui.Chart,
    panels: Sequence[ui.Panel],
    sentence: str,
    formula: Sequence[str],
    numbers: Mapping[str, tuple[Any, str]] | None = None,
    **screen: Any,
) -> ui.Screen:
    """`chart` stands in while no question has a picture. `numbers` gives {name: (value, its Python)}."""
    figures, solutions, picture = dict(numbers or {}), [], None
    deadline = time.thread_time() + MOST_SECONDS
    for place, line in enumerate(v.questions):
        try:
            if time.thread_time() > deadline:
                raise mq.TooLarge(
                    "The questions above have taken long enough. Remove one of them to ask this."
                )
            solution, draw, code = _answered(problem, _PART.sub("", line))
        except mq.ModelError as error:
            advice = [words for sign, words in problem.advice.items() if sign in str(error)]
            is_unread = re.search("cannot be read|is random|an event is needed", str(error))
            hint = hint_for(line, problem.model) if is_unread else ""
            solutions.append(ui.Solution(line, " ".join([hint, str(error), *advice]).strip()))
            continue
        solutions.append(solution)
        figures[f"answer_{place + 1}"] = solution.value, code
        if place == v.picture:
            with contextlib.suppress(mq.ModelError):
                picture = draw()
    # The simulated figures come later, from this seed.
    v.uses_seed = any(solution.estimate for solution in solutions)
    return ui.Screen(
        [picture or chart, *panels, ui.Answers.of(solutions, v.picture if picture else -1)],
        sentence,
        formula,
        {name: value for name, (value, _) in figures.items()},
        "\n".join([problem.code, *(f"{name} = {code}" for name, (_, code) in figures.items())]),
        **screen,
    )


def _answered(problem: Problem, line: str) -> tuple[ui.Solution, Callable[[], ui.Chart | None], str]:
    unit, parameters = problem.unit, dict(problem.parameters)
    if problem.vet:
        problem.vet(line)
    if backwards := sought(line, _free_knobs(problem) | dict(problem.knobs), unit, parameters):
        return backwards.solution, backwards.chart, backwards.code
    if problem.refusal:
        raise mq.ModelError(problem.refusal)
    line = in_notation(line, problem.model)
    try:
        answer = mq.ask(problem.model, line, unit, parameters=parameters)
    except mq.ModelError as error:
        if not problem.start or "needs a start" not in str(error):
            raise
        line = with_start(line, problem.start)
        answer = mq.ask(problem.model, line, unit, parameters=parameters)

    def draw() -> ui.Chart | None:
        picture = answer.picture()
        if not picture:
            return None
        # Only a chance is seen in its picture. Any other answer is worked out from the law that is drawn.
        title = line if picture.marked.any() or not picture.label else f"The law of {picture.label}"
        return picture_chart(shorten(title, 44), picture, unit)

    shown, estimate = with_unit(answer.value, answer.kind, unit), partial(_estimate, answer)
    solution = ui.Solution(
        line, answer.words, answer.value, shown, answer.latex, answer.steps, answer.results, estimate
    )
    options = [repr(line), *[repr(unit)] * bool(unit), *[f"parameters={parameters!r}"] * bool(parameters)]
    return solution, draw, f"mq.ask(model, {', '.join(options)}).value"


def _free_knobs(problem: Problem) -> dict[str, Knob]:
    kinds = {"t": "time", "k": "number", "n": "number"}
    return {
        name: Knob(
            name,
            lambda _: problem.model,
            UNCHANGED,
            (value or 1.0) if name == "t" else None,
            kinds[name],
            lowest=0,
        )
        for name, value in problem.parameters.items()
        if name in kinds and name in problem.free
    }


def _estimate(answer: mq.Answer, seed: int) -> mq.Estimate | None:
    with contextlib.suppress(mq.ModelError):
        return answer.estimate(seed)
    return None
