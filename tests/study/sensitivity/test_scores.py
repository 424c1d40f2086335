import pandas as pd
import pytest

from rkice.study.analysis.agreement import models_of
from rkice.study.sensitivity.scores import choose, score


def scored(*cells, surprise=0):
    table = pd.DataFrame(cells, columns=["reading", "variant", "blocks", "z"])
    table = table.assign(models=table.variant.map(models_of), runs=100, agrees=1, subs_agree=1)
    table = table.assign(offset=table.z, offset_variance=1, offset_skew_bias=0, z_subs=0)
    table = table.assign(surprise=surprise, vague=0)
    return choose(pd.DataFrame(score(table)))


def chosen(*cells):
    return set(scored(*cells).query("chosen == 1").reading)


PLAIN, RESCALED, NORMAL = "P-SW-AIC-0.0", "P-SW-AIC-0.5", "N-S-BIC-0.0"


@pytest.mark.parametrize(("z", "winner"), [(2.3, "default"), (2.2, "late-stop")])
def test_a_setting_must_gain_more_than_its_price(z, winner):
    assert chosen(("default", PLAIN, 3, 3), ("late-stop", PLAIN, 3, z)) == {winner}


def test_a_setting_that_the_authors_code_has_is_free():
    cells = [("default", RESCALED, 3, 3), ("ties-reversed", RESCALED, 3, 2.99)]
    assert chosen(*cells, ("ties-by-position", RESCALED, 3, 2.5)) == {"ties-reversed"}


def test_failing_where_the_paper_succeeded_counts_against_a_reading():
    scores = scored(("default", PLAIN, 3, 2), ("offspring-win-ties", PLAIN, 3, 1), surprise=[1, 5])
    assert (scores.score.tolist(), scores.chosen.tolist()) == ([5, 6], [1, 0])


def test_the_larger_cells_have_no_say():
    cells = [("default", PLAIN, 3, 5), ("late-stop", PLAIN, 3, 0)]
    assert chosen(*cells, ("default", PLAIN, 6, 0), ("late-stop", PLAIN, 6, 99)) == {"late-stop"}


def test_a_reading_takes_over_only_the_cells_that_it_cannot_change():
    default = [("default", PLAIN, 3, 2), ("default", RESCALED, 3, 9)]
    others = [("single-kept", RESCALED, 3, 1), ("late-stop", RESCALED, 3, 0)]
    scores = scored(*default, *others).set_index("reading")
    assert scores.score["single-kept"] == pytest.approx(4 + 1 + 3.84)
    assert pd.isna(scores.score["late-stop"])


def test_n_is_chosen_among_the_readings_that_share_the_winners_settings():
    tables = [("default", PLAIN, 3, 9), ("late-stop", PLAIN, 3, 0)]
    normal = [("unlimited", NORMAL, 3, 0), ("late-stop+floor-13", NORMAL, 3, 5)]
    winners = chosen(*tables, *normal, ("late-stop", NORMAL, 3, 9))
    assert winners == {"late-stop", "late-stop+floor-13"}
