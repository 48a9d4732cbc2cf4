import itertools
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mq_core as mq

seeds = st.integers(0, 10**6)
LINE = [[1, 0, 1], [0, 1, 1]]


def random_network(seed, spread=1.0, most=6, size=3):
    rng = np.random.default_rng(seed)
    demands = rng.choice([0, 0, 1, 1, 2, 3], (size, size))
    demands[rng.integers(size, size=size), range(size)] = rng.integers(1, 3, size)
    loads = 10 ** rng.uniform(-spread, spread, size) * (rng.random(size) < 0.9)
    return mq.LossNetwork(rng.integers(0, most + 1, size), demands, loads)


def enumerated(net):
    """Each feasible state's chance, in exact fractions."""
    box = itertools.product(range(net.capacities.max() + 1), repeat=len(net.loads))
    weights = {
        state: math.prod(
            Fraction(load) ** x / math.factorial(x) for load, x in zip(net.loads, state, strict=True)
        )
        for state in box
        if (net.demands @ state <= net.capacities).all()
    }
    total = sum(weights.values())
    return {state: float(weight / total) for state, weight in weights.items()}


@given(seeds, st.sampled_from([1, 8, 100]))
def test_everything_exact_against_enumeration(seed, spread):
    net = random_network(seed, spread)
    law = enumerated(net)
    states, chances = np.array(list(law)), np.array(list(law.values()))
    busy = states @ net.demands.T
    short = busy[:, :, None] + net.demands > net.capacities[:, None]
    close = {"rtol": 1e-12, "atol": 1e-200}
    np.testing.assert_allclose(net.blocking(), chances @ short.any(axis=1), **close)
    np.testing.assert_allclose(net.mean_calls(), chances @ states, **close)
    for link, capacity in enumerate(net.capacities):
        np.testing.assert_allclose(
            net.occupancy(link), np.bincount(busy[:, link], chances, capacity + 1), **close
        )
        rates = net.loads * (net.demands[link] > 0)
        refused = chances @ short[:, link] @ rates / (rates.sum() or 1)
        np.testing.assert_allclose(net.link_blocking()[link], refused, **close)
    pair = np.zeros(states.max(axis=0)[[2, 0]] + 1)
    np.add.at(pair, (states[:, 2], states[:, 0]), chances)
    np.testing.assert_allclose(net.pair_law(2, 0), pair, rtol=1e-11, atol=1e-200)
    assert set(map(tuple, np.argwhere(net.feasible(2, 0)))) == set(map(tuple, states[:, [2, 0]]))


def test_the_product_form_solves_the_generator():
    net = mq.LossNetwork([4, 3], [[1, 1], [0, 2]], [2, 0.6], [1.5, 0.4])
    states = list(map(tuple, np.argwhere(net.feasible(0, 1))))
    generator = np.zeros((len(states),) * 2)
    for (row, state), kind in itertools.product(enumerate(states), range(2)):
        if (after := tuple(state + np.eye(2, dtype=int)[kind])) in states:
            generator[row, states.index(after)] = net.arrival_rates[kind]
            generator[states.index(after), row] = after[kind] * net.service_rates[kind]
    law = mq.CTMC(generator - np.diag(generator.sum(axis=1))).stationary()
    np.testing.assert_allclose(net.pair_law(0, 1)[net.feasible(0, 1)], law, rtol=1e-13)


@pytest.mark.parametrize(
    ("load", "circuits"), [(1, 150), (5000, 5000), (1e6, 2000), (1e-100, 2), (1e100, 50)]
)
def test_one_link_in_high_precision(load, circuits):
    with mpmath.workdps(130):
        exact = mpmath.mpf(1)
        for count in range(1, circuits + 1):
            exact = load * exact / (count + load * exact)
        carried = load * (1 - exact)
    link = mq.LossNetwork([circuits], [[1]], [load])
    for value, truth in (
        (link.blocking(), exact),
        (link.fixed_point_blocking(), exact),
        (link.mean_calls(), carried),
    ):
        np.testing.assert_allclose(value, float(truth), rtol=1e-12)


@given(seeds, st.sampled_from([1e-100, 60, 1e100]))
def test_the_time_unit_does_not_matter(seed, unit):
    net = random_network(seed)
    scaled = mq.LossNetwork(net.capacities, net.demands, unit * net.loads, [unit] * 3)
    np.testing.assert_allclose(scaled.blocking(), net.blocking(), rtol=1e-13)
    np.testing.assert_array_equal(scaled.simulate(9 / unit, seed).steps, net.simulate(9, seed).steps)


@given(seeds, st.sampled_from([1, 3, 9]), st.sampled_from([5, 60]))
def test_the_fixed_point_satisfies_its_equations(seed, spread, most):
    base = random_network(seed, spread, most, size=4)
    # A probe type on each link, with no load, reports that link's blocking.
    net = mq.LossNetwork(base.capacities + 3, np.hstack([base.demands, np.eye(4)]), [*base.loads, 0, 0, 0, 0])
    types, links = np.split(net.fixed_point_blocking(), 2)
    passing = np.prod((1 - links[:, None]) ** base.demands, axis=0)
    offered = base.demands @ (base.loads * passing) / (1 - links)
    np.testing.assert_allclose(types, 1 - passing, atol=1e-13)
    np.testing.assert_allclose(links, list(map(mq.erlang_b, offered, net.capacities)), rtol=1e-6)


def test_the_fixed_point_settles_on_nearly_equal_links_in_heavy_traffic():
    net = mq.LossNetwork([1000, 1001, 1002], [[1], [1], [1]], [1e7])
    assert 1 - net.fixed_point_blocking()[0] == pytest.approx(1e-4, rel=2e-3)


def test_links_that_bind_nobody_and_separate_parts_cost_nothing():
    chain = mq.LossNetwork(range(100, 150), [[1]] * 50, [90])
    apart = mq.LossNetwork([100] * 50, np.eye(50), [90] * 50)
    for net in (chain, apart):
        np.testing.assert_allclose(net.blocking(), mq.erlang_b(90, 100), rtol=1e-13)


def test_a_call_that_needs_no_link_or_too_much():
    net = mq.LossNetwork([2], [[1, 3, 0]], [1, 1, 1])
    for blocking in (net.blocking(), net.fixed_point_blocking()):
        assert blocking == pytest.approx([0.2, 1, 0])
    assert [net.simulate(200, 1).blocking(kind).value for kind in (1, 2)] == [1, 0]


def test_a_network_too_large_to_solve_still_has_a_fixed_point():
    ring = np.eye(20) + np.roll(np.eye(20), 1, axis=0)
    net = mq.LossNetwork([100] * 20, ring, [48] * 20)
    for ask in (net.blocking, net.enlargement_gains, lambda: net.occupancy(0), lambda: net.pair_law(0, 1)):
        with pytest.raises(mq.TooLarge):
            ask()
    assert net.simulate(100, 1).blocking().value == pytest.approx(net.overall_blocking(exact=False), abs=0.01)


def test_enlarging_a_link():
    net = mq.LossNetwork([20, 12], LINE, [9, 4, 6])
    after = [mq.LossNetwork(sizes, LINE, [9, 4, 6]).blocking() for sizes in ([22, 12], [20, 14])]
    assert net.enlargement_gains(2) == pytest.approx((net.blocking() - after) @ [9, 4, 6])
    # A fourth circuit lets in a long wide call, which shuts out many narrow ones.
    assert mq.LossNetwork([3], [[1, 4]], [1, 0.05], [1, 0.001]).enlargement_gains()[0] < 0


@given(st.floats(1e-3, 2000), st.floats(1e-12, 0.99))
def test_dimensioning_inverts_erlangs_formula(load, target):
    circuits = mq.networks.circuits_for(load, target)
    assert mq.erlang_b(load, circuits) <= target * (1 + 1e-13) and mq.erlang_b(load, circuits - 1) > target
    assert mq.erlang_b(mq.networks.load_for(circuits, target), circuits) == pytest.approx(
        target, rel=1e-10, abs=0
    )


def test_dimensioning_at_its_edges():
    assert mq.networks.circuits_for(0, 0.01) == 0 and mq.networks.circuits_for(1, 0.2) == 2
    assert mq.networks.load_for(1, 1e-200) == pytest.approx(1e-200, rel=1e-12, abs=0)
    with pytest.raises(mq.ModelError, match="below 1"):
        mq.networks.load_for(5, 1)
    with pytest.raises(mq.TooLarge):
        mq.networks.circuits_for(1e12, 0.01)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"demands": [[1, 0.5]]}, "demand of call type “Video” on link 0"),
        ({"demands": [[1, 1], [1, 1]]}, "needs 1 rows, not 2"),
        ({"capacities": [-1]}, "circuit count of link 0"),
        ({"arrival_rates": [1, -1]}, "arrival rate of call type “Video”"),
        ({"service_rates": [0, 1]}, "service rate of call type “Voice”"),
        ({"arrival_rates": [1e200, 1], "service_rates": [1e-200, 1]}, "load of call type “Voice”"),
    ],
)
def test_bad_input_names_the_place(changes, words):
    good = {"capacities": [5], "demands": [[1, 2]], "arrival_rates": [2, 1], "type_names": ["Voice", "Video"]}
    with pytest.raises(mq.ModelError, match=words):
        mq.LossNetwork(**good | changes)
