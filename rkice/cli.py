"""The `rkice` command."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NoReturn, TypeVar

from rkice import __version__
from rkice.core.constants import PAPER
from rkice.core.ice import Generation
from rkice.core.problems import PROBLEMS, Problem
from rkice.core.reading import READINGS
from rkice.core.runs import MAX_GENERATIONS, Run, Setup, Watch, execute, replay
from rkice.records import differences, optional_columns, read_records, real_number, write_records
from rkice.text import nearest, whole_number

Value = TypeVar("Value")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}\n")


def main(arguments: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if arguments is None else arguments
    parser, flags = _make_parser()
    for flag in (word.partition("=")[0] for word in words if word.startswith("--")):
        if flag not in flags:
            parser.error(f"unknown option {flag}: did you mean {nearest(flag, flags)}?")
    options = parser.parse_args(words)
    try:
        return int(options.command(options))
    except BrokenPipeError:  # as with `| head`; the redirection keeps the final flush quiet
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError) as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        return 130


def _make_parser() -> tuple[_Parser, list[str]]:
    parser = _Parser(prog="rkice", description="Run ICE on a deceptive problem.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="{run,replay}")
    run = commands.add_parser("run", help="print a CSV row per run")
    again = commands.add_parser("replay", help="rerun a stored row; exit 1 if it differs")
    run.set_defaults(command=_run)
    again.set_defaults(command=_replay)
    flags = ["--help", "--version"]
    count, index = _at_least(1), _at_least(0)
    for command, flag, kind, default, meaning in (
        (run, "--problem", str.lower, None, " or ".join(PROBLEMS)),
        (run, "--blocks", count, None, "the number of subfunctions"),
        (run, "--variant", str, None, "such as P-SW-AIC-0.1"),
        (run, "--population", count, None, "the population size n"),
        (run, "--runs", count, 1, "how many runs"),
        (run, "--seed", index, 0, "the base seed, from which each run's own is derived"),
        (run, "--max-generations", count, MAX_GENERATIONS, "stop a run that has not converged"),
        (run, "--reading", str.lower, "default", f"any of {', '.join(READINGS)}, joined by +"),
        (run, "--tau", _number, PAPER.tau, "the share of the population that is selected"),
        (run, "--xi", _number, PAPER.xi, "the longest default table, as a share of the selection"),
        (run, "--max-factor-size", _whole, PAPER.max_factor_size, "the most keys in a factor of P"),
        (again, "--line", count, None, "the row's line in the file; the header is line 1"),
    ):
        note = "" if default is None else f" (default: {default})"
        command.add_argument(
            flag, type=kind, default=default, required=default is None, help=meaning + note
        )
        flags.append(flag)
    sizes = ", ".join(f"{own.block_size} if {name}" for name, own in PROBLEMS.items())
    run.add_argument("--block-size", type=_whole, help=f"keys a subfunction (default: {sizes})")
    again.add_argument("file", type=Path, help="runs.csv, or saved output of `rkice run`")
    for command in (run, again):
        command.add_argument(
            "--trace", action="store_true", help="show each generation on standard error"
        )
    return parser, [*flags, "--block-size", "--trace"]


def _keeping_its_message(read: Callable[[str], Value]) -> Callable[[str], Value]:
    def parse(text: str) -> Value:
        try:
            return read(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parse


_whole, _number = _keeping_its_message(whole_number), _keeping_its_message(real_number)


def _at_least(lowest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if (number := _whole(text)) < lowest:
            raise argparse.ArgumentTypeError(f"must be at least {lowest}, not {number}")
        return number

    return parse


def _run(options: argparse.Namespace) -> int:
    setup = Setup.named(options, base_seed=options.seed)

    def runs() -> Iterator[Run]:
        for number in range(options.runs):
            print(f"run {number + 1} of {options.runs}", file=sys.stderr)
            yield execute(setup, number, _tracer(setup, options.trace))

    _print_rows(setup, runs())
    return 0


def _replay(options: argparse.Namespace) -> int:
    stored = read_records(options.file, Run).get(options.line)
    if stored is None:
        raise ValueError(f"{options.file} has no run on line {options.line}")
    rerun = replay(stored, _tracer(stored.setup, options.trace))
    _print_rows(stored.setup, [rerun])
    changes = differences(stored, rerun)
    for message in changes or ["the rerun gives the same row, the seconds aside"]:
        print(f"{options.file}, line {options.line}: {message}", file=sys.stderr)
    return 1 if changes else 0


def _print_rows(setup: Setup, runs: Iterable[Run]) -> None:
    """The constants get columns only if one is changed, so scripts keep the rows that they know."""
    omitted = optional_columns(Run) if setup.has_the_papers_constants else []
    write_records(sys.stdout, Run, runs, omitted)


def _tracer(setup: Setup, trace: bool) -> Watch | None:
    return partial(_show, setup.problem) if trace else None


def _show(problem: Problem, now: Generation) -> None:
    factors = "".join(f"({' '.join(map(str, factor))})" for factor in now.factorization)
    print(
        f"generation {now.number}: best {problem.fitness(now.costs.min()):g}, "
        f"threshold {problem.fitness(now.costs.max()):g}, rescaling {now.rescaling:.3g}, "
        f"factorization {factors}",
        file=sys.stderr,
    )
