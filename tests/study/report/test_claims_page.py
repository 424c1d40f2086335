import re

import pandas as pd
import pytest

from rkice.study.analysis.claims import ON_SCALING, ON_SOLVING
from rkice.study.report import claims_page
from rkice.study.report.claims_wording import WORDING
from tests.study.analysis.made_up import power_laws


def breaking_down(name, length):
    """P-SW-AIC has the lowest slope up to length 50, and the highest with 100."""
    return length ** (1.5 if length <= 50 else 2.5) if "P-SW-AIC" in name else length**2


@pytest.fixture
def page(tmp_path):
    def write(normal_inside):
        cells, long, pooled, csv, page = (tmp_path / name for name in "abcde")
        power_laws(breaking_down, lengths=[10, 20, 30, 50]).to_csv(cells)
        power_laws(breaking_down, lengths=[100]).to_csv(long)
        row = {"models": "N", "published_runs": "as inferred", "blocks": "all", "cells": 6}
        row |= {"inside": normal_inside, "subs_inside": 6}
        pd.DataFrame([row]).assign(offset=0, offset_low=-1, offset_high=1).to_csv(pooled)
        claims_page.write(cells, pooled, [long], csv, page)
        return page.read_text()

    return write


def test_a_short_table_comes_before_a_section_for_each_claim(page):
    text = page(6)
    assert max(len(line) for line in text.splitlines() if line.startswith("|")) < 160
    assert re.findall(r"^## (\w+)\. ", text, re.MULTILINE) == list(WORDING)
    assert WORDING.keys() == ON_SCALING.keys() | ON_SOLVING.keys()


def test_a_verdict_that_longer_problems_overturn_says_so(page):
    assert re.search(r"\| 3\. [^|]+\| \*\*supported\*\* +\| contradicted ", page(6))


def test_a_claim_that_holds_at_every_rate_is_not_listed_as_split(page):
    assert "Split by" not in page(6)
    assert "### 3. Frequency tables with AIC scale best\n\nAt p ≤ 0.1, supported:" in page(6)


def test_verdicts_are_marked_until_every_cell_of_n_agrees(page):
    assert "rests on N" in page(5)
    assert "rests on N" not in page(6)
