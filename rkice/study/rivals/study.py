"""Each of the config's optimisers on both problems, from the shortest length upwards."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from rkice.core.limits import check_length
from rkice.core.problems import Problem
from rkice.core.runs import hashed_seed
from rkice.study.data.published import FIG1_PROBLEM, FIG2_PROBLEM
from rkice.study.definition import Config, Study, forms
from rkice.study.planning import naming
from rkice.study.rivals.functions import digest
from rkice.study.rivals.runner import RivalCell, RivalRun, rerun_sample

_ICE = "rkice/rivals/ice.py:optimise"
_ICE_OPTIONS = ("variant", "tau", "xi", "max_factor_size")


def plan(config: Config) -> Iterator[RivalCell]:
    entries = config["rivals"]["optimisers"]
    slugs = [_slug(entry["name"]) for entry in entries]
    for entry, slug in zip(entries, slugs, strict=True):
        with naming(f"rivals.optimisers: {entry['name']}"):
            if slugs.count(slug) > 1:
                raise ValueError("another name has the same letters and digits: rename one")
            yield from _cells(config, config["rivals"] | entry, slug)


def _cells(config: Config, own: Config, slug: str) -> Iterator[RivalCell]:
    options = {key: own[key] for key in _ICE_OPTIONS if key in own}
    if bool(options) if "function" in own else "variant" not in own:
        raise ValueError(
            "give either a `function`, or a `variant` of ICE with any of its constants"
        )
    function = own.get("function", _ICE)
    shared = {key: config[key] for key in ("seed", "runs", "max_population")}
    shared |= {key: own[key] for key in ("name", "searches", "max_evaluations")}
    shared |= {"optimiser": slug, "function": function, "digest": digest(function)}
    shared |= {"options": options, "tight": own.get("labels") == "tight"}
    shared["min_population"] = min(own["min_population"], config["max_population"])
    scaling = [Problem.of_length(FIG1_PROBLEM, length).blocks for length in own["lengths"]]
    for problem, sizes in ((FIG1_PROBLEM, scaling), (FIG2_PROBLEM, own["blocks"])):
        for after, blocks in pairwise([0, *sizes]):
            check_length(Problem(problem, blocks).length)
            yield RivalCell(problem=problem, blocks=blocks, after=after, **shared)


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
    derived=(*forms("rivals", "csv", "md", "png", "pdf"),),
    shown={"rivals.png": "ICE beside its rivals"},
)
