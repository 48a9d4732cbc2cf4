"""The iterative route against product formulas and against elimination, and the choice between the routes."""

from concurrent.futures import ThreadPoolExecutor
from functools import reduce

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mq_core as mq
from benchmarks import rule_models
from mq_core.chains import dissection, elimination, fronts, iteration, ordering, solving
from mq_core.chains import model as model_module
from mq_core.chains.model import moves_of


@pytest.fixture
def no_elimination(monkeypatch):
    """Only the chain of anchors, which is tiny, may be eliminated."""
    monkeypatch.setattr(ordering, "MAX_ELIMINATION_WORK", 0)
    monkeypatch.setattr(dissection, "MAX_DISSECTION_WORK", 0)


def walks(ratios, top, extra=(), speed="1"):
    names = "abcdef"[: len(ratios)]
    rules = [(f"{speed}*{ratio}", {x: f"{x} + 1"}) for x, ratio in zip(names, ratios, strict=True)]
    rules += [(f"{speed}*({x} > 0)", {x: f"{x} - 1"}) for x in names]
    start = dict.fromkeys(names, 0) | {x: 0 for _, changes in extra for x in changes}
    return mq.RuleChain(start, [*rules, *extra], limits=dict.fromkeys(names, top))


def product_law(ratios, top):
    weights = reduce(np.kron, [float(ratio) ** np.arange(top + 1) for ratio in ratios])
    return weights / weights.sum()


@pytest.mark.parametrize("ratios", [(1, 1, 1), (0.5, 2, 0.9), (1e-3, 1e4, 0.2), (1e-8, 1e-9, 1e-7)])
def test_a_cube_has_its_product_law_far_into_the_tails(ratios, no_elimination):
    law = walks(ratios, 13).chain.stationary()
    assert_allclose(law, product_law(ratios, 13), rtol=1e-10, atol=1e-260)
    assert law.min() >= 0


@pytest.mark.parametrize("rate", [1e-3, 1e-9, 1e-40])
def test_a_nearly_split_chain_is_solved(rate, no_elimination):
    modes = [(f"{rate}*(1 + 2*mode)", {"mode": "1 - mode"})]
    model = walks((0.7, 1.2, 1, 0.9), 4, modes, speed="(1 + 4*mode)")
    assert_allclose(
        model.chain.stationary(), np.kron(product_law((0.7, 1.2, 1, 0.9), 4), [0.75, 0.25]), rtol=1e-10
    )
    assert model.chain.mean_hitting_times(np.flatnonzero(model.values[:, -1]))[0] == pytest.approx(1 / rate)


def test_a_chain_split_into_too_many_parts_is_refused_or_eliminated(monkeypatch):
    ring = [("1e-13*(1 + mode)", {"mode": "(mode + 1) % 24"})]
    model = walks((0.7, 1.2, 1), 3, ring)
    shares = 1 / np.arange(1, 25)
    monkeypatch.setattr(solving, "_FLAT", 0)
    monkeypatch.setattr(iteration, "_MOST_SWEEPS", 500)
    expected = np.kron(product_law((0.7, 1.2, 1), 3), shares / shares.sum())
    assert_allclose(model.chain.stationary(), expected, rtol=1e-12)
    monkeypatch.setattr(ordering, "MAX_ELIMINATION_WORK", 0)
    monkeypatch.setattr(dissection, "MAX_DISSECTION_WORK", 0)
    with pytest.raises(mq.TooLarge, match="nearly split"):
        model.chain.scaled(1).stationary()


def test_a_small_residual_is_not_taken_for_a_proof(monkeypatch, no_elimination):
    monkeypatch.setattr(solving, "_MOST_ANCHORS", 0)
    model = walks((0.7, 1.2, 1, 0.9), 4, [("1e-12*(1 + 2*mode)", {"mode": "1 - mode"})])
    with pytest.raises(mq.TooLarge, match="could not prove"):
        model.chain.stationary()


def test_two_wells_with_no_weak_move_between_them(no_elimination):
    pull = "exp(1.2*(a + b + c - 15)/2.5)"
    rules = [(f"(10 - {x})*{pull}", {x: f"{x} + 1"}) for x in "abc"] + [(x, {x: f"{x} - 1"}) for x in "abc"]
    chain = mq.RuleChain(dict.fromkeys("abc", 0), rules).chain
    flows = chain.generator.multiply(chain.stationary()[:, None]).toarray()
    assert_allclose(flows, flows.T, rtol=1e-9)


@pytest.mark.parametrize("load", [0.01, 0.9, 5])
def test_hitting_times_agree_with_elimination_however_rare_the_target(load):
    moves = moves_of(mq.RuleChain(*rule_models.line(5, 5, 5, 4, load=load).arguments()).chain)
    inner, leaks = (
        moves.among(np.arange(moves.size - 1)),
        moves.rates_into(np.eye(moves.size, dtype=bool)[-1])[:-1],
    )
    assert ordering.Plan(inner.drained(leaks)).layers(1) > solving._FLAT
    for rewards in (np.ones((inner.size, 1)), -np.eye(inner.size, 1)):
        found = solving.totals_until_exit(inner, leaks, rewards)
        assert_allclose(found, elimination.totals_until_exit(inner, leaks, rewards), rtol=1e-10)


def test_absorption_in_a_wide_chain_is_the_gamblers_ruin(no_elimination):
    playing = "(-6 < purse < 6)"
    bets = [(f"0.1*{playing}", {"purse": "purse + 1"}), (f"3*{playing}", {"purse": "purse - 1"})]
    model = walks((0.7, 1.2, 1), 4, bets)
    chain, purse = model.chain, model.values[:, -1]
    wins = (30.0 ** (purse + 6) - 1) / (30.0**12 - 1)
    assert_allclose(chain.absorption_probabilities()[:, 1], wins, rtol=1e-10)
    law = chain.limit_law(np.eye(1, len(purse))[0])
    assert_allclose(law[purse == 6], wins[0] * product_law((0.7, 1.2, 1), 4), rtol=1e-10)


def test_the_limit_from_a_law_is_the_mixture_of_the_limits():
    rules = [("0.3*s*i", {"s": "s - 1", "i": "i + 1"}), ("i", {"i": "i - 1"})]
    chain = mq.RuleChain({"s": 8, "i": 1}, rules).chain
    first = np.random.default_rng(0).dirichlet(np.ones(len(chain.states)))
    assert_allclose(chain.limit_law(first), first @ chain.limit_matrix(), rtol=1e-13)


def test_an_order_in_which_a_pivot_underflows_gives_way_to_the_safe_one():
    moves = moves_of(walks([1e-3], 500).chain)
    plan = ordering.Plan(moves)
    plan._best = np.arange(moves.size)
    assert_allclose(elimination.balance_weights(moves, plan).law()[:50], product_law([1e-3], 49), rtol=1e-12)


def test_a_slab_too_thick_to_cut_is_iterated_rather_than_swept(monkeypatch):
    chain = mq.RuleChain(*rule_models.line(30, 30, 6).arguments()).chain
    moves = moves_of(chain)
    assert 1 < ordering.Plan(moves).layers(1) <= solving._FLAT
    monkeypatch.setattr(ordering, "_QUICK_FRONT", 0)
    monkeypatch.setattr(dissection, "MAX_DISSECTION_WORK", 0)
    weights = solving.stationary_weights(moves)
    assert not weights.exact
    assert_allclose(weights.law(), elimination.balance_weights(moves).law(), rtol=1e-10)


def test_the_tandem_with_a_flooded_first_station():
    """The mean is that of the PRISM benchmark suite's model with c = 127; Storm gives 127.826323."""
    model = mq.RuleChain(*rule_models.tandem(127).arguments())
    assert model.chain.stationary() @ model.values @ [1, 0, 1] == pytest.approx(127.82629083732645, rel=1e-12)


def test_steps_that_memory_cannot_hold_are_worked_out_again(monkeypatch):
    chain = walks((0.5, 2), 19).chain
    times = chain.mean_hitting_times(0)
    monkeypatch.setattr(fronts, "MAX_FILL", 8000)
    assert_allclose(chain.stationary(), product_law((0.5, 2), 19), rtol=1e-12)
    assert_allclose(chain.mean_hitting_times(0), times, rtol=1e-14)


def test_reversing_a_wide_chain_keeps_the_accuracy_of_elimination():
    chain = walks((1e-24, 1e-24, 1, 2), 6).chain
    assert chain.stationary().min() == 0
    assert chain.is_reversible()
    assert abs(chain.reversed().generator - chain.generator).max() < 1e-13


def test_one_chain_being_solved_holds_up_no_other(monkeypatch):
    slow, quick = (mq.CTMC([[-1, 1], [rate, -rate]]) for rate in (1, 3))
    solve, seen = model_module.stationary_weights, []

    def with_a_visitor_meanwhile(moves):
        if moves.rates[1] == 1:
            seen.append(pool.submit(quick.stationary).result(timeout=10))
        return solve(moves)

    monkeypatch.setattr(model_module, "stationary_weights", with_a_visitor_meanwhile)
    with ThreadPoolExecutor(1) as pool:
        slow.stationary()
    assert_allclose(seen, [[0.75, 0.25]])
