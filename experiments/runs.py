"""Starting, opening and repeating runs."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from lindenform.core.errors import InputError
from lindenform.core.folders import check_owner
from lindenform.core.inputs import store_file
from lindenform.core.ledger import is_users
from lindenform.core.notes import holding_notes, note
from lindenform.core.run_config import CONFIG
from lindenform.core.settings import as_table, configure
from lindenform.evolve.checkpoint import Checkpoint
from lindenform.evolve.folder import (
    RunFolder,
    config_is_edited,
    files_under,
    holds_run,
    load_checkpoint,
)
from lindenform.evolve.islands import new_search
from lindenform.evolve.run import Run
from lindenform.evolve.workers import Workers
from lindenform.grammar.design import Design, DesignLike, is_design_text, load_design
from lindenform.tasks.configuring import (
    Config,
    new_task,
    require_functions,
    resolve,
    with_objective_labels,
)
from lindenform.tasks.registry import TASKS, task_named
from lindenform.tasks.task import Task
from lindenform.tasks.user_objectives import Descriptors, Learner, Objectives, objective_or_learner

# A new run does not start among files of these names. Any other that is in its way is kept aside.
_SUFFIXES = ("lsys", "csg", "hemls", "stl", "obj", "glb", "3mf", "urdf", "gait.json", "png", "mp4")
_RESULTS = ("report.html", "lineage.csv", *(f"champion.{suffix}" for suffix in _SUFFIXES))


def start_run(
    task: str,
    out: str | Path | None = None,
    *,
    config: Config = None,
    designs: Iterable[DesignLike] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Run:
    """Make a new run, to step by hand.

    Args:
        task: `walker`, `table`, `furniture`, `family`, `solid`, `lattice` or `surface`.
        out: Its folder, which must hold no run. By default a new one under `runs/`.
        config: A TOML file of settings.
        designs: Designs to put in the first generation.
        workers: How many processes score genomes; by default one a core.
        scheduler: The address of a Dask scheduler to use instead.
        **settings: These override the file, nested as in it: `seed=1, genome={"rules": 10}`.
            For a walker or a table, `objective` may be a function, or a list of objectives.
            For a walker, `descriptors` is a list of `(function, low, high, bins)`, and a `learner`
            takes a design's path and a seed, and gives a score, or a score and a policy.
    """
    kind = task_named(task)
    founders = [load_design(design, TASKS[kind.name][0]) for design in designs]
    problem = new_task(kind, founders, config, settings)
    # The run was suited to the first design, so any setting that still changes it was asked for.
    texts = [problem.admit(design, strict=at > 0) for at, design in enumerate(founders)]
    return _start(
        problem, texts, Path(out) if out else free_folder(problem.name), workers, scheduler
    )


def open_run(
    folder: str | Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    objective: Objectives | None = None,
    descriptors: Descriptors | None = None,
    learner: Learner | None = None,
) -> Run:
    """Open a saved run. If its `config.toml` was edited, that is applied as an intervention.

    This runs none of a user's code. A run that is scored by a function can be read as it is, and
    goes on only if that is given again as `objective`. Another objective is an intervention.
    The same holds for a zoo's own `descriptors`, and for a `learner`.
    """
    objective = objective_or_learner(objective, learner)
    return open_and_change(
        Path(folder), workers, scheduler, objective, lambda run: None, descriptors
    )


def open_and_change(
    path: Path,
    workers: int | None,
    scheduler: str | None,
    objective: Objectives | None,
    change: Callable[[Run], object],
    descriptors: Descriptors | None = None,
) -> Run:
    """Like `open_run`, with further changes. If one is refused, none at all is made."""
    changes, functions = with_objective_labels({"objective": objective, "descriptors": descriptors})
    if not holds_run(path):
        raise InputError("this folder holds no run; start one with 'lindenform evolve'", path)

    edited: Path | None = None

    def load(locked: RunFolder) -> tuple[Task, Checkpoint]:
        nonlocal edited
        checkpoint = load_checkpoint(path, mend=True)
        problem = _problem(checkpoint, checkpoint.settings, path)
        problem.use_functions(functions)
        edited = path / CONFIG if config_is_edited(path, checkpoint) else None
        return problem, checkpoint

    with ExitStack() as stack:
        run = _assemble(path, load, workers, scheduler)
        stack.callback(run.release)
        with run.changing("the changes made on resuming"):
            if edited or objective or descriptors:
                settings = resolve(type(run.task), run.settings, edited, changes)
                try:
                    run.configure(as_table(settings))
                except InputError as error:
                    source = error.source or (None if objective or descriptors else edited)
                    raise type(error)(error.cause, source, error.line) from None
            change(run)
            keep_functions(path, run.task)
        stack.pop_all()
    return run


def repeat_run(
    folder: str | Path,
    out: str | Path,
    *,
    workers: int | None = None,
    objective: Objectives | None = None,
    descriptors: Descriptors | None = None,
    learner: Learner | None = None,
) -> Run:
    """Do a saved run again in a new folder, from its first settings and its interventions.

    A run that is scored by a function needs that again as `objective`, and likewise `descriptors`
    and a `learner`.
    """
    path = Path(folder)
    saved = load_checkpoint(path)
    problem = _problem(saved, saved.origin, path)
    given = {"objective": objective, "descriptors": descriptors, "learner": learner}
    problem.use_functions(with_objective_labels(given)[1])
    require_functions(problem)
    with ExitStack() as stack:
        run = stack.enter_context(_start(problem, saved.founders, Path(out), workers, None))
        run.replay(saved, path)
        stack.pop_all()
    return run


def saved_designs(folder: str | Path) -> list[str]:
    """The text of each member of a saved run's population, best first, for `Run.insert`."""
    members = load_checkpoint(Path(folder)).state["population"]
    return [member["genome"] for member in sorted(members, key=lambda m: -m["fitness"])]


def free_folder(stem: str) -> Path:
    """The first of `runs/stem-1`, `runs/stem-2`, ... that does not exist."""
    return next(path for n in count(1) if not (path := Path("runs", f"{stem}-{n}")).exists())


def keep_functions(folder: Path, task: Task) -> None:
    """Copy the files of a task's `FILE.py:NAME` objectives into a folder, as a record only."""
    for function in task.functions.values():
        for path in function.sources:
            store_file(folder, path)


def _problem(saved: Checkpoint, settings: dict[str, Any], folder: Path) -> Task:
    kind = task_named(saved.task)
    return kind(files_under(configure(kind.defaults_of(saved.first_format), settings), folder))


def _start(
    problem: Task, founders: list[str], path: Path, workers: int | None, scheduler: str | None
) -> Run:
    def create(locked: RunFolder) -> tuple[Task, Checkpoint]:
        if holds_run(path):
            advice = "continue it with 'lindenform resume', or choose another --out"
            raise InputError(f"this folder already holds a run; {advice}", path)
        stored = locked.store_files(problem.settings)
        keep_functions(path, problem)
        problem.settings = files_under(stored, path)
        blank = Checkpoint(problem.name, as_table(stored), as_table(stored))
        return problem, replace(blank, founders=founders)

    new_search(problem, Workers(1))  # It may refuse, and then no folder is left.
    check_owner(path, "evolve")
    own = [name for name in _RESULTS if is_users(path / name)]
    if own and not holds_run(path):
        cause = f"this folder has a {own[0]} of your own, and a run writes files of such names"
        raise InputError(f"{cause}; move it, or choose another --out", path)
    return _assemble(path, create, workers, scheduler, save=True)


def _assemble(
    path: Path,
    prepare: Callable[[RunFolder], tuple[Task, Checkpoint]],
    workers: int | None,
    scheduler: str | None,
    save: bool = False,
) -> Run:
    """Take the workers and the folder, and give both back if no run comes of it."""
    with ExitStack() as stack:
        pool = stack.enter_context(Workers(workers, scheduler))
        folder = RunFolder(path)
        stack.callback(folder.close)
        run = Run(*prepare(folder), folder, pool)
        if save:
            run.save()
        stack.pop_all()
    return run


def designs_at(source: str | Path, task: Task) -> list[str]:
    """The population of a saved run, or one design, checked to be of use to a task."""
    if not is_design_text(source) and holds_run(Path(source)):
        with holding_notes() as notes:
            texts = [task.admit(Design(text, Path(source))) for text in saved_designs(source)]
        for text in notes[:1]:
            note(text)
        return texts
    return [task.admit(load_design(source, TASKS[task.name][0]))]
