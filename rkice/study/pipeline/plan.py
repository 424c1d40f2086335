"""From a resolved config to the jobs of each study."""

from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import product
from pathlib import Path
from typing import Any, cast

from rkice.core.problems import CLUSTER_SIZE
from rkice.core.runs import Run
from rkice.core.variant import Variant
from rkice.study.beyond.comparison.runner import Checkpoint, Contest, make_task, parse_algorithm
from rkice.study.data import datasets
from rkice.study.data.published import CHOOSING_BLOCKS, read_published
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
            "runs": [self._cell(*task) for task in self._tasks(config)],
            "long": [self._cell(*task) for task in self._long_tasks()],
            "sensitivity": list(self._sensitivity()),
            "adaptive": list(self._adaptive()),
            "comparison": list(self._comparison()),
            "overlap": list(self._listed("overlap")),
            "hierarchy": list(self._listed("hierarchy")),
        }
        for study in config["studies"]:
            for data in STUDIES[study].data:
                self.require(data)

    def require(self, data: str) -> list[Any]:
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
        """Of the replication."""
        config, cell = self.config, self._search(problem, blocks, variant)
        row = self._published.get((cell.variant, blocks)) if problem == "overlapping" else None
        further = [
            rule["runs"]
            for rule in config["further_runs"]
            if problem == "overlapping" and blocks in rule["blocks"] and _names(rule, cell)
        ]
        measured = row is not None and row.population <= config["max_population"]
        return replace(
            cell,
            reading=config["reading"],
            published_population=row.population if row and measured else None,
            searches=self._searches(cell) if problem == "decomposable" else 1,
            converge="reported",
            further_runs=max(further, default=0),
        )

    def _search(self, problem: str, blocks: int, variant: str) -> Cell:
        """One population search under the default reading."""
        config = self.config
        cell = Cell(
            problem,
            blocks,
            str(Variant.parse(variant)),
            config["runs"],
            config["seed"],
            config["max_generations"],
            min_population=config["min_population"],
            max_population=config["max_population"],
        )
        with naming("lengths" if problem == "decomposable" else "blocks"):
            cell.setup(config["min_population"])
        with naming("max_population"):
            cell.setup(config["max_population"])  # refuses a size that could not run
        return cell

    def _searches(self, cell: Cell) -> int:
        config, length = self.config, cell.blocks * CLUSTER_SIZE["decomposable"]
        if length in self._long_lengths():
            return int(config["long"]["searches"])
        factors = [
            rule["factor"]
            for rule in config["extra_searches"]
            if length in rule["lengths"] and _names(rule, cell)
        ]
        return int(config["searches"] * max(factors, default=1))

    def _long_lengths(self) -> list[int]:
        return [n for n in self.config["long"]["lengths"] if n not in self.config["lengths"]]

    def _long_tasks(self) -> Iterator[Task]:
        section = self.config | {"lengths": self._long_lengths(), "blocks": []}
        return self._tasks(section, *self.config["long"]["length_limits"])

    def _tasks(self, section: dict[str, Any], *further_limits: dict[str, Any]) -> Iterator[Task]:
        for variant in section["variants"]:
            limits = [
                limit["max_length"]
                for limit in (*self.config["length_limits"], *further_limits)
                if _matches(variant, limit["variants"])
            ]
            for length in section["lengths"]:
                if all(length <= limit for limit in limits):
                    yield "decomposable", length // CLUSTER_SIZE["decomposable"], variant
            for blocks in section["blocks"]:
                yield "overlapping", blocks, variant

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
                cell = Cell(
                    "overlapping",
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
        for repeat in range(section["searches"]):
            for task in self._tasks(section):
                yield replace(self._search(*task), seed=self.config["seed"] + repeat)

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
                cell.setup(min(highest))  # refuses a size that could not run
                yield cell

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
