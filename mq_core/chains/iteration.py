"""x = Nx + c for a non-negative N and c, with a proved relative error in every entry.

A Krylov method, preconditioned by a Gauss–Seidel sweep, is run in rounds. Each round measures the residual
against the current entries, so the small entries gain their digits in turn.

A small residual r proves nothing by itself, for the error is (I − N)⁻¹r. But that inverse is non-negative, so
any u with (I − N)u ≥ |r| bounds the error. One more rough solve finds such a u, and a product checks it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from .._checks import Floats
from .moves import Moves

PROVED_ERROR = 1e-7
MAX_ITERATION_WORK = 1.5e10
_MOST_SWEEPS = 8000
_MOST_ROUNDS = 60
_STEPS_IN_A_ROUND = 400
_FLOOR = 1e-280
_UNIT = float(np.finfo(float).eps) / 2


class Unsettled(Exception):
    """No answer could be proved within the limits. If the cause is a part seldom left, `trap` is a state in it."""

    def __init__(self, trap: int | None = None) -> None:
        self.trap = trap


@dataclass
class Budget:
    """The work that is left for all the solves of one job, in multiplications."""

    left: float = MAX_ITERATION_WORK


class _System:
    """N has the entry rate / exits[target] in the row of each move's target and the column of its source."""

    def __init__(self, feeds: Moves, exits: Floats, budget: Budget) -> None:
        self._budget, self._sweeps, size = budget, 0, feeds.size
        rows, columns = feeds.targets.astype(np.int32), feeds.sources.astype(np.int32)
        self.matrix = sparse.csr_array((feeds.rates / exits[rows], (rows, columns)), shape=(size, size))
        self._upper = sparse.triu(self.matrix, format="csr")
        lower = sparse.eye_array(size, format="csr") - (self.matrix - self._upper)
        plain = {"diag_pivot_thresh": 0, "relax": 1, "panel_size": 1, "options": {"Equil": False}}
        self._lower = linalg.splu(lower.T, "NATURAL", **plain)
        self._cost = len(rows) + 6 * size
        self._method = linalg.bicgstab

    def forward(self, known: Floats) -> Floats:
        return self._lower.solve(known, "T")

    def sweep(self, values: Floats, known: Any = 0.0) -> Floats:
        self._sweeps += 1
        self._budget.left -= self._cost
        if self._sweeps > _MOST_SWEEPS or self._budget.left < 0:
            raise Unsettled
        return self.forward(self._upper @ values + known)

    def roughly(self, known: Floats, scales: Floats, tolerance: float) -> Floats:
        """Solves (I − N)x = known, with each entry measured against its scale."""
        wanted = self.forward(known) / scales
        if not (peak := np.abs(wanted).max()):
            return wanted
        if not np.isfinite(peak):
            raise Unsettled
        wanted /= peak
        operator = linalg.LinearOperator(
            self.matrix.shape, lambda y: y - self.sweep(y * scales) / scales, dtype=float
        )
        if self._method is linalg.bicgstab:
            found, _ = linalg.bicgstab(operator, wanted, rtol=tolerance, maxiter=_STEPS_IN_A_ROUND)
            if np.linalg.norm(wanted - operator @ found) < 0.1 * np.linalg.norm(wanted):
                return found * peak * scales
            # BiCGSTAB is the quicker, but can go astray. This one never raises the residual.
            self._method = linalg.gcrotmk
        found, _ = linalg.gcrotmk(
            operator, wanted, rtol=tolerance, atol=0, m=20, k=10, maxiter=_STEPS_IN_A_ROUND // 10
        )
        return found * peak * scales


def fed_solution(feeds: Moves, exits: Floats, known: Floats, budget: Budget) -> Floats:
    """The x with exits[y]·x[y] = known[y] + Σ rate·x[source] over the moves into y. Raises `Unsettled`."""
    solution = np.zeros(feeds.size)
    if not known.any():
        return solution
    # Nearest first, so that one sweep carries the known terms to every state that they feed.
    steps = csgraph.dijkstra(feeds.graph(), indices=np.flatnonzero(known), unweighted=True, min_only=True)
    order = np.argsort(steps, kind="stable")[: np.isfinite(steps).sum()]
    fed, given = feeds.among(order), known[order] / exits[order]
    terms = 3 + np.bincount(np.append(feeds.sources, feeds.targets), minlength=feeds.size)[order]
    system, scale = _System(fed, exits[order], budget), given.max()
    values, residual = _refine(system, given / scale, _UNIT * terms.astype(float))
    errors = _proved_errors(system, residual, np.maximum(values, _FLOOR))
    if not errors.max() < PROVED_ERROR:
        raise Unsettled(order[np.argmax(values * exits[order] * (errors > errors.max() / 2))])
    solution[order] = scale * values
    return solution


def _refine(system: _System, known: Floats, rounding: Floats) -> tuple[Floats, Floats]:
    """x and a bound on its residual. `rounding` bounds the relative error made in working out each entry of Nx + c."""
    values = system.sweep(system.forward(known), known)
    scales = np.full(len(known), values.max())
    residual = known + system.matrix @ values - values
    worst = np.inf
    for _ in range(_MOST_ROUNDS):
        tolerance = np.clip(_UNIT / max(np.abs(residual / scales).max(), _UNIT), 1e-11, 1e-2)
        values = system.sweep(np.abs(values + system.roughly(residual, scales, tolerance)), known)
        residual = known + system.matrix @ values - values
        sizes = np.maximum(values, _FLOOR)
        earlier, worst = worst, (np.abs(residual) / sizes).max()
        if (np.abs(residual) <= 4 * rounding * sizes).all() or earlier / 2 < worst < 1e-12:
            break
        # An entry that is lost in the noise may be anything up to the noise.
        scales = np.maximum(sizes, min(np.abs(residual / scales).max(), 1) * scales)
    return np.where(values > _FLOOR, values, 0), np.abs(residual) + rounding * sizes


def _proved_errors(system: _System, residual: Floats, sizes: Floats) -> Floats:
    """Bounds on the errors, as shares of `sizes`. If some are too large to be of use, they are only estimates."""
    slack = (residual / sizes).max()
    wanted = residual / slack + sizes / 16
    bound, shortfall = np.zeros(len(sizes)), wanted
    for _ in range(4 if slack < PROVED_ERROR else 0):
        bound += system.roughly(shortfall, sizes, 1e-3)
        shortfall = wanted - (bound - system.matrix @ bound)
        errors = 2 * slack * np.abs(bound) / sizes
        if (shortfall <= wanted / 2).all() or errors.max() >= PROVED_ERROR:
            return errors
    raise Unsettled
