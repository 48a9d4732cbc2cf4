"""Random tables with a row per run, which keep their entries when rows or columns are added."""

from collections.abc import Callable, Iterator

import numpy as np

from .._checks import MAX_EVENTS, Floats, whole, within_limit
from .._random import Seed, streams

MAX_RUNS = 1_000_000
_FIRST_COLUMNS = 8

Draw = Callable[[np.random.Generator, tuple[int, int]], Floats]
UNIFORM: Draw = np.random.Generator.random
EXPONENTIAL: Draw = np.random.Generator.standard_exponential


def checked_runs(runs: int, events_per_run: float) -> int:
    count = whole(runs, "number of runs", 1, MAX_RUNS)
    within_limit(count * events_per_run, MAX_EVENTS, "The expected number of events")
    return count


def table(draw: Draw, seed: Seed, runs: int, columns: int) -> Floats:
    parts, source, missing = [np.empty((runs, 0))], _tiles(draw, seed, runs), columns
    while missing > 0:
        parts.append(next(source)[:, :missing])
        missing -= parts[-1].shape[1]
    return np.hstack(parts)


def partial_sums(draw: Draw, seed: Seed, runs: int, beyond: float, first: Floats | None = None) -> Floats:
    """Running totals of gaps, until every row is past `beyond`. `first` replaces the opening gaps."""
    parts: list[Floats] = []
    source = _tiles(draw, seed, runs)
    while not parts or parts[-1][:, -1].min() <= beyond:
        gaps = next(source)
        if parts:
            gaps[:, 0] += parts[-1][:, -1]
        elif first is not None:
            gaps[:, 0] = first
        parts.append(np.cumsum(gaps, axis=1, out=gaps))
    return np.hstack(parts)


def at_rate(times: Floats, rate: float) -> Floats:
    """Times of a stream of rate 1, rescaled in place. At rate 0 every event is at infinity."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.divide(times, rate, out=times)


def scattered(counts: np.ndarray, cdf: Floats, horizon: float, seed: Seed, runs: int) -> Floats:
    """Rows of uniform times, their number drawn by inverting `cdf`, which is given at `counts`."""
    how_many, where = streams(seed, 2)
    sizes = counts[np.searchsorted(cdf[:-1], how_many.random(runs), side="right")]
    places = table(UNIFORM, where, runs, int(sizes.max()))
    times = np.where(np.arange(places.shape[1]) < sizes[:, None], horizon * (1 - places), np.inf)
    return np.sort(times, axis=1)


def _tiles(draw: Draw, seed: Seed, runs: int) -> Iterator[Floats]:
    """Ever wider blocks of columns. Each has its own stream and is filled row by row."""
    drawn = 0
    while True:
        columns = max(_FIRST_COLUMNS, drawn // 2)
        drawn += columns
        seed, rng = streams(seed, 2)
        yield draw(rng, (runs, columns))
