"""The `rkice` command."""

import argparse
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import redirect_stdout
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn, TypeVar

from rkice import __version__, plain_replay
from rkice.core.constants import PAPER
from rkice.core.ice import Generation
from rkice.core.problems import PROBLEMS, Problem
from rkice.core.reading import READINGS
from rkice.core.runs import MAX_GENERATIONS, Run, Setup, execute, replay
from rkice.errors import Refusal
from rkice.population_sizes import run_numbers
from rkice.records import (
    columns,
    differences,
    optional_columns,
    read_records,
    real_number,
    write_records,
)
from rkice.text import count_columns, nearest, whole_number

if TYPE_CHECKING:
    from rkice.study.definition import Study
    from rkice.study.report.run_picture import RunPicture

Value = TypeVar("Value")
_PICTURE_SUFFIXES = (".png", ".pdf", ".svg")
_SEARCH_RUNS = 30  # section 5
_COMMITTED_SEED = 2002  # as in config/config.yaml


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
        (run, "--population", _sizes, None, "the population size n, or several, as in 200,400,800"),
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
    run.add_argument(
        "--seed",
        type=index,
        help=f"the base seed of the runs (default: 0; the committed runs have {_COMMITTED_SEED})",
    )
    run.add_argument(
        "--runs", type=count, help=f"how many runs (default: 1, or {_SEARCH_RUNS} with --search)"
    )
    run.add_argument(
        "--search",
        type=index,
        metavar="K",
        help="make the runs of search K, from the column `search` of fig2.csv or cells.csv; "
        f"they are the committed ones only with --seed {_COMMITTED_SEED}",
    )
    sizes = ", ".join(f"{kind.block_size} if {name}" for name, kind in PROBLEMS.items())
    run.add_argument("--block-size", type=_whole, help=f"keys a subfunction (default: {sizes})")
    again.add_argument(
        "file", type=Path, help="such as runs.csv, rivals.csv, or saved output of `rkice run`"
    )
    again.add_argument("--plain", action="store_true", help="rerun it with rkice/plain.py; slow")
    again.add_argument(
        "--plot",
        type=_picture_file,
        metavar="FILE",
        help=f"draw the run's factors and solved blocks, as {', '.join(_PICTURE_SUFFIXES)}",
    )
    for command in (run, again):
        command.add_argument(
            "--trace", action="store_true", help="show each generation on standard error"
        )
    return parser, [
        *flags,
        "--seed",
        "--runs",
        "--search",
        "--block-size",
        "--plain",
        "--plot",
        "--trace",
    ]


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


def _sizes(text: str) -> list[int]:
    parts = [part.strip() for part in text.split(",")]
    if any(part.startswith("0") for part in parts[1:]):
        raise argparse.ArgumentTypeError(f"commas separate sizes, so write {text!r} without one")
    return list(dict.fromkeys(map(_at_least(1), parts)))


def _picture_file(text: str) -> Path:
    path = Path(text)
    if path.suffix not in _PICTURE_SUFFIXES:
        raise argparse.ArgumentTypeError(f"{text!r} must end in {' or '.join(_PICTURE_SUFFIXES)}")
    return path


def _run(options: argparse.Namespace) -> int:
    setups = [
        Setup.named(options, base_seed=options.seed or 0, population=size)
        for size in options.population
    ]
    solved = dict.fromkeys(options.population, 0)
    each = options.runs or (1 if options.search is None else _SEARCH_RUNS)
    numbers = run_numbers(options.search or 0, each)

    def runs() -> Iterator[Run]:
        numbered = ((setup, number) for setup in setups for number in numbers)
        for place, (setup, number) in enumerate(numbered, start=1):
            print(f"run {place} of {len(setups) * each}", file=sys.stderr)
            run = execute(setup, number, partial(_show, setup.problem) if options.trace else None)
            solved[run.population] += run.solved
            yield run

    _print_rows(setups[0], runs())
    for size, count in solved.items():
        bar = "#" * round(30 * count / each)
        print(f"n = {size:<8} {bar:.<30} {count} of {each} solved", file=sys.stderr)
    if options.search is not None and options.seed is None:
        advice = f"These runs have seed 0. For the committed runs, add --seed {_COMMITTED_SEED}."
        print(advice, file=sys.stderr)
    return 0


def _replay(options: argparse.Namespace) -> int:
    if not count_columns(options.file, ["variant"]) and (study := _study_of(options.file)):
        return _replay_by_study(options, study)
    stored = _stored_row(options, Run)
    setup = stored.setup
    picture = _start_picture(setup) if options.plot else None

    def watch(now: Generation) -> None:
        if options.trace:
            _show(setup.problem, now)
        if picture:
            picture.watch(now)

    rerun = (plain_replay.replay if options.plain else replay)(stored, watch)
    _print_rows(setup, [rerun])
    same = f"{'the reference ICE' if options.plain else 'the rerun'} gives the same row"
    status = _compare(options, stored, rerun, f"{same}, the seconds aside")
    if picture:
        picture.save(options.plot)
    return status


def _study_of(file: Path) -> "Study | None":
    """The study whose kind of row the file has, unless that is a run of ICE."""
    from rkice.study.pipeline.studies import STUDIES

    def likeness(study: "Study") -> tuple[int, bool]:
        return count_columns(file, columns(study.row)), study.data == file.stem

    study = max(STUDIES, key=likeness)
    return None if study.row is Run else study


def _replay_by_study(options: argparse.Namespace, study: "Study") -> int:
    if study.replay is None:
        raise Refusal(f"the study {study.name} cannot replay a single row: use the target verify")
    if options.plain or options.plot or options.trace:
        raise Refusal(f"--plain, --plot and --trace do not work on the runs of the {study.name}")
    stored: object = _stored_row(options, study.row)
    with redirect_stdout(sys.stderr):  # a user's optimiser may print
        rerun = study.replay(options.file, stored)
    write_records(sys.stdout, study.row, [rerun])
    return _compare(options, stored, rerun, "the rerun gives the same row")


def _stored_row(options: argparse.Namespace, kind: type[Value]) -> Value:
    stored: Value | None = read_records(options.file, kind).get(options.line)
    if stored is None:
        raise ValueError(f"{options.file} has no run on line {options.line}")
    return stored


def _compare(options: argparse.Namespace, stored: object, rerun: object, same: str) -> int:
    changes = differences(stored, rerun)
    for message in changes or [same]:
        print(f"{options.file}, line {options.line}: {message}", file=sys.stderr)
    return 1 if changes else 0


def _start_picture(setup: Setup) -> "RunPicture":
    if find_spec("matplotlib") is None:
        raise ValueError("--plot needs matplotlib: install it with `pip install matplotlib`")
    from rkice.study.report.run_picture import RunPicture

    return RunPicture(setup)


def _print_rows(setup: Setup, runs: Iterable[Run]) -> None:
    """The constants get columns only if one is changed, so scripts keep the rows that they know."""
    omitted = optional_columns(Run) if setup.has_the_papers_constants else []
    write_records(sys.stdout, Run, runs, omitted)


def _show(problem: Problem, now: Generation) -> None:
    factors = "".join(f"({' '.join(map(str, factor))})" for factor in now.factorization)
    print(
        f"generation {now.number}: best {problem.fitness(now.costs.min()):g}, "
        f"threshold {problem.fitness(now.costs.max()):g}, rescaling {now.rescaling:.3g}, "
        f"factorization {factors}",
        file=sys.stderr,
    )
