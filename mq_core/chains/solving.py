"""The choice between elimination and iteration, and the chain's problems in the form that iteration takes.

Iteration is only sure of itself where every state soon leads out of the system. So the states at which the
chain lingers, its anchors, are taken out. The chain as seen at its anchors is small, and is eliminated.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._checks import Floats, Ints
from ..errors import TooLarge
from . import elimination
from .dissection import dissect
from .elimination import LOST, Weights
from .iteration import PROVED_ERROR, Budget, Unsettled, fed_solution
from .moves import Moves, usual_states
from .ordering import Plan

_FLAT = 2
_MOST_ANCHORS = 16
_WEAK = 1e-4

Route = Callable[[], Any]


def stationary_weights(moves: Moves) -> Weights:
    """A solution of πQ = 0 for an irreducible chain."""
    plan = Plan(moves)
    return _by_some_route(
        plan,
        1,
        sweep=lambda: elimination.balance_weights(moves, plan),
        cut=lambda: elimination.dissected_weights(moves, dissect(moves, *usual_states(moves))),
        iterate=lambda: _iterated_law(moves),
    )


def totals_until_exit(moves: Moves, leaks: Floats, rewards: Floats) -> Floats:
    """From each start, the mean total of each column of `rewards`, earned per unit time until the chain leaks.

    State x leaks at the rate leaks[x], and every state must lead to one that does. Iteration takes the
    gains and the losses in a column apart, so there the relative error is that of each.
    """
    plan = Plan(moves.drained(leaks))
    return _by_some_route(
        plan,
        rewards.shape[1],
        sweep=lambda: elimination.totals_until_exit(moves, leaks, rewards, plan),
        cut=lambda: elimination.dissected_totals(plan.moves, rewards, dissect(plan.moves, 0)),
        iterate=lambda: _iterated_totals(moves, leaks, rewards),
    )


def ending_chances(moves: Moves, first: Floats, endings: Ints) -> Floats:
    """The chance of each closed class from the law `first`. endings[x] is x's class, or −1 if x is transient.

    With each class made one state that starts the chain afresh, these are the ratios of a stationary law.
    """
    count, passing = endings.max() + 1, endings < 0
    if count == 1:
        return np.ones(1)
    nodes = 1 + np.where(passing, count - 1 + np.cumsum(passing), endings)
    size, ends, onward = nodes.max() + 1, 1 + np.arange(count), moves.where(passing[moves.sources])
    sources = np.concatenate([nodes[onward.sources], np.zeros_like(nodes), ends])
    targets = np.concatenate([nodes[onward.targets], nodes, np.zeros_like(ends)])
    renewed = Moves(size, sources, targets, np.concatenate([onward.rates, first, np.ones(count)])).merged()
    reached = np.flatnonzero(renewed.reached_from([0]))
    weights, is_end = stationary_weights(renewed.among(reached)), (reached > 0) & (reached <= count)
    if not weights.exact and weights.law()[is_end].sum() < LOST:
        weights = elimination.balance_weights(renewed.among(reached))
    chances = np.zeros(count)
    chances[reached[is_end] - 1] = Weights(weights.mantissas[is_end], weights.powers[is_end]).law()
    return chances


def _by_some_route(plan: Plan, columns: int, *, sweep: Route, cut: Route, iterate: Route) -> Any:
    """The answer of the first route that can vouch for it. They are tried in order of their likely cost."""
    routes = [cut, sweep] if plan.is_wide() else [sweep, cut]
    # On a slab, several grids thick, a sweep is far slower than iteration.
    is_slab = plan.is_wide() and plan.layers(columns) > 1
    routes.insert(0 if plan.layers(columns) > _FLAT else 1 if is_slab else 2, iterate)
    failures = {}
    for route in routes:
        try:
            with np.errstate(all="ignore"):
                return route()
        except (TooLarge, Unsettled) as failure:
            failures[route] = str(failure)
    if plan.is_feasible():
        raise TooLarge(failures[sweep])
    raise TooLarge(
        f"The {plan.moves.size:,} states are too widely linked to eliminate, and iteration could not prove an "
        f"error below {PROVED_ERROR:g}. The chain is nearly split into parts that seldom reach each other, or "
        "it mixes very slowly. Use fewer states, or rates that differ less."
    )


def _iterated_law(moves: Moves) -> Weights:
    budget = Budget()
    _, times, seen = _excursions(moves, _anchors(moves), budget)
    if seen.classes()[0].any():
        raise Unsettled
    shares = elimination.balance_weights(seen).law() if seen.size > 1 else np.ones(1)
    return Weights.of(shares @ times, exact=False)


def _iterated_totals(moves: Moves, leaks: Floats, rewards: Floats) -> Floats:
    if (rewards < 0).any():
        parts = _iterated_totals(moves, leaks, np.hstack([np.maximum(rewards, 0), np.maximum(-rewards, 0)]))
        return np.subtract(*np.hsplit(parts, 2))
    budget, drained = Budget(), moves.drained(leaks)
    # Starting afresh anywhere after each leak shows where the chain lingers.
    others = np.arange(1, drained.size)
    restarted = drained.joined(np.zeros_like(others), others, np.ones(moves.size))
    anchors, times, seen = _excursions(drained, np.union1d(0, _anchors(restarted)), budget)
    if not seen.flipped().reached_from([0]).all():
        raise Unsettled
    earned, totals = (
        np.vstack([np.zeros(rewards.shape[1]), rewards]),
        np.zeros((drained.size, rewards.shape[1])),
    )
    inner, into_exit = seen.among(np.arange(1, seen.size)), seen.rates_into(anchors == 0)[1:]
    totals[anchors[1:]] = elimination.totals_until_exit(inner, into_exit, times[1:] @ earned)
    rest = np.setdiff1d(others, anchors)
    known = (earned + drained.graph() @ totals)[rest]
    feeds, exits = drained.among(rest).flipped(), drained.exit_rates()[rest]
    for column in range(rewards.shape[1]):
        totals[rest, column] = fed_solution(feeds, exits, known[:, column], budget)
    return totals[1:]


def _anchors(moves: Moves) -> Ints:
    """The most visited state, or that of each part that can be left only by moves far weaker than the rest."""
    usual = moves.exit_rates()[moves.sources] / np.bincount(moves.sources)[moves.sources]
    for weak in (_WEAK, _WEAK**1.5, _WEAK**2):
        is_strong = moves.rates >= weak * usual
        if is_strong.all():
            break
        labels, closed = (strong := moves.where(is_strong)).classes()
        if closed.sum() <= _MOST_ANCHORS:
            return np.unique(usual_states(strong, np.unique(labels, return_index=True)[1][closed].tolist()))
    return np.array(usual_states(moves))


def _excursions(moves: Moves, anchors: Ints, budget: Budget) -> tuple[Ints, Floats, Moves]:
    """The anchors, with any more that prove needed; per unit of time at each, the time spent in every state
    before the next anchor; and the chain that is seen if the clock runs only at anchors."""
    rest = np.setdiff1d(np.arange(moves.size), anchors, assume_unique=True)
    graph, feeds, exits = moves.graph(), moves.among(rest), moves.exit_rates()[rest]
    times = np.zeros((len(anchors), moves.size))
    try:
        for row, anchor in zip(times, anchors, strict=True):
            row[anchor] = 1
            row[rest] = fed_solution(feeds, exits, (row @ graph)[rest], budget)
    except Unsettled as failure:
        if failure.trap is None or len(anchors) > _MOST_ANCHORS:
            raise
        return _excursions(moves, np.union1d(anchors, rest[failure.trap]), budget)
    rates = (times @ graph)[:, anchors]
    sources, targets = np.nonzero((rates > LOST * exits.max()) & ~np.eye(len(anchors), dtype=bool))
    return anchors, times, Moves(len(anchors), sources, targets, rates[sources, targets])
