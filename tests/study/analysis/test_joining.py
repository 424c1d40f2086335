import pandas as pd
import pytest

from rkice.study.analysis.joining import UnlikeError, searched_in_full, under_default, with_long
from tests.study.analysis.made_up import power_laws, successes

ONE, OTHER = "P-SW-AIC-0.0", "N-S-BIC-0.5"
CHANGES = {
    "runs": 2,
    "base_seed": 1,
    "tau": 0.5,
    "xi": 0.1,
    "max_factor_size": 5,
    "block_size": 6,
    "max_generations": 10,
    "min_population": 200,
    "max_population": 500,
}


def at(variants, lengths):
    return power_laws(lambda _, n: n, variants, searches=1, lengths=lengths)


def test_long_adds_only_new_lengths_of_the_same_variants_and_no_times():
    cells = pd.concat([at([ONE], [25, 50]), at([OTHER], [25])])
    joined = with_long(cells, at([ONE, OTHER, "P-S-AIC-0.0"], [50, 75]))
    assert joined.groupby("variant").length.agg(list).to_dict() == {
        ONE: [25, 50, 75],
        OTHER: [25, 50, 75],
    }
    assert "seconds" not in joined


@pytest.mark.parametrize(
    ("column", "value"), [*CHANGES.items(), ("reading", "late-stop"), ("problem", "hierarchical")]
)
def test_long_runs_with_another_setting_are_refused_by_its_name(column, value):
    with pytest.raises(UnlikeError, match=f"{column.removeprefix('base_')}` is .* {value} there"):
        with_long(at([ONE], [25]), at([ONE], [75]).assign(**{column: value}))


@pytest.mark.parametrize(("variant", "why"), [(ONE, "add no length"), (OTHER, "other variants")])
def test_long_runs_that_add_nothing_are_refused(variant, why):
    with pytest.raises(UnlikeError, match=why):
        with_long(at([ONE], [25]), at([variant], [25]))


def test_a_probe_at_the_largest_size_has_its_own_limit_and_gives_no_minimal_size():
    probe = at([OTHER], [40]).assign(min_population=100000, max_generations=300)
    joined = with_long(at([OTHER], [25]), probe)
    assert (list(joined.length), list(searched_in_full(joined).length)) == ([25, 40], [25])


@pytest.mark.parametrize(("column", "value"), CHANGES.items())
def test_the_default_reading_may_differ_in_nothing_else(column, value):
    with pytest.raises(UnlikeError, match=f"{value} there"):
        under_default(successes(30), successes(30).assign(**{column: value}))


def test_the_default_reading_gives_exactly_the_replications_cells():
    default = successes(0)
    cells = default.assign(reading="late-stop")
    assert under_default(cells[:5], default).variant.tolist() == cells.variant[:5].tolist()
    with pytest.raises(UnlikeError, match="lack 2 of these cells"):
        under_default(cells, default[2:])
