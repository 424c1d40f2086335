"""Fail unless two folders hold the same stored runs, apart from their times."""

import sys
from pathlib import Path

import pandas as pd

if __name__ == "__main__":
    names = sorted(file.name for file in Path(sys.argv[1]).glob("*.csv"))
    assert "runs.csv" in names
    for name in names:
        one, other = (pd.read_csv(Path(way, name)).drop(columns="seconds") for way in sys.argv[1:])
        pd.testing.assert_frame_equal(one, other)
        print(f"{name}: the same {len(one)} rows")
