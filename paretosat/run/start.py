"""`solve`: from the user's arguments to a run."""

import os
from collections.abc import Callable, Iterable

from paretosat.backends.base import BaseSolver
from paretosat.errors import InputError, ModelError
from paretosat.model.model import Model
from paretosat.model.preference import Numbers, read_order, read_weights
from paretosat.result import Progress
from paretosat.results.checkpoint import Checkpoint
from paretosat.run.life_cycle import Run, report_progress
from paretosat.run.options import (
    available_cores,
    read_bounds,
    read_candidate_gap,
    read_gap,
    read_scheduler,
    read_tolerance,
)
from paretosat.search.options import Options


def solve(
    model: Model,
    *,
    algorithm: str = "auto",
    backend: str | type[BaseSolver] = "auto",
    time_limit: float | None = None,
    max_points: int | None = None,
    gap: float | None = None,
    candidate_gap: float | None = None,
    tolerance: float | None = None,
    weights: Numbers | None = None,
    order: str | Iterable[str] | None = None,
    all_solutions: bool = False,
    bound: str | Iterable[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    client: object = None,
    output: str | os.PathLike[str] | None = None,
    resume: bool = False,
    force: bool = False,
    progress: Callable[[Progress], object] | None = None,
) -> Run:
    """The front of the model as it stands now. Nothing is solved until the run is iterated.

    `time_limit` is wall time in seconds for the whole run. `bound` rules out bad values of an
    objective, as in "cost <= 250". `all_solutions` gives every solution at each point.
    `gap` ends the run once no missing point beats those given by more than that share of each
    objective's range. `candidate_gap` does so for the points and candidates together, which on a
    large model is far sooner. `weights` or `order` ask for the one best point instead of the front.
    The address of a Dask `scheduler`, or a `client` of one, solves on its workers.
    With continuous variables the front is right to `tolerance`, a share of each objective's range
    that is 1e-6 unless set, and with two objectives the run yields segments as well as points.

    `output` is a file for the result, in JSON Lines. With `resume` the run goes on from that file,
    and gives its points first; `force` overwrites it even if it is unfinished.
    `progress` is called about once a second with a `Progress`, on the thread that iterates.
    """
    if not isinstance(model, Model):
        raise InputError(f"solve takes a Model, not {type(model).__name__}; ps.load reads a file")
    if not model.objectives:
        raise ModelError("the model has no objective: call model.minimize or model.maximize")
    bounds = read_bounds(model, () if bound is None else bound)
    workers = available_cores() if workers is None else workers
    cluster = read_scheduler(scheduler, client)
    names = [objective.name for objective in model.objectives]
    options = Options(
        algorithm=algorithm,
        backend=backend,
        time_limit=time_limit,
        max_points=max_points,
        all_solutions=all_solutions,
        bounds=bounds,
        workers=workers,
        scheduler=cluster,
        gap=read_gap(gap),
        candidate_gap=read_candidate_gap(candidate_gap),
        tolerance=read_tolerance(tolerance),
        weights=() if weights is None else read_weights(weights, names),
        order=() if order is None else read_order(order, names),
    )
    if resume and (force or output is None):
        cause = "force would overwrite it" if force else "there is none"
        raise InputError(f"resume goes on from the output file, but {cause}")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of one argument, not {progress!r}")
    checkpoint = None if output is None else Checkpoint(output, resume=resume, force=force)
    run = Run(model.copy(), options, checkpoint)
    if progress is not None:
        report_progress(run, progress)
    return run
