"""Paths of a chain: wait an exponential time, then jump."""

import contextlib
import math
from collections.abc import Callable

import numpy as np

from .._checks import MAX_EVENTS, Floats, Ints, within_limit
from .._random import Seed, streams
from ..errors import TooLarge
from ..path import Path
from .moves import Moves, Walker
from .solving import totals_until_exit
from .transient import doublings, halved

_FIRST_CHUNK, _LARGEST_CHUNK = 256, 2**18
_MOST_STATES_FORECAST = 400
_MOST_STATES_SOLVED_QUICKLY = 20_000
_PILOT_JUMPS = 250_000


def stretches(moves: Moves, start: int, seed: Seed) -> Callable[[int], tuple[Floats, Ints]]:
    """A function that gives the times and new states of the next so many jumps. After absorption times are inf."""
    waiting, choosing = streams(seed, 2)
    exits, walker = moves.exit_rates(), Walker(moves)
    now, state = 0.0, start

    def advance(jumps: int) -> tuple[Floats, Ints]:
        nonlocal now, state
        visited = walker.walk(state, choosing.random(jumps))
        with np.errstate(divide="ignore", over="ignore"):
            times = np.cumsum(np.append(now, waiting.standard_exponential(jumps) / exits[visited[:-1]]))
        now, state = float(times[-1]), int(visited[-1])
        return times[1:], visited[1:]

    return advance


def simulate(moves: Moves, horizon: float, start: int, seed: Seed) -> Path:
    advance = stretches(moves, start, seed)
    judged = horizon * float(moves.exit_rates().max()) <= MAX_EVENTS or _judge_ahead(moves, horizon, start)
    parts = [(np.zeros(1), np.array([start])), advance(_FIRST_CHUNK)]
    done = _FIRST_CHUNK
    while (now := float(parts[-1][0][-1])) <= horizon:
        ahead = done * (horizon / now - 1)
        hopeless = done > 1.5 * MAX_EVENTS
        if not judged and done >= _PILOT_JUMPS and done + ahead > MAX_EVENTS:
            judged, state = True, int(parts[-1][1][-1])
            hopeless = done + _jumps_left(moves, horizon - now, state, ahead) > MAX_EVENTS
        if hopeless:
            raise TooLarge(
                f"This path has made {done:,} jumps by time {now:.3g}, and would pass the limit of "
                f"{MAX_EVENTS:,} before time {horizon:g}."
            )
        chunk = int(min(16 * done, _LARGEST_CHUNK, 1.05 * ahead + 64))
        parts.append(advance(chunk))
        done += chunk
    times, states = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Path(times, states, math.inf, moves.size).until(horizon)


def _judge_ahead(moves: Moves, horizon: float, start: int) -> bool:
    """Refuses a run that is known to be too long. False if the chain is too large to tell yet."""
    reached = np.flatnonzero(moves.reached_from([start]))
    within = moves.among(reached)
    if len(reached) > _MOST_STATES_FORECAST:
        least = horizon * float(within.exit_rates().min())
        within_limit(least, MAX_EVENTS, "Even at the slowest rate, the number of jumps")
        return False
    if len(reached) > 1:
        expected = _expected_jumps(within, horizon)[np.searchsorted(reached, start)]
        within_limit(expected, MAX_EVENTS, "The expected number of jumps")
    return True


def _jumps_left(moves: Moves, time: float, state: int, at_this_pace: float) -> float:
    """A second opinion on a path whose pace is too high: it may yet slow down, or be absorbed.

    The mean number of jumps until an exponential time of mean `time` takes just one sparse solve.
    """
    labels, closed = moves.classes()
    steady = closed[labels[state]]
    if not (steady and moves.size > _MOST_STATES_SOLVED_QUICKLY and at_this_pace > 10 * MAX_EVENTS):
        with contextlib.suppress(TooLarge):
            stops = np.full(moves.size, 1 / time)
            return float(totals_until_exit(moves, stops, moves.exit_rates()[:, None])[state, 0])
    return at_this_pace if steady else 0.0


def _expected_jumps(moves: Moves, horizon: float) -> Floats:
    """From each start, doubling the time as P(t) is doubled. Only the first short step is approximate."""
    exits, shortest = moves.exit_rates(), halved(moves, horizon)
    jumps = exits * shortest
    with np.errstate(over="ignore"):
        for span, matrix in doublings(moves, shortest):
            if span >= horizon:
                return jumps
            jumps = np.minimum(jumps + matrix @ jumps, 1e300)
        # P(t) has settled, so from here on the chain jumps at its long-run pace.
        return jumps + matrix @ exits * (horizon - 2 * span)
