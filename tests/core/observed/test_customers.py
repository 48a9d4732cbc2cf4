import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mq_core as mq
from mq_core.observed import CustomerLog, sample_customers


def test_a_log_worked_by_hand():
    log = CustomerLog([12, 10, 18, 17], [17, 14, None, 20], [14, 10, 20, 17])
    books = log.little([10])
    assert (log.horizon, log.still_inside, log.servers) == (10, 1, 1)
    assert (books.mean_number, books.rate, books.mean_stay, books.unfinished) == pytest.approx(
        (1.4, 0.3, 4, 0.2)
    )
    assert (log.mean_wait.value, log.mean_sojourn.value, log.mean_in_system.value) == pytest.approx(
        (1, 4, 1.4)
    )
    assert log.mean_wait_until([3, 4, 10]).tolist() == [0, 1, 1]
    assert log.fitted() == mq.Queue(0.4, 0.3)
    assert log.arrival_verdict is None


@given(st.lists(st.tuples(st.integers(0, 50), st.none() | st.integers(0, 20)), max_size=20))
def test_the_books_balance(rows):
    rows = [(0, 5), *rows]
    log = CustomerLog(
        [came for came, _ in rows], [None if stay is None else came + stay for came, stay in rows]
    )
    books = log.little([log.horizon])
    area = sum(log.horizon - came if stay is None else stay for came, stay in rows)
    assert books.mean_number[0] == pytest.approx(area / log.horizon)
    assert books.rate * books.mean_stay + books.unfinished == pytest.approx(books.mean_number)


def test_the_fit_recovers_the_simulated_queue():
    log = sample_customers("steady", 40_000, seed=0)
    queue = log.fitted()
    # Each rate has a standard error of 0.5%.
    assert (queue.arrival_rate, queue.service_rate, queue.servers) == pytest.approx(
        (0.7 / 3, 1 / 6, 2), rel=0.02
    )
    assert log.has_exponential_spread
    assert not sample_customers("fixed", 100, seed=0).has_exponential_spread


def test_without_starts_there_is_no_model():
    log = CustomerLog([0, 1], [2, 3])
    assert not log.has_service
    with pytest.raises(mq.ModelError, match="service starts"):
        log.fitted()


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (([], []), "has left"),
        (([0, 1], [None, None]), "has left"),
        (([0, 3], [1, 2]), "entry 1 leaves before arriving"),
        (([0], [1], [2]), "before service starts"),
        (([0, 1], [2]), "each of the 2"),
        (([0], [np.inf]), "finite"),
        (([0], ["soon"]), "numbers"),
        (([1, 1], [1, 1]), "same instant"),
    ],
)
def test_bad_input(columns, cause):
    with pytest.raises(mq.ModelError, match=cause):
        CustomerLog(*columns)
