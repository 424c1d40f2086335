import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rkice.study.analysis.points import pool
from rkice.study.long import page as long
from rkice.study.report import fig2_comparison_plot, style
from rkice.study.report.layout import Layout
from tests.paths import FIGURES
from tests.study.analysis.made_up import VARIANTS, power_laws
from tests.study.report.test_fig1 import lines


@given(st.lists(st.sampled_from([*VARIANTS, "B-J-AIC-0.0", "PDT-S-AIC-0.3", "ga"]), unique=True))
def test_a_variant_keeps_its_look_in_any_selection_and_no_other_family_has_it(names):
    looks = style.styles(names)
    assert all(looks[name] == style.look(name) for name in names if name != "ga")
    families = {name.rpartition("-")[0] for name in names}
    assert len({tuple(look.values()) for look in looks.values()}) == len(families)


@pytest.mark.parametrize(("at_the_end", "reverses"), [(5, True), (1.01, False), (0.5, False)])
def test_the_long_page_finds_a_reversal_only_where_there_is_one(at_the_end, reverses):
    def cost(variant, length):
        return length**2 * (1 if "BIC" in variant else at_the_end if length == 50 else 0.5)

    text = long.reversal(pool(power_laws(cost, ["P-SW-BIC-0.0", "P-SW-AIC-0.0"])), 30)
    assert ("reverses" in text, f"{at_the_end:.2f} [" in text) == (reverses, True)


def test_the_plot_against_the_paper_has_the_values_of_the_table():
    cells = pd.read_csv(FIGURES / "fig2_comparison.csv")
    figure = fig2_comparison_plot.plot(cells, Layout(), "")
    sizes, generations = lines(figure, "size-"), lines(figure, "generations-")
    assert len(generations) == cells.comparable.sum()
    for cell in cells.itertuples():
        name = f"{cell.variant}-{cell.blocks}"
        solved = np.array([cell.published_subs == cell.blocks, cell.minimal_solved == 1])
        assert (name in sizes) == solved.any()
        if solved.any():
            (place,) = sizes[name].get_xydata()
            assert (place == [cell.published_population, cell.minimal_population])[solved].all()
            assert (place > 100_000)[~solved].all()
        if cell.comparable:
            (place,) = generations[name].get_xydata()
            assert list(place) == [cell.published_generations, cell.compared_generations]
