"""Paths of a chain: wait an exponential time, then jump."""

import math
from bisect import bisect
from functools import cache

import numpy as np

from .._checks import MAX_EVENTS, Floats, Ints, within_limit
from .._random import Seed, streams
from ..errors import TooLarge
from ..path import Path
from .moves import Moves
from .transient import doublings, short_time

_FIRST_CHUNK, _LARGEST_CHUNK = 256, 2**18
_MOST_STATES_FORECAST = 400
_PILOT_JUMPS = 1_000_000


class Walker:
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


def simulate(moves: Moves, horizon: float, start: int, seed: Seed, jumps: int | None = None) -> Path:
    """A path up to `horizon`, or up to the moment of the jump after the first `jumps` if that is sooner."""
    waiting, choosing = streams(seed, 2)
    exits, walker = moves.exit_rates(), Walker(moves)
    if jumps is None and horizon * float(exits.max()) > MAX_EVENTS:
        _refuse_long_run(moves, horizon, start)
    classes = cache(moves.classes)
    times, states = [np.zeros(1)], [np.array([start])]
    now, done, chunk = 0.0, 0, _FIRST_CHUNK if jumps is None else min(jumps + 1, _LARGEST_CHUNK)
    while now <= horizon and now < math.inf and (jumps is None or done <= jumps):
        visited = walker.walk(int(states[-1][-1]), choosing.random(chunk))
        with np.errstate(divide="ignore", over="ignore"):
            stays = waiting.standard_exponential(chunk) / exits[visited[:-1]]
            times.append(np.cumsum(np.append(now, stays))[1:])
        states.append(visited[1:])
        now, done = float(times[-1][-1]), done + chunk
        ahead = done * (horizon - now) / now if now else math.inf
        if jumps is None and done >= _PILOT_JUMPS and now < horizon:
            labels, closed = classes()
            unforeseen = moves.size > _MOST_STATES_FORECAST and closed[labels[start]]
            if done > 1.5 * MAX_EVENTS or (unforeseen and ahead > 10 * MAX_EVENTS):
                raise TooLarge(
                    f"This path has made {done:,} jumps by time {now:.3g}, and would pass the limit of "
                    f"{MAX_EVENTS:,} before time {horizon:g}."
                )
        chunk = int(min(4 * chunk, _LARGEST_CHUNK, 1.05 * ahead + 64)) if now < horizon else _FIRST_CHUNK
    entered, visited = np.concatenate(times), np.concatenate(states)
    if jumps is not None:
        horizon = min(horizon, entered[min(jumps + 1, len(entered) - 1)])
        entered = entered[: jumps + 1]
    end = int(np.searchsorted(entered, min(horizon, np.finfo(float).max), side="right"))
    return Path(entered[:end], visited[:end], float(horizon), moves.size)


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
    """From each start, doubling the time as P(t) is doubled. Right to within a jump or so per state."""
    exits = moves.exit_rates()
    ahead, total = exits * short_time(moves), np.zeros(moves.size)
    with np.errstate(over="ignore"):
        for span, matrix in doublings(moves):
            if math.fmod(horizon, 2 * span) >= span:
                total = ahead + matrix @ total
            if 2 * span > horizon:
                return total
            ahead = np.minimum(ahead + matrix @ ahead, 1e300)
        # P(t) has settled, so from here on the chain jumps at its long-run pace.
        return ahead + matrix @ exits * (horizon - 2 * span)
