"""Stationary weights and totals until exit, worked back from the steps of an elimination."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg.blas import dtrsm

from .._checks import Floats, Ints
from .fronts import Order, Step, Underflow, backwards
from .moves import Moves
from .ordering import Plan

LOST = 1e-250
_NO_POWER = -(2**50)
_SAFE_POWER = 300


@dataclass(frozen=True)
class Weights:
    """Weight i is mantissas[i] · 2^powers[i]: along a long ladder the ratios pass any float's range.

    Weights that are not `exact` may have fewer digits, and the smallest may be 0.
    """

    mantissas: Floats
    powers: Ints
    exact: bool = True

    @classmethod
    def of(cls, values: Floats, exact: bool) -> "Weights":
        mantissas, powers = np.frexp(values)
        return cls(mantissas, np.where(mantissas > 0, powers, -(2**20)).astype(np.int64), exact)

    def law(self) -> Floats:
        powers = self.powers - self.powers.max()
        return np.ldexp(self.mantissas / np.ldexp(self.mantissas, powers).sum(), powers)

    def tilted(self, moves: Moves, exponent: float = 1.0) -> Floats:
        """Each rate times (source's weight / target's weight)^exponent."""
        ratios = (self.mantissas[moves.sources] / self.mantissas[moves.targets]) ** exponent
        shifts, parts = np.divmod(exponent * (self.powers[moves.sources] - self.powers[moves.targets]), 1)
        digits, powers = np.frexp(moves.rates)
        with np.errstate(over="ignore"):
            return np.ldexp(digits * ratios * 2**parts, powers + shifts.astype(np.int64))


def balance_weights(moves: Moves, plan: Plan | None = None) -> Weights:
    """A solution of πQ = 0 for an irreducible chain."""
    plan = plan or Plan(moves)
    weights, least_rate, _ = _in_some_order(plan, lambda order: _weights(moves, order))
    if np.ptp(weights.powers) < _SAFE_POWER:
        return weights
    if least_rate >= min(LOST, moves.rates.min()) and _is_balanced(moves, weights):
        return weights
    # A front held states so unlike in weight that rates between them may be lost. Lightest first, none does.
    weights, _, least_pivot = _weights(moves, Order.of(plan.by_rank(weights.powers // 64)))
    if least_pivot < LOST or not _is_balanced(moves, weights):
        raise Underflow
    return weights


def totals_until_exit(moves: Moves, leaks: Floats, rewards: Floats, plan: Plan | None = None) -> Floats:
    """As `solving.totals_until_exit`, but always by a sweep. `plan` is for the drained chain."""
    plan = plan or Plan(moves.drained(leaks))
    return _in_some_order(plan, lambda order: _totals(plan.moves, rewards, order))


def dissected_weights(moves: Moves, order: Order) -> Weights:
    """As `balance_weights`, in an order that links distant states. Raises `Underflow`."""
    # Beside each weight stands a bound on the time spent in that state on the way to the last.
    found = np.zeros((2, moves.size))
    found[0, order.states[-1]] = 1
    for front, pivots, inflow in backwards(moves, order, lambda step: step.inflow):
        count = len(pivots)
        with np.errstate(over="ignore", invalid="ignore"):
            fed = found[:, front[count:]] @ inflow[count:] + [[0], [1]]
        found[:, front[:count]] = dtrsm(1.0, np.diag(pivots) - inflow[:count], fed, side=1, lower=1)
    weights = _trusted(moves, *found)
    return Weights.of(weights, exact=bool(weights.all()))


def dissected_totals(drained: Moves, rewards: Floats, order: Order) -> Floats:
    """As `totals_until_exit`, in an order that links distant states. Raises `Underflow`."""
    found = _totals(drained, np.column_stack([rewards, np.ones(len(rewards))]), order)
    return _trusted(drained, found[:, :-1], found[:, -1:])


def _weights(moves: Moves, order: Order) -> tuple[Weights, float, float]:
    """The weights, and the least rate and the least pivot that the elimination came to."""
    mantissas, powers = np.ones(moves.size), np.zeros(moves.size, dtype=np.int64)
    least_rate = least_pivot = math.inf
    for front, pivots, inflow in backwards(moves, order, lambda step: step.inflow):
        mantissas[front], powers[front] = _weigh_block(mantissas[front], powers[front], pivots, inflow)
        least_rate = inflow.min(where=inflow > 0, initial=least_rate)
        least_pivot = pivots.min(initial=least_pivot)
    return Weights(mantissas, powers), least_rate, least_pivot


def _is_balanced(moves: Moves, weights: Weights) -> bool:
    inflow = np.bincount(moves.targets, weights.tilted(moves), moves.size)
    return np.allclose(inflow, moves.exit_rates(), rtol=1e-12, atol=0)


def _trusted(moves: Moves, values: Floats, times: Floats) -> Floats:
    """`values`, with 0 for those that underflow may have touched, all of which must be negligible.

    A rate between distant states can be too small for a float. It goes missing for as long as the chain takes
    to reach the last state, so `times` bound the harm.
    """
    with np.errstate(over="ignore", invalid="ignore"):
        largest = np.abs(values).max(axis=0)
        doubts = 1e-286 * max(1, moves.rates.max()) * times
        is_sure = doubts <= np.abs(values) / np.where(largest > 0, largest, 1)
    if not (np.isfinite(largest).all() and (is_sure | (doubts < LOST)).all()):
        raise Underflow
    return np.where(is_sure, values, 0)


def _totals(drained: Moves, rewards: Floats, order: Order) -> Floats:
    totals = np.vstack([np.zeros(rewards.shape[1]), rewards])
    passed = np.zeros(drained.size, dtype=bool)

    def pass_on(step: Step) -> Floats:
        count = len(step.pivots)
        block, rest = step.front[:count], step.front[count:]
        if not passed[block[0]]:
            totals[block] = _substitute(step.inflow[:count], step.pivots, totals[block])
            totals[rest] += _product(step.inflow[count:], totals[block])
            passed[block[0]] = True
        return step.onward

    with np.errstate(over="ignore", invalid="ignore"):
        for front, pivots, onward in backwards(drained, order, pass_on):
            count = len(pivots)
            block, reverse = front[:count], front[count - 1 :: -1]
            totals[block] += _product(onward[:, count:], totals[front[count:]])
            totals[reverse] = _substitute(onward[::-1, count - 1 :: -1], np.ones(count), totals[reverse])
    return totals[1:]


def _in_some_order(plan: Plan, solve: Callable[[Order], Any]) -> Any:
    *risky, last = map(Order.of, plan.orders())
    for order in risky:
        with contextlib.suppress(Underflow):
            return solve(order)
    return solve(last)


def _weigh_block(mantissas: Floats, powers: Ints, pivots: Floats, inflow: Floats) -> tuple[Floats, Ints]:
    """Fill in the block's weights from those of the later states: flow out equals flow in."""
    count, top = len(pivots), powers[len(pivots) :].max()
    with np.errstate(over="ignore", invalid="ignore"):
        fed = np.ldexp(mantissas[count:], powers[count:] - top) @ inflow[count:]
    weights = dtrsm(1.0, np.diag(pivots) - inflow[:count], fed[None], side=1, lower=1)[0]
    sizes = np.append(weights, pivots)
    if sizes.min() > 2.0**-_SAFE_POWER and sizes.max() < 2.0**_SAFE_POWER:
        mantissas[:count], shifts = np.frexp(weights)
        powers[:count] = top + shifts
        return mantissas, powers
    digits, shifts = np.frexp(inflow.T)
    shifts = np.where(digits > 0, shifts, np.int64(_NO_POWER))
    for k in reversed(range(count)):
        scales = powers[k + 1 :] + shifts[k, k + 1 :]
        top = scales.max()
        flow = np.ldexp(digits[k, k + 1 :], scales - top) @ mantissas[k + 1 :]
        pivot, pivot_power = math.frexp(pivots[k])
        mantissa, power = math.frexp(flow / pivot)
        mantissas[k], powers[k] = (mantissa, top + power - pivot_power) if flow else (0.5, _NO_POWER)
    return mantissas, powers


def _substitute(lower: Floats, pivots: Floats, known: Floats) -> Floats:
    """Solve pivots · x = known + lower @ x, where `lower` is strictly lower triangular."""
    solution = dtrsm(1.0, np.diag(pivots) - lower, known, lower=1)
    if not np.isfinite(solution).all():
        for k, pivot in enumerate(pivots):
            solution[k] = (known[k] + _product(lower[k, :k], solution[:k])) / pivot
    return solution


def _product(weights: Floats, values: Floats) -> Floats:
    """weights @ values with 0 · inf = 0, so that a total that overflows spoils no other."""
    endless = np.isinf(values)
    if not endless.any():
        return weights @ values
    return np.where(weights @ endless > 0, np.inf, weights @ np.where(endless, 0, values))
