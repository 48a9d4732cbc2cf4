"""The Erlang fixed point: links are treated as if they blocked independently.

Link j is offered r_j = Σ_s a_js ρ_s Π_i (1 − B_i)^a_is / (1 − B_j) and blocks B_j = E(r_j, C_j). The
solution is unique. Here it is sought in x = log r and y = −log(1 − B), which keep their digits at any load.
"""

import math

import numpy as np
from scipy.optimize import brentq

from .._checks import Floats, Ints
from ..errors import ModelError
from ..queues import erlang_b

_MOST_ROUNDS = 2000
_LONGEST_STEP = 2.0
_LARGEST_LOG = 700.0


def link_losses(capacities: Ints, demands: Ints, loads: Floats) -> Floats:
    """−log(1 − B_j) for each link. Every type must fit on the empty network."""
    losses = np.zeros(len(capacities))
    offered = loads > 0
    used = demands[:, offered].any(axis=1)
    if used.any():
        losses[used] = _Equations(capacities[used], demands[np.ix_(used, offered)], loads[offered]).solve()
    return losses


class _Equations:
    def __init__(self, capacities: Ints, demands: Ints, loads: Floats) -> None:
        self.capacities: list[int] = capacities.tolist()
        self.demands = demands.astype(float)
        with np.errstate(divide="ignore"):
            self.log_offers = np.log(self.demands) + np.log(loads)

    def solve(self) -> Floats:
        """Solving one link at a time always makes progress; Newton's steps spare it a long crawl."""
        logs, losses = np.zeros((2, len(self.capacities)))
        for _ in range(_MOST_ROUNDS):
            for link in range(len(logs)):
                logs[link] = self._solve_link(link, losses)
                losses[link] = self._loss(link, logs[link])
            misfit, shares = self._misfit(logs, losses)
            size = np.abs(misfit).max()
            if size <= 2e-15 * (4 + np.abs(logs).max() + (losses @ self.demands).max()):
                return losses
            step = self._newton_step(logs, losses, misfit, shares)
            for shrink in (1, 1 / 4, 1 / 16, 1 / 64):
                trial = np.minimum(logs + shrink * step, _LARGEST_LOG)
                trial_losses = np.array([self._loss(link, log) for link, log in enumerate(trial)])
                if np.abs(self._misfit(trial, trial_losses)[0]).max() <= size:
                    logs, losses = trial, trial_losses
                    break
        raise ModelError("The Erlang fixed point did not settle for this network.")

    def _loss(self, link: int, log_load: float) -> float:
        load, capacity = math.exp(min(log_load, _LARGEST_LOG)), self.capacities[link]
        return math.log1p(load * erlang_b(load, capacity - 1) / capacity)

    def _solve_link(self, link: int, losses: Floats) -> float:
        """The log load on one link, with the other links' blocking held still."""
        needs = self.demands[link]
        thinned = self.log_offers[link] - losses @ self.demands + needs * losses[link]
        most = float(np.logaddexp.reduce(thinned))
        if needs.max() == 1:
            return most

        def excess(log_load: float) -> float:
            return log_load - np.logaddexp.reduce(thinned - (needs - 1) * self._loss(link, log_load))

        if excess(most) <= 0:
            return most
        reach = 1.0
        while excess(most - reach) > 0:
            reach *= 2
        return float(brentq(excess, most - reach, most, xtol=1e-16, rtol=1e-15, disp=False))

    def _misfit(self, logs: Floats, losses: Floats) -> tuple[Floats, Floats]:
        """Log of carried circuits by Erlang's formula over those of the calls, and each type's share."""
        carried = self.log_offers - losses @ self.demands
        totals = np.logaddexp.reduce(carried, axis=1)
        return logs - losses - totals, np.exp(carried - totals[:, None])

    def _newton_step(self, logs: Floats, losses: Floats, misfit: Floats, shares: Floats) -> Floats:
        idle = np.array(self.capacities) - np.exp(logs - losses)
        slopes = np.where(losses > 15, 1, np.clip(np.expm1(np.minimum(losses, 15)) * idle, 0, 1))
        jacobian = np.diag(1 - slopes + 1e-12) + shares @ self.demands.T * slopes
        step = np.linalg.lstsq(jacobian, -misfit)[0]
        return step * _LONGEST_STEP / max(np.abs(step).max(), _LONGEST_STEP)
