"""Each of the config's optimisers on each problem, from the shortest length upwards."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from rkice.core.constants import PAPER
from rkice.core.limits import check_length, check_size
from rkice.core.problems import PROBLEMS, Problem, block_size_of
from rkice.core.runs import hashed_seed
from rkice.study.data import datasets
from rkice.study.data.published import FIG1_PROBLEM, FIG2_PROBLEM
from rkice.study.definition import Config, Study, forms
from rkice.study.planning import CHECKOUT, naming
from rkice.study.rivals import functions, sources
from rkice.study.rivals.cells import ICE, RivalCell, RivalRun
from rkice.study.rivals.runner import replay, rerun_sample
from rkice.text import is_aside, require_among

_ICE_OPTIONS = ("variant", "tau", "xi", "max_factor_size")
_FEWEST_FRESH_RUNS = 10
"""After each search. Several searches share `runs` fresh runs, as long as each gets this many."""
_TOLD_THE_BLOCK_SIZE = {
    "rkice/rivals/simple_ga.py:whole_blocks": "block_size",
    "rkice/rivals/messy_ga.py:optimise": "largest_block",
}
"""These rivals assume the paper's largest block, unless that option tells them another."""


def plan(config: Config) -> Iterator[RivalCell]:
    section = config["rivals"]
    _check_problems(section.get("problems", []))
    _check_names(section)
    slugs = [_slug(entry["name"]) for entry in section["optimisers"]]
    for entry, slug in zip(section["optimisers"], slugs, strict=True):
        with naming(f"rivals.optimisers: {entry['name']}"):
            if slugs.count(slug) > 1:
                raise ValueError("another name has the same letters and digits: rename one")
            _check_entry(entry)
            yield from _cells(config, section | entry, slug)


def _check_code(entry: Config) -> None:
    functions.check(entry.get("function", ICE))
    for file in entry.get("files", []):
        sources.locate(file)


def _check_problems(problems: list[Config]) -> None:
    taken = set(PROBLEMS)
    for problem in problems:
        with naming(f"rivals.problems: {(name := problem['name'])}"):
            if name in taken or is_aside([name]):  # rows that start with "total" are skipped
                raise ValueError("that name is taken: choose another")
            taken.add(name)
            _check_code(problem)


def _check_entry(entry: Config) -> None:
    if entry.keys() & set(_ICE_OPTIONS if "function" in entry else ["options"]) or not (
        entry.keys() & {"function", "variant"}
    ):
        raise ValueError(
            "give either a `function` with any `options`, or a `variant` of ICE with any of its "
            "constants"
        )
    if "population" in entry and "searches" in entry:
        raise ValueError("a fixed `population` leaves nothing to search for: remove `searches`")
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


def _cells(config: Config, own: Config, slug: str) -> Iterator[RivalCell]:
    function, fixed = own.get("function", ICE), own.get("population")
    options = own.get("options") or {key: own[key] for key in _ICE_OPTIONS if key in own}
    shared = {key: config[key] for key in ("seed", "runs", "max_population")}
    shared |= {key: own[key] for key in ("name", "max_evaluations")}
    shared |= {"optimiser": slug, "function": function, "tight": own.get("labels") == "tight"}
    shared |= {"population": fixed, "searches": 0 if fixed else own["searches"]}
    share = math.ceil(config["runs"] / max(shared["searches"], 1))
    shared["fresh_runs"] = max(share, min(config["runs"], _FEWEST_FRESH_RUNS))
    shared["files"] = own.get("files", [])
    shared["min_population"] = min(own["min_population"], config["max_population"])
    for problem in _problems(config, own):
        size, told = problem.get("block_size"), {}
        if function in _TOLD_THE_BLOCK_SIZE and size and size != block_size_of(problem["problem"]):
            told = {_TOLD_THE_BLOCK_SIZE[function]: size}
        shared["options"] = told | options
        cell = RivalCell(**shared | problem)
        check_length(cell.length)
        if fixed and function == ICE:
            check_size(cell.length, fixed, options.get("tau", PAPER.tau))
        yield cell


def _problems(config: Config, own: Config) -> Iterator[Config]:
    """The fields of each cell that say what its problem is."""
    size = config["block_size"].get(FIG1_PROBLEM)
    for length in own["lengths"]:
        blocks = Problem.of_length(FIG1_PROBLEM, length, size).blocks
        yield {"problem": FIG1_PROBLEM, "blocks": blocks, "block_size": size}
    size = config["block_size"].get(FIG2_PROBLEM)
    for blocks in own["blocks"]:
        yield {"problem": FIG2_PROBLEM, "blocks": blocks, "block_size": size}
    # Tight labels need known blocks.
    for problem in own.get("problems", []) if own.get("labels") != "tight" else []:
        files = own.get("files", []) + problem.get("files", [])
        fields = {"problem": problem["name"], "problem_function": problem["function"]}
        yield from (fields | {"blocks": length, "files": files} for length in problem["lengths"])


def _slug(name: str) -> str:
    """A name may be any text. This stands for it in paths and rows."""
    words = re.findall(r"[a-z0-9]+(?:\.[0-9]+)*", name.lower())
    return "-".join(words if words and name.isascii() else [*words, f"{hashed_seed(name):08x}"])


STUDY = Study(
    Path(__file__).parent,
    "Rivals",
    plan,
    job_path="rivals/{optimiser}/{problem}/{blocks}",
    row=RivalRun,
    rerun=rerun_sample,
    replay=replay,
    derived=(*forms("rivals", "csv", "md", "tex"),),
    pictures=("rivals",),
    shown={"rivals.png": "ICE beside its rivals"},
)
