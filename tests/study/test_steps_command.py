"""`python -m rkice.study`, which every rule runs."""

import pytest

from rkice.errors import Refusal
from rkice.study.__main__ import main
from rkice.study.experiment import cells


def failing_with(error, monkeypatch):
    def step() -> None:
        raise error

    monkeypatch.setattr(cells, "step", step, raising=False)
    main(["experiment.cells.step"])


def test_bad_input_gets_one_line(monkeypatch):
    with pytest.raises(SystemExit, match=r"^error: no such file$"):
        failing_with(Refusal("no such file"), monkeypatch)


def test_a_slip_in_the_code_keeps_its_traceback(monkeypatch):
    with pytest.raises(ValueError, match="too many values"):
        failing_with(ValueError("too many values to unpack"), monkeypatch)
