"""./run python -m benchmarks [NAME ...] prints the named tables, or all of them."""

import sys

from tabulate import tabulate

from benchmarks import bayesian, constraints, generations, growth, library, reference

BENCHMARKS = {
    "generations": generations.measure,
    "reference": reference.measure,
    "growth": growth.measure,
    "bayesian": bayesian.measure,
    "library-gaps": library.gaps,
    "library-deceptive": library.deceptive,
    "library-penalties": constraints.penalties,
    "library-workers": constraints.workers,
    "library-time": library.time_limit,
    "library-overhead": library.overhead,
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(BENCHMARKS)
    if not set(names) <= BENCHMARKS.keys():
        sys.exit(f"{__doc__} The names are {', '.join(BENCHMARKS)}.")
    for name in names:
        table = tabulate(BENCHMARKS[name](), "keys", tablefmt="github", disable_numparse=True)
        print(f"## {name}\n\n{table}\n", flush=True)
