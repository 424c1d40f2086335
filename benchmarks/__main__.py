"""./run python -m benchmarks [reference] [growth] [rivals] prints these tables, or all three."""

import sys

from tabulate import tabulate

from benchmarks import growth, reference, rivals

BENCHMARKS = {"reference": reference.measure, "growth": growth.measure, "rivals": rivals.measure}

if __name__ == "__main__":
    names = sys.argv[1:] or list(BENCHMARKS)
    if not set(names) <= BENCHMARKS.keys():
        sys.exit(__doc__)
    for name in names:
        table = tabulate(BENCHMARKS[name](), "keys", tablefmt="github", disable_numparse=True)
        print(f"## {name}\n\n{table}\n", flush=True)
