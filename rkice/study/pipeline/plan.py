"""From a resolved config to the jobs of each study."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import product
from pathlib import Path
from typing import Any, cast

from rkice.core.constants import PAPER
from rkice.core.limits import check_length, check_size
from rkice.core.problems import Problem
from rkice.core.runs import Run
from rkice.core.variant import Variant
from rkice.study.beyond.comparison.runner import Checkpoint, Contest, make_task, parse_algorithm
from rkice.study.data import datasets
from rkice.study.data.published import CHOOSING_BLOCKS, FIG1_PROBLEM, FIG2_PROBLEM, read_published
from rkice.study.experiment.sizing import Cell
from rkice.study.pipeline.config import naming
from rkice.study.pipeline.products import STUDIES

Task = tuple[str, int, str]
"""A problem, its blocks and a variant."""


class Plan:
    def __init__(self, config: dict[str, Any], published: Path, flow_shops: Path) -> None:
        self.config = config
        self._flow_shops = flow_shops
        self._published = {(row.variant, row.blocks): row for row in read_published(published)}
        self.jobs: dict[str, list[Any]] = {
            "runs": self._replication(config, config["length_limits"]),
            "long": [],
            "sensitivity": list(self._sensitivity()),
            "adaptive": list(self._adaptive()),
            "comparison": list(self._comparison()),
            "overlap": list(self._listed("overlap")),
            "hierarchy": list(self._listed("hierarchy")),
        }
        self.jobs["default_reading"] = list(self._default_reading())
        self._refusal_of_long = ""
        try:  # its lengths need not suit another problem until it is asked for
            self.jobs["long"] = self._long()
        except ValueError as error:
            self._refusal_of_long = f"long.{error}"
        for study in config["studies"]:
            for data in STUDIES[study].data:
                self.require(data)

    def require(self, data: str) -> list[Any]:
        if data == "long" and self._refusal_of_long:
            raise ValueError(self._refusal_of_long)
        if not self.jobs[data]:
            raise ValueError(f"the config's lengths and blocks leave no cell for {data}.csv")
        return self.jobs[data]

    def find(self, names: dict[str, str]) -> Cell | Contest:
        """The job that a file's wildcards name. A replication cell need not be in the config."""
        if names.keys() == {"problem", "blocks", "variant"}:
            return self._cell(names["problem"], int(names["blocks"]), names["variant"])
        data = "comparison" if "task" in names else "sensitivity"
        for job in self.jobs[data]:
            if all(str(getattr(job, key)) == name for key, name in names.items()):
                return cast(Cell | Contest, job)
        raise ValueError(f"the config has no {data} job with {names}")

    def _cell(self, problem: str, blocks: int, variant: str) -> Cell:
        """Of the replication, with the config's reading and constants."""
        config = self.config
        with naming("block_size"):
            cell = replace(
                self._search(problem, blocks, variant),
                reading=config["reading"],
                converge="reported",
                block_size=config["block_size"].get(problem),
                **{name: config[name] for name in vars(PAPER)},
            )
        self._check(cell)
        in_fig1 = problem == config["scaling_problem"] and (
            problem != FIG2_PROBLEM or cell.length in config["lengths"] + config["long"]["lengths"]
        )
        if in_fig1:
            cell = replace(cell, searches=self._searches(cell))
        return self._for_fig2(cell) if problem == FIG2_PROBLEM else cell

    def _for_fig2(self, cell: Cell) -> Cell:
        further, predicting = (
            [
                rule["runs"]
                for rule in self.config[key]
                if cell.blocks in rule["blocks"] and _names(rule, cell)
            ]
            for key in ("further_runs", "prediction_runs")
        )
        cell = replace(cell, further_runs=max(further, default=0))
        row = self._published.get((cell.variant, cell.blocks))
        if row is None or row.population > self.config["max_population"]:
            return cell
        setup = cell.setup(row.population)
        if setup.constants != PAPER or setup.problem != Problem(cell.problem, cell.blocks):
            return cell  # the published size belongs to another experiment
        return replace(
            cell, published_population=row.population, prediction_runs=max(predicting, default=0)
        )

    def _search(self, problem: str, blocks: int, variant: str) -> Cell:
        """One population search under the default reading, with the paper's constants."""
        config = self.config
        return Cell(
            problem,
            blocks,
            str(Variant.parse(variant)),
            config["runs"],
            config["seed"],
            config["max_generations"],
            min_population=config["min_population"],
            max_population=config["max_population"],
        )

    def _check(self, cell: Cell) -> Cell:
        """Refuses a cell that could not run."""
        with naming("blocks"):
            check_length(cell.length)
        for key in ("min_population", "max_population"):
            with naming(key):
                check_size(cell.length, getattr(cell, key), cell.tau)
        cell.setup(cell.max_population or 0)
        return cell

    def _searches(self, cell: Cell) -> int:
        config = self.config
        if cell.length in self._long_lengths():
            return int(config["long"]["searches"])
        factors = [
            rule["factor"]
            for rule in config["extra_searches"]
            if cell.length in rule["lengths"] and _names(rule, cell)
        ]
        return int(config["searches"] * max(factors, default=1))

    def _long_lengths(self) -> list[int]:
        return [n for n in self.config["long"]["lengths"] if n not in self.config["lengths"]]

    def _replication(self, section: dict[str, Any], limits: list[dict[str, Any]]) -> list[Cell]:
        problem = self.config["scaling_problem"]
        tasks = _tasks(section, limits, problem, self.config["block_size"].get(problem))
        return [self._cell(*task) for task in dict.fromkeys(tasks)]

    def _long(self) -> list[Cell]:
        config, long = self.config, self.config["long"]
        section = config | {"lengths": self._long_lengths(), "blocks": []}
        cells = self._replication(section, config["length_limits"] + long["length_limits"])
        for entry in long["past_the_limits"]:
            variants = [name for name in config["variants"] if _matches(name, entry["variants"])]
            planned = {(c.problem, c.blocks, c.variant) for c in self.jobs["runs"] + cells}
            lowest = min(entry.get("min_population", 0), config["max_population"])
            cells += [
                replace(cell, searches=1, min_population=max(lowest, config["min_population"]))
                for cell in self._replication(entry | {"variants": variants, "blocks": []}, [])
                if (cell.problem, cell.blocks, cell.variant) not in planned
            ]
        return cells

    def _default_reading(self) -> Iterator[Cell]:
        for cell in self.jobs["runs"]:
            yield replace(
                cell,
                reading="default",
                searches=min(cell.searches, self.config["default_reading"]["searches"]),
                published_population=None,
                prediction_runs=0,
            )

    def _sensitivity(self) -> Iterator[Cell]:
        config, seen = self.config, set()
        for entry in config["sensitivity"]:
            rows = [
                row for row in self._published.values() if _matches(row.variant, entry["variants"])
            ]
            if not rows:
                raise ValueError(f"sensitivity: {entry['variants']} matches no variant of Fig. 2")
            for row in (row for row in rows if row.blocks in config["blocks"]):
                if (entry["reading"], row) in seen:
                    raise ValueError(f"sensitivity: {row.variant} has {entry['reading']} twice")
                seen.add((entry["reading"], row))
                runs = "runs" if row.blocks == CHOOSING_BLOCKS else "test_runs"
                if entry.get(runs) == 0:
                    continue
                cell = Cell(
                    FIG2_PROBLEM,
                    row.blocks,
                    row.variant,
                    entry.get(runs, entry["runs"]),
                    config["seed"],
                    config["max_generations"],
                    entry["reading"],
                    published_population=row.population,
                )
                cell.setup(row.population)  # refuses an unknown reading
                yield cell

    def _adaptive(self) -> Iterator[Cell]:
        section = self.config["adaptive"]
        limit = min(self.config["max_generations"], section.get("max_generations", math.inf))
        for repeat in range(section["searches"]):
            for task in _tasks(section, self.config["length_limits"], FIG1_PROBLEM):
                cell = self._check(self._search(*task))
                yield replace(cell, seed=self.config["seed"] + repeat, max_generations=limit)

    def _listed(self, data: str) -> Iterator[Cell]:
        """Searches whose runs stop at the optimum. An entry can only narrow the top level."""
        seen = set()
        for entry in self.config[data]:
            problem = entry.get("problem", "hierarchical")
            runs, generations, lowest, highest = (
                [source[bound] for source in (self.config, entry) if bound in source]
                for bound in ("runs", "max_generations", "min_population", "max_population")
            )
            for blocks, variant in product(entry["blocks"], entry["variants"]):
                if (problem, blocks, variant) in seen:
                    raise ValueError(f"{data}: {variant} has {blocks} {problem} blocks twice")
                seen.add((problem, blocks, variant))
                cell = replace(
                    self._search(problem, blocks, variant),
                    runs=min(runs),
                    max_generations=min(generations),
                    min_population=min(max(lowest), *highest),
                    max_population=min(highest),
                    searches=entry["searches"],
                    converge="none",
                )
                yield self._check(cell)

    def _comparison(self) -> Iterator[Contest]:
        section = self.config["comparison"]
        with naming("comparison.algorithms"):
            algorithms = [parse_algorithm(name) for name in section["algorithms"]]
        with naming("comparison.problems"):
            tasks = [make_task(name, self._flow_shops).name for name in section["problems"]]
        for names in (algorithms, tasks):
            if len(set(names)) < len(names):
                raise ValueError(f"comparison: {max(names, key=names.count)} is listed twice")
        for task in tasks:
            for algorithm in algorithms:
                yield Contest(
                    task, algorithm, section["runs"], self.config["seed"], section["evaluations"]
                )


def _tasks(
    section: dict[str, Any], limits: list[dict[str, Any]], problem: str, size: int | None = None
) -> Iterator[Task]:
    """Each variant on `problem` at the section's lengths, and on Fig. 2's problem at its blocks."""
    with naming("lengths"):
        problems = [Problem.of_length(problem, length, size) for length in section["lengths"]]
    for variant in section["variants"]:
        own = [limit["max_length"] for limit in limits if _matches(variant, limit["variants"])]
        for one in problems:
            if all(one.length <= limit for limit in own):
                yield problem, one.blocks, variant
        for blocks in section["blocks"]:
            yield FIG2_PROBLEM, blocks, variant


def _matches(variant: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(variant.upper(), pattern.upper()) for pattern in patterns)


def _names(rule: dict[str, Any], cell: Cell) -> bool:
    return _matches(cell.variant, rule.get("variants", ["*"]))


def collect(
    config: dict[str, Any], published: Path, shops: Path, data: str, parts: list[Path], rows: Path
) -> None:
    """Join the jobs' files into one data set."""
    kind = Checkpoint if data == "comparison" else Run
    datasets.merge(parts, Plan(config, published, shops).jobs[data], kind, config, rows)
