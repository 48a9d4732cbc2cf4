"""Paths of a chain: wait an exponential time, then jump."""

import math
from bisect import bisect
from collections.abc import Callable
from functools import cache

import numpy as np

from .._checks import MAX_EVENTS, Floats, Ints, within_limit
from .._random import Seed, streams
from ..errors import TooLarge
from ..path import Path
from .moves import Moves
from .transient import doublings, halved

_FIRST_CHUNK, _LARGEST_CHUNK = 256, 2**18
_MOST_STATES_FORECAST = 400
_PILOT_JUMPS = 1_000_000


class _Walker:
    """Steps of the jump chain, one for each uniform number. An absorbing state repeats."""

    def __init__(self, moves: Moves) -> None:
        self._moves = moves
        self._starts = np.searchsorted(moves.sources, np.arange(moves.size + 1))
        self._rows: list[tuple[list[float], list[int]] | None] = [None] * moves.size

    def walk(self, state: int, uniforms: Floats) -> Ints:
        """`state`, then the state after each step."""
        rows, visited = self._rows, [state]
        for uniform in uniforms.tolist():
            bounds, targets = rows[state] or self._row(state)
            state = targets[bisect(bounds, uniform)]
            visited.append(state)
        return np.array(visited, dtype=np.int64)

    def _row(self, state: int) -> tuple[list[float], list[int]]:
        own = slice(self._starts[state], self._starts[state + 1])
        sums = self._moves.rates[own].cumsum()
        row = (sums[:-1] / sums[-1:]).tolist(), self._moves.targets[own].tolist() or [state]
        self._rows[state] = row
        return row


def stretches(moves: Moves, start: int, seed: Seed) -> Callable[[int], tuple[Floats, Ints]]:
    """A function that gives the times and new states of the next so many jumps. After absorption times are inf."""
    waiting, choosing = streams(seed, 2)
    exits, walker = moves.exit_rates(), _Walker(moves)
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
    advance, classes = stretches(moves, start, seed), cache(moves.classes)
    if horizon * float(moves.exit_rates().max()) > MAX_EVENTS:
        _refuse_long_run(moves, horizon, start)
    parts = [(np.zeros(1), np.array([start])), advance(_FIRST_CHUNK)]
    done = _FIRST_CHUNK
    while (now := float(parts[-1][0][-1])) <= horizon:
        ahead = done * (horizon / now - 1)
        if done >= _PILOT_JUMPS:
            # A chain too large to forecast is judged by its pace so far, unless it may yet be absorbed.
            labels, closed = classes()
            steady = moves.size > _MOST_STATES_FORECAST and closed[labels[start]]
            if done > 1.5 * MAX_EVENTS or (steady and ahead > 10 * MAX_EVENTS):
                raise TooLarge(
                    f"This path has made {done:,} jumps by time {now:.3g}, and would pass the limit of "
                    f"{MAX_EVENTS:,} before time {horizon:g}."
                )
        chunk = int(min(16 * done, _LARGEST_CHUNK, 1.05 * ahead + 64))
        parts.append(advance(chunk))
        done += chunk
    times, states = (np.concatenate(column) for column in zip(*parts, strict=True))
    return Path(times, states, math.inf, moves.size).until(horizon)


def _refuse_long_run(moves: Moves, horizon: float, start: int) -> None:
    reached = np.flatnonzero(moves.reached_from([start]))
    within = moves.among(reached)
    if len(reached) > _MOST_STATES_FORECAST:
        least = horizon * float(within.exit_rates().min())
        within_limit(least, MAX_EVENTS, "Even at the slowest rate, the number of jumps")
    elif len(reached) > 1:
        expected = _expected_jumps(within, horizon)[np.searchsorted(reached, start)]
        within_limit(expected, MAX_EVENTS, "The expected number of jumps")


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
