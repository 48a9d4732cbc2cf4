from functools import cache

import numpy as np
import pytest

import mq_core as mq

UP, DOWN = {"n": "n + 1"}, {"n": "n - 1"}


def law_of(model):
    return dict(zip(model.chain.states, model.chain.stationary(), strict=True))


def one_at_a_time(start, rules, limits):
    """The definition, with Python's own arithmetic and no arrays."""
    names, first = list(start), tuple(start.values())
    rates, queue, seen = {}, [first], {first}
    code = cache(lambda text: compile(text, "rule", "eval"))
    for state in queue:
        scope = dict(zip(names, state, strict=True))
        for rate, changes in rules:
            if speed := eval(code(rate), {}, scope):
                target = tuple(eval(code(changes.get(name, name)), {}, scope) for name in names)
                inside = all(low <= target[names.index(name)] <= high for name, (low, high) in limits.items())
                if inside and target != state:
                    rates[state, target] = rates.get((state, target), 0) + speed
                    queue += [target] * (target not in seen)
                    seen.add(target)
    return seen, rates


def rates_of(model):
    moves, states = model.chain.generator.tocoo(), list(map(tuple, model.values.tolist()))
    return {(states[x], states[y]): q for x, y, q in zip(*moves.coords, moves.data, strict=True) if q > 0}


def test_a_queue_from_rules_has_the_queues_law():
    rules = [("λ", UP), ("mu*min(n, c)", DOWN)]
    model = mq.RuleChain({"n": 0}, rules, {"lambda": 5, "μ": 2, "c": 3}, {"n": 12})
    queue = mq.Queue(5, 2, servers=3, capacity=12)
    law = model.chain.stationary()
    assert law == pytest.approx(queue.stationary(12), rel=1e-12)
    assert law[model.held].sum() == pytest.approx(queue.stationary(12)[-1])
    assert model.frequencies(law) == pytest.approx([queue.metrics().throughput] * 2)


def test_a_tandem_from_rules_has_jacksons_law():
    rules = [
        ("1", {"a": "a + 1"}),
        ("2*(a > 0)", {"a": "a - 1", "b": "b + 1"}),
        ("3*(b > 0)", {"b": "b - 1"}),
    ]
    model = mq.RuleChain({"a": 0, "b": 0}, rules, limits={"a": 45, "b": 35})
    network = mq.JacksonNetwork([1, 0], [2, 3], [[0, 1], [0, 0]])
    law = law_of(model)
    for state in [(0, 0), (3, 1), (1, 6)]:
        assert law[state] == pytest.approx(network.probability(state), rel=1e-9)


def test_the_shared_room_from_rules():
    full = "(a + b < 6)"
    rules = [
        (f"1*{full}", {"a": "a + 1"}),
        (f"3*{full}", {"b": "b + 1"}),
        ("2*(a > 0)", {"a": "a - 1"}),
        ("2.5*(b > 0)", {"b": "b - 1"}),
    ]
    model = mq.RuleChain({"a": 0, "b": 0}, rules)
    room = mq.reversibility.SharedRoom((1, 3), (2, 2.5), 6)
    assert model.chain.stationary() == pytest.approx(room.stationary()[tuple(model.values.T)], rel=1e-12)


def test_a_loss_network_from_rules():
    rules = [
        ("2*(a + c < 4)", {"a": "a + 1"}),
        ("3*(b + c < 5)", {"b": "b + 1"}),
        ("(a + c < 4)*(b + c < 5)", {"c": "c + 1"}),
        *((name, {name: f"{name} - 1"}) for name in "abc"),
    ]
    model = mq.RuleChain(dict.fromkeys("abc", 0), rules)
    carried = model.frequencies(model.chain.stationary())[:3]
    blocking = mq.LossNetwork([4, 5], [[1, 0, 1], [0, 1, 1]], [2, 3, 1]).blocking()
    assert 1 - carried / [2, 3, 1] == pytest.approx(blocking, rel=1e-12)


@pytest.mark.parametrize("seed", range(25))
def test_random_rules_agree_with_a_search_one_state_at_a_time(seed):
    rng = np.random.default_rng(seed)
    # Long and thin, so that the search leaps ahead.
    limits = {"a": (-int(rng.integers(200)), int(rng.integers(400))), "b": (0, int(rng.integers(1, 4)))}
    rates = ["1", "2.5*(b == 0)", "b", "(a % 7 != 3)*0.5", "abs(a)*(a != 150)", "(a > b)*(a - b)"]
    changes = [{"a": f"a + {step}"} for step in (1, 2, -1, -3, "b")]
    changes += [{"b": "b + 1"}, {"b": "0", "a": "a + 1"}, {"a": "b", "b": "a"}, {"b": "(a + b) % 2"}, {}]
    rules = [(rng.choice(rates).item(), changes[index]) for index in rng.choice(len(changes), 5)]
    states, moves = one_at_a_time({"a": 1, "b": 0}, rules, limits)
    model = mq.RuleChain({"a": 1, "b": 0}, rules, limits=limits)
    assert model.chain.states == ((1, 0), *sorted(states - {(1, 0)}))
    assert rates_of(model) == pytest.approx(moves)


def test_changed_parameters_give_the_chain_that_a_new_model_would():
    rules = [("lam*(n < K)", {"n": "n + step"}), ("mu*(n > 0)", DOWN)]
    values = {"lam": 1, "mu": 2, "K": 50, "step": 1}
    model = mq.RuleChain({"n": 3}, rules, values)
    assert model.with_parameters({"μ": 7}).chain.states is model.chain.states
    for change in [{"mu": 7}, {"lam": 0}, {"K": 10}, {"K": 90}, {"step": 4, "mu": 0}]:
        changed, fresh = model.with_parameters(change), mq.RuleChain({"n": 3}, rules, values | change)
        assert changed.chain.states == fresh.chain.states
        assert rates_of(changed) == rates_of(fresh)
    assert model.parameters == values


def test_a_rule_that_is_off_may_be_undefined():
    rules = [("(n > 0)*1/n", {"n": "n - n/n"}), ("(n < 3)*4^n/n!", UP), ("n == 2", {"n": "n/2"})]
    assert rates_of(mq.RuleChain({"n": 0}, rules)) == pytest.approx(
        {
            ((0,), (1,)): 1,
            ((1,), (2,)): 4,
            ((2,), (3,)): 8,
            ((1,), (0,)): 1,
            ((2,), (1,)): 1.5,
            ((3,), (2,)): 1 / 3,
        }
    )


@pytest.mark.parametrize(("rate", "last"), [("0.3 - 0.1*n", 3), ("2.1 - 0.7*n", 3), ("1 - n*(1/49)", 49)])
def test_a_rate_that_falls_to_zero_but_for_rounding_is_zero(rate, last):
    assert mq.RuleChain({"n": 0}, [(rate, UP)]).values.max() == last


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ([("1", {"b": "1 - b"}), ("1", UP)], "n has grown"),
        ([("1", {"b": "1 - b"}), ("1", DOWN)], r"n has fallen .* Put \(n > 0\)"),
        ([("1", {"n": "2*n + 1"})], "Rule 1 takes n past"),
    ],
)
def test_an_endless_chain_names_its_variable(rules, message):
    with pytest.raises(mq.TooLarge, match=message) as caught:
        mq.RuleChain({"b": 0, "n": 0}, rules, max_states=5000)
    assert caught.value.variables == ("n",)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({"n": 0}, [("n", DOWN), ("200.5 - n", UP)]), "rate of rule 2 is -0.5 at n = 201"),
        (({"n": 0}, [("1/n", UP)]), "rate of rule 1 is infinite at n = 0"),
        (({"n": 1}, [("1", {"n": "n/2"})]), "Rule 1 makes n 0.5 at n = 1"),
        (({"n": 0}, [("1", {"n": "n/n"})]), "makes n undefined at n = 0"),
        (({"n": 0}, [("1", {"m": "1"})]), "Rule 1 changes “m”, which is no variable"),
        (({"n": 0}, [("mu", UP)]), "rate of rule 1 cannot be read"),
        (({"n": 0}, [("1", UP)], {"n": 1}), "different names"),
        (({"n": 0.5}, [("1", UP)]), "start of n must be a whole number"),
        (({"n": 5}, [("1", UP)], None, {"n": 4}), "n starts at 5, which is past its limit of 4"),
        (({"n": 0}, [("1", UP)], None, {"m": 4}), "limit on “m”"),
        (({"n": 0}, [("1e308", {"n": 1}), ("1e308", {"n": 2})]), "more than a float can hold"),
        (({"n": 0}, ["n + 1"]), "Rule 1 must be a rate and the new values"),
        (({"n": 0}, []), "at least one rule"),
        (({}, [("1", {})]), "first value"),
    ],
)
def test_a_fault_is_named(arguments, message):
    with pytest.raises(mq.ModelError, match=message):
        mq.RuleChain(*arguments)
