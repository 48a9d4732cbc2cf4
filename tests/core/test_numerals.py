import pytest
from hypothesis import given
from hypothesis import strategies as st

import mq_core as mq
from mq_core.numerals import write_number


@pytest.mark.parametrize(
    "text", ["0.25", "0,25", "1/4", "25%", " 25 % ", ".25", "¼", "2.5e-1", "+1 / 4", "０.２５"]
)
def test_spellings_of_a_quarter(text):
    assert mq.read_number(text) == 0.25


@pytest.mark.parametrize(
    ("text", "value"), [("−1½", -1.5), ("1 1/4", 1.25), ("– 2", -2), ("7%", 0.07), ("1e-999", 0)]
)
def test_signs_and_mixed_numbers(text, value):
    assert mq.read_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1/0", "10²", "1,000.5", "1 2", "1_0", "9" * 200]
)
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(mq.ModelError):
        mq.read_number(text)


@given(st.floats(allow_nan=False, allow_infinity=False) | st.fractions(max_denominator=50).map(float))
def test_writing_then_reading_loses_nothing(value):
    assert mq.read_number(write_number(value)) == value
