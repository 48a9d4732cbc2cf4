import itertools
import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mq_core as mq

seeds = st.integers(0, 10**6)


def random_network(seed, size=3, unit=1.0, busiest=0.8, speeds=None):
    rng = np.random.default_rng(seed)
    routing = rng.dirichlet(np.ones(size + 1), size)[:, :size] * (rng.random((size, size)) < 0.7)
    arrivals, servers = rng.uniform(0.1, 1, size), rng.integers(1, 4, size)
    traffic = np.linalg.solve(np.eye(size) - routing.T, arrivals)
    service = traffic / servers / rng.uniform(0.2 * busiest, busiest, size)
    return mq.JacksonNetwork(unit * arrivals, unit * service, routing, servers, speeds=speeds)


def solved_generator(net, speeds, top):
    """The law of the two-station chain cut off at `top`, with no use of the product form."""
    states = list(itertools.product(range(top + 1), repeat=2))
    index = {state: place for place, state in enumerate(states)}
    generator, steps = np.zeros((len(states),) * 2), np.eye(3, 2, dtype=int)
    for state in states:
        for source, target in itertools.permutations(range(3), 2):
            after = tuple(state - steps[source] + steps[target])
            if after in index:
                if source == 2:
                    rate = net.arrival_rates[target]
                else:
                    chance = 1 - net.routing[source].sum() if target == 2 else net.routing[source, target]
                    rate = net.service_rates[source] * speeds[source](state[source]) * chance
                generator[index[state], index[after]] += rate
    return mq.CTMC(generator - np.diag(generator.sum(axis=1))).stationary().reshape(top + 1, -1)


@given(seeds)
def test_the_product_form_solves_the_generator(seed):
    net = random_network(seed, 2, busiest=0.1)
    law = solved_generator(net, [lambda n, c=c: min(n, c) for c in net.servers], 10)
    np.testing.assert_allclose(np.outer(net.marginal(0, 3), net.marginal(1, 3)), law[:4, :4], rtol=1e-4)
    assert net.probability([2, 1]) == pytest.approx(law[2, 1], rel=1e-6)


def test_any_speeds_give_the_product_form():
    speeds = [math.sqrt, lambda n: 1 + n * n / 4]
    net = mq.JacksonNetwork([0.3, 0.1], [1, 2], [[0.1, 0.6], [0.3, 0]], speeds=["sqrt(n)", speeds[1]])
    law = solved_generator(net, speeds, 18)
    np.testing.assert_allclose(np.outer(net.marginal(0, 4), net.marginal(1, 4)), law[:5, :5], rtol=1e-9)
    assert net.metrics()[0].mean_in_system == pytest.approx(law.sum(axis=1) @ np.arange(19), rel=1e-10)


def test_a_speed_function_may_insist_on_integers():
    listed = mq.JacksonNetwork([3], [1], [[0]], speeds=[lambda n: [1, 2][min(n, 2) - 1]])
    assert listed.throughputs() == pytest.approx([2])
    steep = mq.JacksonNetwork([1], [1], [[0]], speeds=[math.factorial])
    assert steep.marginal(0, 3) / steep.probability([0]) == pytest.approx([1, 1, 1 / 2, 1 / 12])


def test_a_speed_formula_can_stand_for_servers():
    plain = mq.JacksonNetwork([2.9], [1], [[0]], [3]).metrics()[0]
    typed = mq.JacksonNetwork([2.9], [1], [[0]], [3], speeds=["min(n, 3)"]).metrics()[0]
    assert vars(typed) == pytest.approx(vars(plain), rel=1e-11)


@given(seeds)
def test_littles_law_holds_for_each_station_and_for_the_whole(seed):
    net = random_network(seed, 4)
    for means, rate in zip(net.metrics(), net.traffic(), strict=True):
        assert means.mean_in_system == pytest.approx(rate * means.mean_sojourn)
    inside = sum(means.mean_in_system for means in net.metrics())
    assert inside == pytest.approx(net.arrival_rates.sum() * net.mean_sojourn())


@given(seeds, st.sampled_from([1e-100, 1 / 60, 3600, 1e100]))
def test_the_time_unit_does_not_matter(seed, unit):
    net, scaled = random_network(seed), random_network(seed, unit=unit)
    assert scaled.mean_sojourn() * unit == pytest.approx(net.mean_sojourn(), rel=1e-12)
    assert scaled.probability([1, 0, 2]) == pytest.approx(net.probability([1, 0, 2]), rel=1e-12)
    np.testing.assert_array_equal(scaled.simulate(20 / unit, seed).targets, net.simulate(20, seed).targets)


@given(seeds, st.lists(st.integers(0, 5), min_size=3, max_size=3))
def test_partial_balance_holds_and_its_flows_are_those_of_the_law(seed, state):
    net = random_network(seed)
    out, back = net.balance(state)
    np.testing.assert_allclose(out.sum(axis=1), back.sum(axis=1), rtol=1e-12)
    if state[0]:
        before = [state[0] - 1, state[1] + 1, state[2]]
        rate = net.service_rates[1] * min(before[1], net.servers[1]) * net.routing[1, 0]
        assert back[0, 1] * net.probability(state) == pytest.approx(net.probability(before) * rate)


def test_a_loop_that_is_rarely_left_keeps_its_digits():
    routing = [[0.25, 0.75, 0], [0, 0, 1], [1 - 2.0**-45, 0, 0]]
    with mpmath.workdps(60):
        exact = mpmath.lu_solve((mpmath.eye(3) - mpmath.matrix(routing)).T, [0.3, 0, 0.1])
    traffic = mq.JacksonNetwork([0.3, 0, 0.1], [1e15] * 3, routing).traffic()
    np.testing.assert_allclose(traffic, [float(rate) for rate in exact], rtol=1e-14)


def test_bolch_example_7_4():
    # Bolch, Greiner, de Meer and Trivedi (1998), as quoted in the tests of Octave's queueing package.
    routing = [[0, 0.5, 0.5, 0], [1, 0, 0, 0], [0.6, 0, 0, 0], [1, 0, 0, 0]]
    net = mq.JacksonNetwork([0, 0, 0, 4], [25, 100 / 3, 50 / 3, 20], routing)
    assert [means.mean_in_system for means in net.metrics()] == pytest.approx([4, 0.429, 1.5, 0.25], abs=1e-3)
    assert net.bottleneck == 0


def test_stations_that_nobody_reaches_stay_empty_even_in_a_loop():
    net = mq.JacksonNetwork(
        [1, 0, 0], [2, 1, 1], [[0, 0, 0], [0, 0, 1], [0, 1, 0]], speeds=[None, "1/n", None]
    )
    assert net.traffic().tolist() == [1, 0, 0] and net.mean_sojourn() == 1
    assert net.probability([0, 1, 0]) == 0 and net.simulate(50, 1).mean_sojourn(1) is None


def test_infinitely_many_servers_never_fill():
    net = mq.JacksonNetwork([1e6], [0.5], [[0.5]], [np.inf])
    assert net.metrics()[0].mean_in_system == 4e6 and net.mean_sojourn() == 4 and net.bottleneck is None


def test_an_overloaded_station_is_named_and_shields_those_after_it():
    net = mq.JacksonNetwork([3, 0], [1, 2], [[0, 1], [0.2, 0]], names=["Gate", "Desk"])
    assert net.traffic() == pytest.approx([3.75, 3.75]) and net.inflows() == pytest.approx([3.2, 1])
    assert net.overloaded == (0,) and net.flows()[1, 2] == pytest.approx(0.8)
    assert net.station_metrics(1).mean_in_system == pytest.approx(1)
    for ask in (net.metrics, net.mean_sojourn, lambda: net.marginal(0, 3)):
        with pytest.raises(mq.NoEquilibrium, match="“Gate” is overloaded"):
            ask()


@given(seeds)
def test_true_inflows_solve_the_capped_traffic_equations(seed):
    net = random_network(seed, 5, busiest=2.5)
    sent = np.minimum(net.inflows(), net.service_rates * net.servers)
    np.testing.assert_allclose(net.inflows(), net.arrival_rates + sent @ net.routing, rtol=1e-12)
    assert net.is_stable == (net.traffic() < net.service_rates * net.servers).all()


def test_a_load_of_one_is_unstable_despite_rounding():
    assert mq.JacksonNetwork([0.3], [1], [[0.7]]).overloaded == (0,)
    assert mq.JacksonNetwork([1 - 2.0**-40], [1], [[0]]).mean_sojourn() == 2.0**40
    assert mq.JacksonNetwork([0.1], [1], [[0]], speeds=["1/n"]).overloaded == (0,)


def test_rounding_in_a_row_is_forgiven_and_opens_no_exit():
    rows = [[0, 0.33, 0.56, 0.11], [0.5, 0, 0, 0], [0, 0, 0.2, 0], [0, 0, 0, 0]]
    assert mq.JacksonNetwork([1, 0, 0, 0], [9] * 4, rows).flows()[0, -1] == 0
    with pytest.raises(mq.NoEquilibrium, match="traps"):
        mq.JacksonNetwork([1, 0, 0], [9] * 3, [[1 / 3] * 3] * 3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"routing": [[0.6, 0.6], [0, 0]]}, "out of station “A” add up to 1.2"),
        ({"routing": [[0, 0.5], [0, 1]]}, "traps customers at station “B”"),
        ({"routing": [[0, -1], [0, 0]]}, "from station “A” to station “B” cannot be negative"),
        ({"routing": [[0, 1], [0]]}, "row of station “B” needs 2 entries"),
        ({"routing": [[0, 1]]}, "needs 2 rows"),
        ({"arrival_rates": [1, math.nan]}, "arrival rate of station “B” must be finite"),
        ({"arrival_rates": 1}, "must be a list"),
        ({"service_rates": [0, 1]}, "service rate of station “A” must be above 0"),
        ({"service_rates": []}, "empty"),
        ({"servers": [1, 1.5]}, "server count of station “B”"),
        ({"servers": [1]}, "one entry per station"),
        ({"speeds": ["3 - n", None]}, "“A” is negative or undefined at n = 4"),
        ({"speeds": [None, "n - 1"]}, "“B” is 0 at n = 1"),
        ({"speeds": [None, "n +"]}, "speed φ of station “B”"),
        ({"speeds": [None, 2]}, "must be a formula"),
    ],
)
def test_bad_input_names_the_place(changes, words):
    good = {
        "arrival_rates": [1, 0],
        "service_rates": [2, 2],
        "routing": [[0, 1], [0, 0]],
        "names": ["A", "B"],
    }
    with pytest.raises(mq.ModelError, match=words):
        mq.JacksonNetwork(**good | changes)


def test_the_model_is_immutable_and_limited():
    net = random_network(1)
    with pytest.raises(ValueError, match="read-only"):
        net.routing[0, 0] = 1
    with pytest.raises(AttributeError):
        net.servers = [1, 1, 1]
    with pytest.raises(mq.TooLarge):
        mq.JacksonNetwork([1] * 201, [2] * 201, np.zeros((201, 201)))
    with pytest.raises(mq.TooLarge):
        net.simulate(1e12)
    with pytest.raises(mq.ModelError, match="No customers"):
        mq.JacksonNetwork([0], [1], [[0]]).mean_sojourn()
