"""The `suite` command."""

from statistics import median
from typing import Annotated

from typer import Option

from lindenform import tasks
from lindenform.cli import options
from lindenform.cli.output import show

_BENCHMARK = "Make a set like 'bodies': of many kinematic trees, in four splits."


def suite(
    bodies: Annotated[int, Option(help="How many.")] = 100,
    out: options.Out = None,
    seed: options.Seed = None,
    population: options.Population = None,
    generations: options.Generations = None,
    changes: options.Changes = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    benchmark: Annotated[bool, Option("--benchmark", help=_BENCHMARK)] = False,
) -> None:
    """Evolve and audit bodies for reinforcement learning. Repeat the command to resume."""
    from lindenform.cli.progress import Meter, resumable
    from lindenform.experiments.runs import free_folder

    settings = options.settings(changes, seed=seed, population=population, generations=generations)
    bodies, folder = settings.pop("bodies", bodies), out or free_folder("suite")
    with resumable("bodies", folder), Meter(f"Evolving a suite in {folder}") as meter:
        made = tasks.suite(
            folder,
            bodies=bodies,
            workers=workers,
            scheduler=scheduler,
            progress=lambda done, total: meter.count("body", done, total),
            benchmark=settings.pop("benchmark", benchmark),
            **settings,
        )
    figures = {"bodies": len(made.bodies), "candidates": made.candidates}
    middle = median(row.get("audited_m") or 10 * row["audited_m_s"] for row in made.bodies)
    show(figures | {"median_audited_m": middle, "folder": made.folder}, as_json)
