"""Replay a stored row with the reference ICE, which knows nothing of rows."""

import time
from dataclasses import replace
from functools import partial

import numpy as np

from rkice import plain
from rkice.core.compiled.arrays import Floats, Integers
from rkice.core.ice import Generation
from rkice.core.runs import AT_OPTIMUM, Run, Setup, Watch
from rkice.core.variant import MODELS


def uncovered(setup: Setup) -> str:
    """What the setup has that the reference ICE lacks; empty if nothing."""
    if setup.reading != "default":
        return f"the reading {setup.reading}"
    if setup.problem.name not in ("decomposable", "overlapping"):
        return f"the {setup.problem.name} problem"
    if setup.variant.model not in MODELS:
        return f"the model {setup.variant.model}"
    return "adaptive rescaling" if setup.variant.rescaling is None else ""


def replay(run: Run, watch: Watch | None = None) -> Run:
    """Like `rkice.core.runs.replay`. It runs no kernel."""
    started = time.thread_time()
    outcome = execute(run.setup, run.run, watch, run.stop_reason == AT_OPTIMUM)
    return replace(
        run,
        **outcome._asdict(),
        seed=run.setup.seed(run.run),
        solved=int(outcome.evaluations_to_optimum is not None),
        seconds=round(time.thread_time() - started, 6),
    )


def execute(
    setup: Setup, number: int, watch: Watch | None = None, stop_at_optimum: bool = False
) -> plain.Outcome:
    if lacking := uncovered(setup):
        raise ValueError(
            f"the reference ICE does not cover {lacking}: it has the paper's variants and "
            "problems, under the reading default"
        )
    settings = plain.Settings(
        problem=setup.problem.name,
        blocks=setup.problem.blocks,
        block_size=setup.problem.block_size,
        model=setup.variant.model,
        operations=setup.variant.operations,
        metric=setup.variant.metric,
        p_rescale=float(setup.variant.rate),
        n=setup.population,
        max_generations=setup.max_generations,
        stop_at_optimum=stop_at_optimum,
        **vars(setup.constants),
    )
    return plain.ice(settings, setup.seed(number), watch and partial(_show, watch, settings))


def _show(
    watch: Watch,
    settings: plain.Settings,
    number: int,
    evaluations: int,
    selection: Floats,
    fitness: Integers,
    factors: list[plain.Factor],
    labels: Integers,
) -> None:
    """Pass a generation on in the form that the fast code gives it."""
    factor_of = np.empty(len(labels), np.int64)
    for factor in factors:
        factor_of[list(factor)] = factor[0]
    costs = (settings.blocks * settings.block_size - fitness).astype(float)
    converged, rate = bool(costs.min() == costs.max()), settings.p_rescale
    watch(Generation(number, evaluations, selection.T, costs, labels, converged, factor_of, rate))
