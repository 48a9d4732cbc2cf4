"""Which column holds events, and in what form. A name proposes, the values confirm, or else we ask."""

from collections.abc import Iterator, Sequence

import numpy as np

from .column import Column
from .glance import HANDFUL, Glance, glance_at
from .names import unit_named
from .roles import EVENT_ROLES, Proposal, Roles, ask_which, with_dates
from .units import unit_shown

# A reading is used unasked only if it is sure and has no rival.
_REMOTE, _POSSIBLE, _LIKELY, _RIVAL, _SURE = range(5)
Readings = Iterator[tuple[int, Roles]]

_LABELS = ("other", "number", "group")
_LENGTHS = ("gap", "wait", "service", "stay", "duration")
_TALLIES = ("count", "frequency")
_MOMENTS = ("arrival", "time", "start", "departure")
_LONGEST_TABLE = 60
_MOST_READINGS = 8


def propose_events(columns: Sequence[Column], place: int | None = None, role: str | None = None) -> Proposal:
    """`place` is the column and `role` its role, if the user has picked either."""
    if place is not None and role:
        return Proposal(with_dates({place: role}, columns))
    everything = [g for g in glance_at(columns) if place in (None, g.place)]
    glances = [g for g in everything if g.kind and len(g.known)]
    useful = [g for g in glances if g.named not in _LABELS or g.kind != "number" or place is not None]
    times = list(_as_times(useful))
    has_times = any(weight == _SURE for weight, _ in times)
    tables = list(_as_table(glances, len(columns[0].cells)))
    counts = list(_as_counts(useful, has_times, _may_be_classes(everything)))
    found = [*tables, *times, *_as_gaps(useful, has_times), *counts]
    if role:
        found = [(weight, roles) for weight, roles in found if list(roles.values())[-1] == role]
    found = sorted(found, key=lambda reading: -reading[0])[:_MOST_READINGS]
    weights, readings = [weight for weight, _ in found], [with_dates(roles, columns) for _, roles in found]
    is_sure = weights[:1] == [_SURE] and max(weights[1:], default=_REMOTE) < _RIVAL
    if is_sure or (role and len(found) == 1):
        return Proposal(readings[0])
    if not readings:
        text = "No column holds times such as 12.5, 09:30 or 2024-03-01 09:30, nor gaps or counts."
    elif any(g.is_even and g.kind != "number" for g in glances) and not counts:
        text = "The stamps are evenly spaced, as intervals are, but no column beside them holds whole counts."
    else:
        text = "The names and values do not settle whether this holds event times, gaps or counts, or where."
    return Proposal(next(iter(readings), {}), ask_which(text, readings, columns, EVENT_ROLES))


def _beside(glance: Glance, glances: list[Glance]) -> list[Glance]:
    """The other columns of numbers, but for row numbers and constants."""
    return [
        g for g in glances if g is not glance and g.kind == "number" and not g.is_counter and g.distinct > 1
    ]


def _as_times(glances: list[Glance]) -> Readings:
    stamps = [g for g in glances if g.kind != "number" and (g.named not in _LENGTHS or g.kind != "clock")]
    stamps = [g for g in stamps if not g.head.holds_days] or stamps
    numbers = [
        g
        for g in glances
        if g.kind == "number" and (not g.is_counter or len(glances) == 1 or g.named == "time")
    ]
    numbers = [
        g for g in numbers if g.named not in (*_LENGTHS, *_TALLIES) or (g.is_sorted and g.distinct > HANDFUL)
    ]
    rising = [g for g in numbers if g.is_sorted or unit_shown(g.head, g.known)]
    likely = stamps or [g for g in rising if g.named in _MOMENTS] or rising
    named = [g for g in likely if g.named == "arrival"] or likely
    first = next((g for g in named if all(g.precedes(other) for other in named)), None)
    for glance in likely:
        weight = _LIKELY if first is None else _POSSIBLE
        if glance is first:
            is_interval = glance.is_even and _beside(glance, glances)
            is_doubted = is_interval or glance.distinct <= HANDFUL or glance.crowds_near_zero
            weight = _SURE if _holds_events(glance, glances) else _POSSIBLE if is_doubted else _RIVAL
        yield weight, {glance.place: "time"}
    for glance in (g for g in numbers if g not in likely and g.distinct > HANDFUL):
        # Beside bare dates, such a column may hold the time within each day.
        if (
            glance.named in ("arrival", "time")
            and stamps
            and stamps[0].head.holds_days
            and not stamps[0].is_even
        ):
            yield _RIVAL, {stamps[0].place: "date", glance.place: "time"}
        elif glance.named in _MOMENTS or glance.is_sorted or len(glances) == 1:
            yield (
                _POSSIBLE if not glance.crowds_near_zero and not glance.is_whole else _REMOTE,
                {glance.place: "time"},
            )


def _holds_events(glance: Glance, glances: list[Glance]) -> bool:
    others = _beside(glance, glances)
    if glance.is_even and others:
        return False
    if glance.kind != "number":
        return True
    if glance.is_counter or glance.distinct <= HANDFUL or glance.named in (*_TALLIES, *_LENGTHS):
        return False
    if others and 3 * glance.distinct < len(glance.known):
        return False
    # Heights and prices can be sorted too, so a name that is not understood needs a sign of time.
    has_unit = unit_named(glance.head.name) or unit_shown(glance.head, glance.known)
    if glance.named == "unknown" and (others or not has_unit):
        return False
    # Books print gaps in order of size.
    return glance.named in _MOMENTS or not glance.crowds_near_zero


def _as_gaps(glances: list[Glance], has_times: bool) -> Readings:
    for glance in (g for g in glances if g.is_size and (g.kind == "number" or g.named in _LENGTHS)):
        if glance.is_sorted and not glance.crowds_near_zero and glance.named not in ("gap", "unknown"):
            continue
        is_bare = glance.named == "blank" or (
            glance.named == "unknown" and bool(unit_named(glance.head.name))
        )
        looks_so = glance.crowds_near_zero and not (
            glance.is_whole or glance.is_sorted or _beside(glance, glances)
        )
        is_named = glance.named == "gap" and not glance.is_even
        weight = (
            _REMOTE
            if has_times or np.mean(glance.known == 0) > 0.2
            else _LIKELY
            if glance.crowds_near_zero and not (glance.is_whole and 0 in glance.known)
            else _POSSIBLE
        )
        yield (
            _SURE if not has_times and (is_named or (is_bare and looks_so)) else weight,
            {glance.place: "gap"},
        )


def _may_be_classes(glances: list[Glance]) -> bool:
    """Whether the rows could be a table's classes, such as 0–5 and 5–10, rather than intervals of time."""
    if any(g.named == "time" or g.kind in ("date", "clock", "moment") for g in glances) or len(glances) == 1:
        return False
    is_short = len(glances[0].head.cells) <= _LONGEST_TABLE / 3
    return any(g.named == "frequency" for g in glances) or (is_short and not glances[0].is_counter)


def _as_counts(useful: list[Glance], has_times: bool, is_table: bool) -> Readings:
    steps = [g for g in useful if g.is_even and (g.kind != "number" or g.named == "time")]
    steps = steps or [g for g in useful if g.kind != "number" and g.is_sorted and g.named not in _LENGTHS]
    clock = next((g for g in steps if not g.head.holds_days), next(iter(steps), None))
    for glance in (g for g in useful if g.is_whole and not g.is_counter and g is not clock):
        if glance.is_sorted and glance.distinct > HANDFUL and glance.named not in _TALLIES:
            continue
        weight = _LIKELY if not has_times and (clock or 0 in glance.known) else _POSSIBLE
        if glance.named in _TALLIES and not is_table:
            is_running_total = glance.is_sorted and glance.distinct > HANDFUL
            weight = _POSSIBLE if is_running_total else _RIVAL if has_times else _SURE
        yield weight, ({clock.place: "time"} if clock else {}) | {glance.place: "count"}


def _as_table(glances: list[Glance], rows: int) -> Readings:
    """Each count once, beside the number of intervals that had it."""
    whole = [g for g in glances if g.is_whole and 1 < rows <= _LONGEST_TABLE]
    for counts in (g for g in whole if g.named not in ("time", "other", "group", "frequency")):
        steps = np.diff(np.sort(counts.known))
        is_run = len(steps) and np.median(steps) == 1
        for tally in (g for g in whole if g is not counts and g.named != "other" and steps.all()):
            roles = {tally.place: "frequency", counts.place: "count"}
            if tally.named == "frequency":
                yield _SURE if is_run or counts.named == "count" else _RIVAL, roles
            elif is_run and tally.place > counts.place and not tally.is_counter:
                yield _REMOTE if counts.named == "number" and counts.known[0] == 1 else _RIVAL, roles
