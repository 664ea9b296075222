"""The `kit` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

from lindenform import tasks
from lindenform.cli import options
from lindenform.cli.output import settings_source, show

_FIT = "The clearance on each side of a rod or a servo. Print gauge.stl to find yours."
_EVALUATIONS = "How many gaits to try in a round, if it must be tuned again."


def kit(
    design: options.Design,
    out: options.Out = None,
    fit: Annotated[float, options.in_unit("mm", _FIT)] = 0.2,
    evaluations: Annotated[int, Option(help=_EVALUATIONS)] = 400,
    seed: Annotated[int, Option(help="One seed gives one result.")] = 0,
    video: Annotated[Path | None, Option(metavar="FILE", help="A video of the robot.")] = None,
    changes: options.Conditions = None,
    workers: options.Workers = None,
    no_media: options.NoMedia = False,
    as_json: options.Json = False,
) -> None:
    """Turn a creature into parts to print, a list to buy, and the code to run."""
    from lindenform.cli.progress import Meter

    with Meter(f"Making a kit of {design}"):
        result = tasks.kit(
            design,
            out,
            fit_mm=fit,
            evaluations=evaluations,
            seed=seed,
            video=video,
            media=not no_media,
            workers=workers,
            **options.walk_conditions(changes),
        )
    source = settings_source(design)
    if as_json:
        show(result.figures() | {"out": result.files["URDF"].parent}, as_json, source)
        return
    show(result.figures(), as_json)
    print(f"\nAs built, in simulation. {result.audit.verdict()}")
    print("No robot has been built from a kit yet: print the gauge and one joint first.\n")
    show(result.files, as_json)
