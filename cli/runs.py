"""The `evolve` and `resume` commands."""

import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from lindenform import tasks
from lindenform.cli import options
from lindenform.cli.output import readable, show
from lindenform.core.errors import InputError, quote

if TYPE_CHECKING:
    from lindenform.evolve.run import Run


def evolve(
    task: options.TaskName,
    out: options.Out = None,
    seed: options.Seed = None,
    population: options.Population = None,
    generations: options.Generations = None,
    encoding: options.Encoding = None,
    preset: options.Preset = None,
    config: options.Config = None,
    changes: options.Changes = None,
    designs: options.From = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    no_media: options.NoMedia = False,
    as_json: options.Json = False,
    objectives: options.Objectives = None,
    plan: options.Plan = None,
    terrain: options.Terrains = None,
    goals: options.Goals = None,
    push: options.Push = None,
    learner: options.Learner = None,
) -> None:
    """Evolve a design, and write its exports and a report."""
    settings = options.settings(
        changes,
        seed=seed,
        population=population,
        generations=generations,
        encoding=encoding,
        preset=preset,
        plan=plan,
        objective=objectives or None,
        learner=learner,
        **options.challenges(terrain, goals, push, "walk."),
    )
    run = tasks.start_run(
        task,
        out,
        config=config,
        designs=designs or (),
        workers=workers,
        scheduler=scheduler,
        **settings,
    )
    with _resumable(run.folder), run:
        _finish(run, not no_media, as_json)


def resume(
    folder: Annotated[Path, Argument(metavar="DIR", help="The run's folder.")],
    generations: options.Generations = None,
    config: options.Config = None,
    changes: options.Changes = None,
    fitness: Annotated[
        list[str] | None,
        Option(metavar="N=VALUE", help="Set individual N's fitness for the next selection."),
    ] = None,
    copy: Annotated[
        list[int] | None, Option(metavar="N", help="Copy individual N over the worst.")
    ] = None,
    insert: Annotated[
        list[str] | None,
        Option(metavar="DESIGN|DIR", help="Insert a design, or another run's population."),
    ] = None,
    list_only: Annotated[
        bool, Option("--list", help="List, save and picture the individuals; do not evolve.")
    ] = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    no_media: options.NoMedia = False,
    as_json: options.Json = False,
    objectives: options.Objectives = None,
    undo: Annotated[
        bool, Option("--undo", help="Undo the last change or generations; do not evolve.")
    ] = False,
    redo: Annotated[bool, Option("--redo", help="Restore what was last undone.")] = False,
    learner: options.Learner = None,
) -> None:
    """Continue a run, optionally with changes. Changes are recorded."""
    from lindenform.experiments.runs import open_and_change
    from lindenform.experiments.steering import Steering
    from lindenform.tasks.user_objectives import objective_or_learner

    overrides = options.assignments(fitness, "--fitness")
    for index, value in overrides.items():
        if (
            not (index.isdecimal() and len(index) < 20 and type(value) in (int, float))
            or abs(value) > 1e300
        ):
            pair = quote(f"{index}={value}")
            raise InputError(f"--fitness takes two numbers, as in 3=0.9, not {pair}")
    given = options.settings(changes, generations=generations)
    objective = objective_or_learner(objectives or given.get("objective"), learner)
    given.pop("objective", None)
    steering = Steering(given, config, overrides, copy or (), insert or ())
    if undo or redo:
        if any(steering) or objective or list_only or (undo and redo):
            raise InputError(
                "give --undo or --redo alone, and any other change in the next command"
            )
        with tasks.open_run(folder, workers=1) as run:
            done = {"undone": run.undo()} if undo else {"redone": run.redo()}
            show(done | {"generation": run.generation}, as_json)
        return

    def change(run: "Run") -> None:
        steering.apply(run, to_evolve=not list_only)

    with (
        _resumable(folder),
        open_and_change(folder, workers, scheduler, objective, change) as run,
    ):
        if list_only:
            from lindenform.experiments.population import write_population

            write_population(run, not no_media)
            print(f"Their designs are in {run.folder / 'population'}", file=sys.stderr)
            show({str(at): member.fitness for at, member in enumerate(run.population)}, as_json)
        else:
            _finish(run, not no_media, as_json)


def _resume_command(folder: Path) -> str:
    return f"lindenform resume {shlex.quote(str(folder))}"


@contextmanager
def _resumable(folder: Path) -> Iterator[None]:
    """Say how to go on after a fault of the disk, the cluster or a user's objective."""
    from lindenform.evolve.folder import holds_run
    from lindenform.tasks.user_objectives import ObjectiveError

    try:
        yield
    except OSError as error:
        error.add_note(f"Then continue with: {_resume_command(folder)}")
        raise
    except ObjectiveError as error:
        if holds_run(folder):
            role = (
                "learner" if error.cause.startswith(("the learner", "a learner")) else "objective"
            )
            again = f"{_resume_command(folder)} --{role} FILE.py:NAME"
            error.add_note(f"The run is saved. Fix the {role}, then continue with: {again}")
        raise


def _finish(run: "Run", media: bool, as_json: bool) -> None:
    from lindenform.cli.progress import Meter

    def report(run: "Run") -> None:
        total = run.settings.generations
        meter.count("generation", run.generation, total, f"best {readable(run.best.fitness)}")
        if run.done:
            meter.say("Checking the best, and writing the champion's files")

    try:
        with Meter(f"Evolving a {run.task.noun or run.task.name} in {run.folder}") as meter:
            result = tasks.finish(run, media=media, progress=report)
    except KeyboardInterrupt:
        run.save()
        roles = {function.role for function in run.task.functions.values()} - {"descriptor"}
        again = _resume_command(run.folder) + "".join(f" --{role} FILE.py:NAME" for role in roles)
        print(f"\nSaved at generation {run.generation}. To continue: {again}", file=sys.stderr)
        raise Exit(130) from None
    names = ("generations", "evaluations", "best_fitness", "champion", "seconds")
    figures = {name: getattr(result, name) for name in names}
    if as_json:
        show(result.figures | figures, as_json)
        for note in result.notes:
            print(note, file=sys.stderr)
        return
    del figures["champion"]
    show(figures, as_json)
    print("", *result.notes, sep="\n", end="\n\n" if result.notes else "\n")
    show(result.files, as_json)
