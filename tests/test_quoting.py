from itertools import combinations

import pytest

from tests.quoting import assert_quoted

PAGE = """# Title

It rises from 99% to 80%.

## The cure

P-SW-AIC-0.5 rises from {}% to
{}%, at {} times the cost. That took 180 runs, or 99.5 seconds.
"""
NUMBERS = (80, 99, 0.5)


def test_numbers_and_phrases_are_found_in_their_section_across_lines():
    assert_quoted(PAGE.format(*NUMBERS), "cure", *NUMBERS)
    assert_quoted(PAGE.format(*NUMBERS), "cure", "from 80% to 99%", "0.5 times")


@pytest.mark.parametrize(("first", "second"), list(combinations(range(len(NUMBERS)), 2)))
def test_any_two_swapped_numbers_fail(first, second):
    swapped = list(NUMBERS)
    swapped[first], swapped[second] = swapped[second], swapped[first]
    with pytest.raises(AssertionError, match="another order"):
        assert_quoted(PAGE.format(*swapped), "cure", *NUMBERS)


def test_a_second_mention_cannot_hide_a_swap():
    page = PAGE.format(99, 80, 0.5) + "So 80% became 99%."
    with pytest.raises(AssertionError, match="'80' stands 2 times"):
        assert_quoted(page, "cure", 80, 99)


@pytest.mark.parametrize("quote", [8, 18, 5, "to 9"])
def test_a_part_of_a_number_is_no_quote(quote):
    with pytest.raises(AssertionError, match="0 times"):
        assert_quoted(PAGE.format(*NUMBERS), "cure", quote)
