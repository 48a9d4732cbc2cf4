"""Recurrence and explosion, from the verdicts on the series. Callers silence NumPy's warnings."""

import math
from dataclasses import dataclass

from .survey import Survey
from .tail import Tail


@dataclass(frozen=True)
class Classification:
    """`kind` is "positive recurrent", "null recurrent", "transient", "reducible" or "undecided".

    `summable` says whether the balance equations have a summable solution and `recurrent` whether the
    chain always comes back down; for a reducible chain both describe its highest states. None stands
    for undecided. `reason` explains the verdict, and says so when it is numerical.
    """

    kind: str
    explosive: bool | None
    summable: bool | None
    recurrent: bool | None
    reason: str


@dataclass(frozen=True)
class Safeguards:
    """Three conditions, each enough to rule explosion out. None stands for undecided."""

    bounded_exit_rates: bool | None
    recurrent_jump_chain: bool | None
    holding_times_diverge: bool | None


def classify(survey: Survey, tail: Tail) -> Classification:
    barrier = _barrier(survey)
    if survey.top < math.inf and not barrier:
        reason = f"The states 0 to {survey.top:.16g} are finitely many and all communicate."
        return Classification("positive recurrent", False, True, True, reason)
    if survey.top < math.inf or tail.blocked:
        return Classification("reducible", False, True, True, barrier or "Some states have no births.")
    summable, recurrent = tail.verdict(tail.balance), _negated(tail.verdict(tail.resistance))
    explosive = False if recurrent else _explosive(tail, recurrent)
    if summable and explosive is False:
        recurrent = True
    if barrier:
        kind, reason = "reducible", barrier
    elif recurrent is False:
        kind, reason = "transient", "The recurrence series converges, so the chain may never return."
    elif recurrent and summable:
        kind = "positive recurrent"
        reason = "The recurrence series diverges and the balance series converges."
    elif recurrent and summable is False:
        kind, reason = "null recurrent", "The recurrence series and the balance series both diverge."
    else:
        series = "recurrence" if recurrent is None else "balance"
        kind, reason = "undecided", f"The terms of the {series} series show no settled trend."
    digits = len(f"{survey.reach:.0f}")
    caveat = f"The verdict is numerical, from a sample of the rates at n of up to {digits} digits."
    return Classification(kind, explosive, summable, recurrent, f"{reason} {caveat}")


def safeguards(survey: Survey, tail: Tail, verdict: Classification) -> Safeguards:
    if survey.top < math.inf:
        return Safeguards(True, True, False)
    bounded = tail.bounded()
    return Safeguards(bounded, verdict.recurrent, bounded or _negated(tail.verdict(tail.holding())))


def _negated(verdict: bool | None) -> bool | None:
    return None if verdict is None else not verdict


def _explosive(tail: Tail, recurrent: bool | None) -> bool | None:
    """Reuter's criterion: the chain explodes exactly when the mean times to climb each rung have a finite sum."""
    if tail.verdict(tail.climbing()) is False or tail.bounded():
        return False
    return None if recurrent is None else tail.passage_converges()


def _barrier(survey: Survey) -> str:
    """Why not all states communicate, or nothing."""
    for states, way in (
        (survey.floors[1:], "death"),
        (survey.ceilings[survey.ceilings < survey.top], "birth"),
    ):
        if len(states):
            return f"The {way} rate is 0 at n = {states[0]:.16g}, so not all states communicate."
    return ""
