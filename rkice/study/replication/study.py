"""The cells of Fig. 1 and Fig. 2. The top level of the config is this study's section."""

import math
from dataclasses import replace
from pathlib import Path

from rkice.core.constants import PAPER
from rkice.core.problems import Problem, block_size_of
from rkice.errors import Refusal
from rkice.study.data.published import FIG1_PROBLEM, FIG2_PROBLEM
from rkice.study.definition import Config, Study, forms
from rkice.study.experiment.sizing import Cell
from rkice.study.planning import applies, checked, longest, naming, published_cells, search, tasks


def plan(config: Config) -> list[Cell]:
    cells = cells_of(config, config, config["length_limits"])
    if set(without_lengths(config)) == set(config["variants"]):
        raise Refusal(lengths_note(config))
    return cells + claim_probes(config)


def claim_probes(config: Config) -> list[Cell]:
    """They test a claim of the paper, so they are made on the paper's problem only."""
    problem = config["scaling_problem"]
    size = block_size_of(problem, config["block_size"].get(problem))
    if (problem, size) != (FIG1_PROBLEM, block_size_of(FIG1_PROBLEM)):
        return []
    with naming("past_the_limits", "."):
        cells = probes(config, config["past_the_limits"])
    return [cell for cell in cells if cell.length > longest(config["length_limits"], cell.variant)]


def probes(config: Config, entries: list[Config]) -> list[Cell]:
    """A probe tells only whether the largest population finds the optimum, which is far cheaper."""
    cells = []
    for entry in entries:
        variants = [name for name in config["variants"] if applies(entry, name)]
        generations = min(entry.get("max_generations", math.inf), config["max_generations"])
        cells += [
            replace(
                cell,
                runs=entry.get("runs", cell.runs),
                searches=1,
                min_population=cell.max_population,
                converge="none",
                max_generations=generations,
            )
            for cell in cells_of(config, entry | {"variants": variants, "blocks": []}, [])
        ]
    return cells


def without_lengths(config: Config) -> dict[str, int]:
    """The variants that may not have any of the lengths, and the limit of each."""
    limits = {name: longest(config["length_limits"], name) for name in config["variants"]}
    shortest = min(config["lengths"], default=0)
    return {name: limit for name, limit in limits.items() if limit < shortest}


def lengths_note(config: Config) -> str:
    stops = ", ".join(f"{name} at {limit}" for name, limit in without_lengths(config).items())
    if not stops:
        return ""
    return (
        f"lengths: length_limits stops {stops}, below all of {config['lengths']}. "
        "Add a shorter length, or lift the limits with length_limits=[]."
    )


def cells_of(config: Config, section: Config, limits: list[Config]) -> list[Cell]:
    """For the section's variants, lengths and blocks."""
    problem = config["scaling_problem"]
    listed = tasks(section, limits, problem, config["block_size"].get(problem))
    return [cell_of(config, *task) for task in dict.fromkeys(listed)]


def cell_of(config: Config, problem: str, blocks: int, variant: str) -> Cell:
    """With the config's reading and constants, whether or not the config lists it."""
    with naming("block_size"):
        cell = replace(
            search(config, problem, blocks, variant),
            reading=config["reading"],
            converge="reported",
            block_size=config["block_size"].get(problem),
            **{name: config[name] for name in vars(PAPER)},
        )
    checked(cell)
    in_fig1 = problem == config["scaling_problem"] and (
        problem != FIG2_PROBLEM or cell.length in config["lengths"] + config["long"]["lengths"]
    )
    if in_fig1:
        cell = replace(cell, searches=_searches(config, cell))
    if problem != FIG2_PROBLEM:
        return cell
    searches = max(cell.searches, _most(config["fig2_searches"], "searches", cell))
    brief = searches > 1 and not in_fig1
    return _for_fig2(config, replace(cell, searches=searches, brief_repeats=brief))


def long_lengths(config: Config) -> list[int]:
    return [length for length in config["long"]["lengths"] if length not in config["lengths"]]


def _searches(config: Config, cell: Cell) -> int:
    if cell.length in long_lengths(config):
        return int(config["long"]["searches"])
    factors = [
        entry["factor"]
        for entry in config["extra_searches"]
        if cell.length in entry["lengths"] and applies(entry, cell.variant)
    ]
    return int(config["searches"] * max(factors, default=1))


def _most(entries: list[Config], key: str, cell: Cell) -> int:
    values = (
        entry[key]
        for entry in entries
        if cell.blocks in entry["blocks"] and applies(entry, cell.variant)
    )
    return int(max(values, default=0))


def _for_fig2(config: Config, cell: Cell) -> Cell:
    cell = replace(cell, further_runs=_most(config["further_runs"], "runs", cell))
    row = published_cells().get((cell.variant, cell.blocks))
    if row is None or row.population > config["max_population"]:
        return cell
    setup = cell.setup(row.population)
    if setup.constants != PAPER or setup.problem != Problem(cell.problem, cell.blocks):
        return cell  # the published size belongs to another experiment
    predicting = _most(config["prediction_runs"], "runs", cell)
    return replace(cell, published_population=row.population, prediction_runs=predicting)


TABLES = ("fig1_coefficients.csv", "fig1_points.csv", "cells.csv", "population_sizes.csv")

STUDY = Study(
    Path(__file__).parent,
    "The replication",
    plan,
    data="runs",
    job_path="cells/{problem}/{blocks}/{variant}",
    job_at=cell_of,
    derived=(
        *forms("fig2", "csv", "md", "tex"),
        *forms("fig2_beside", "md", "tex"),
        *forms("claims", "csv", "md"),
        *forms("fig2_comparison", "csv", "md"),
        *forms("fig2_inference", "csv", "md"),
        "robustness.csv",
        "fig1_coefficients.md",
        "fig2_pooled.csv",
        "fig2_sizes.csv",
        *TABLES,
    ),
    pictures=(
        "fig1",
        "fig1_slopes",
        "fig1_population",
        "fig1_time",
        "fig2",
        "fig2_beside",
        "fig2_comparison",
        "robustness",
    ),
    shown={
        "fig1.png": "Fig. 1: evaluations against length, and the slopes",
        "fig2.png": "Fig. 2: the overlapping problem",
        "fig2_beside.png": "Fig. 2 beside the published values",
        "fig2_comparison.png": "Fig. 2 against the published values, as a plot",
        "claims.csv": "The verdict on each claim",
        "robustness.png": "The claims under other analyses",
        "fig1_coefficients.csv": "Fig. 1: the slopes as a table",
        "fig1_slopes.png": "Fig. 1: the slopes over the longer lengths",
        "fig1_population.png": "Population size against length",
        "fig1_time.png": "Running time against length",
        "fig2_inference.csv": "What the published table implies",
    },
    tables=TABLES,
)
