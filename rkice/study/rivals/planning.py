"""From the config's section `rivals` to its cells: each optimiser on each problem and length."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress

from rkice.core.constants import PAPER
from rkice.core.limits import check_length, check_size
from rkice.core.problems import PROBLEMS, Problem, block_size_of
from rkice.core.runs import hashed_seed
from rkice.errors import Refusal
from rkice.study.data import datasets
from rkice.study.data.published import FIG1_PROBLEM, FIG2_PROBLEM
from rkice.study.definition import Config
from rkice.study.planning import CHECKOUT, naming
from rkice.study.rivals import functions, sources
from rkice.study.rivals.cells import ICE, RivalCell
from rkice.text import is_aside, require_among

_ICE_OPTIONS = ("variant", "tau", "xi", "max_factor_size")
_FEWEST_FRESH_RUNS = 10
"""After each search. Several searches share `runs` fresh runs, as long as each gets this many."""
_TOLD_THE_BLOCK_SIZE = {
    "rkice/rivals/simple_ga.py:whole_blocks": "block_size",
    "rkice/rivals/messy_ga.py:optimise": "largest_block",
}
"""These rivals assume the paper's largest block, unless that option tells them another."""


def all_cells(config: Config) -> Iterator[RivalCell]:
    """Each optimiser's, from the shortest length upwards."""
    section = config["rivals"]
    _check_problems(section.get("problems", []))
    _check_names(section)
    slugs = [slug_of(entry["name"]) for entry in section["optimisers"]]
    for entry, slug in zip(section["optimisers"], slugs, strict=True):
        with naming(f"rivals.optimisers: {entry['name']}"):
            if slugs.count(slug) > 1:
                raise Refusal("another name has the same letters and digits: rename one")
            _check_entry(entry)
            for problem in _problems(config, section | entry):
                yield _checked(_cell(config, section | entry, problem), section)


def _check_code(entry: Config) -> None:
    functions.check(entry.get("function", ICE))
    for file in entry.get("files", []):
        sources.locate(file)


def _check_problems(problems: list[Config]) -> None:
    taken = set(PROBLEMS)
    for problem in problems:
        name, optimum = problem["name"], _optimum(problem)
        with naming(f"rivals.problems: {name}"):
            if name in taken or is_aside([name]):  # rows that start with "total" are skipped
                raise Refusal("that name is taken: choose another")
            if optimum is not None and not math.isfinite(optimum):
                raise Refusal("the optimum must be a finite number, or `unknown`")
            taken.add(name)
            _check_code(problem)


def _optimum(problem: Config) -> float | None:
    optimum = problem.get("optimum", 0)
    return None if optimum == "unknown" else optimum


def _check_entry(entry: Config) -> None:
    if "function" in entry:
        is_whole = not entry.keys() & set(_ICE_OPTIONS)
    else:
        is_whole = "variant" in entry and "options" not in entry
    if not is_whole:
        raise Refusal(
            "give either a `function` with any `options`, or a `variant` of ICE with any of its "
            "constants"
        )
    if "population" in entry and "searches" in entry:
        raise Refusal("a fixed `population` leaves nothing to search for: remove `searches`")
    _check_code(entry)


def _check_names(section: Config) -> None:
    """Of `show` and `baseline`, so that a slip is refused before the runs, and not after them."""
    names = [entry["name"] for entry in section["optimisers"]]
    with suppress(OSError, ValueError):
        committed = datasets.load_manifest(CHECKOUT / "figures/data/rivals.csv")
        names += [job["name"] for job in committed.jobs]
    with naming("rivals.show"):
        require_among(section.get("show", []), names)
    with naming("rivals.baseline"):
        require_among([section["baseline"]] if "baseline" in section else [], names)


def _cell(config: Config, entry: Config, problem: Config) -> RivalCell:
    """`entry` is an optimiser's, over the section's defaults."""
    function, runs = entry.get("function", ICE), config["runs"]
    options = entry.get("options") or {key: entry[key] for key in _ICE_OPTIONS if key in entry}
    size = problem.get("block_size")
    if function in _TOLD_THE_BLOCK_SIZE and size and size != block_size_of(problem["problem"]):
        options = {_TOLD_THE_BLOCK_SIZE[function]: size} | options
    searches = 0 if "population" in entry else entry["searches"]
    return RivalCell(
        name=entry["name"],
        optimiser=slug_of(entry["name"]),
        tight=entry.get("labels") == "tight",
        seed=config["seed"],
        searches=searches,
        function=function,
        options=options,
        runs=runs,
        max_evaluations=entry["max_evaluations"],
        min_population=min(entry["min_population"], config["max_population"]),
        max_population=config["max_population"],
        population=entry.get("population"),
        fresh_runs=max(math.ceil(runs / max(searches, 1)), min(runs, _FEWEST_FRESH_RUNS)),
        **problem,
    )


def _checked(cell: RivalCell, section: Config) -> RivalCell:
    check_length(cell.length)
    if cell.population and cell.function == ICE:
        check_size(cell.length, cell.population, cell.options.get("tau", PAPER.tau))
    if cell.optimum is None and not cell.population:
        raise Refusal(
            f"give it a fixed `population`. The optimum of {cell.problem} is unknown, so no search "
            "can tell which size is enough."
        )
    if cell.optimum is None and cell.max_evaluations != section["max_evaluations"]:
        raise Refusal(
            f"remove its `max_evaluations`. On {cell.problem}, whose optimum is unknown, all "
            "optimisers are compared at the budget of the section."
        )
    return cell


def _problems(config: Config, entry: Config) -> Iterator[Config]:
    """The fields of each cell that say what its problem is."""
    files = entry.get("files", [])
    size = config["block_size"].get(FIG1_PROBLEM)
    for length in entry["lengths"]:
        blocks = Problem.of_length(FIG1_PROBLEM, length, size).blocks
        yield {"problem": FIG1_PROBLEM, "blocks": blocks, "block_size": size, "files": files}
    size = config["block_size"].get(FIG2_PROBLEM)
    for blocks in entry["blocks"]:
        yield {"problem": FIG2_PROBLEM, "blocks": blocks, "block_size": size, "files": files}
    if entry.get("labels") == "tight":  # which needs known blocks
        return
    for problem in entry.get("problems", []):
        for length in problem["lengths"]:
            yield {
                "problem": problem["name"],
                "blocks": length,
                "problem_function": problem["function"],
                "problem_options": problem.get("options", {}),
                "optimum": _optimum(problem),
                "files": files + problem.get("files", []),
            }


def slug_of(name: str) -> str:
    """A name may be any text. This stands for it in paths and rows."""
    words = re.findall(r"[a-z0-9]+(?:\.[0-9]+)*", name.lower())
    return "-".join(words if words and name.isascii() else [*words, f"{hashed_seed(name):08x}"])
