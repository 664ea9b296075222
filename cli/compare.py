"""The `compare` command."""

from typing import Annotated

from typer import Option

from lindenform import tasks
from lindenform.cli import options
from lindenform.cli.output import show

_STEPS = (
    "Each run's steps of 1/30 s, or build commands: 3,000,000 on measured servos, else 300,000."
)
_SET = "Any setting, such as ppo.epochs=4 or control.corrections=true. Repeatable."


def compare(
    design: options.Design,
    steps: Annotated[int | None, Option(help=_STEPS)] = None,
    seeds: Annotated[int | None, Option(help="How many trainings; 3 by default.")] = None,
    terrain: options.Terrain = None,
    changes: Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help=_SET)] = None,
    out: options.Out = None,
    workers: options.Workers = None,
    no_media: options.NoMedia = False,
    as_json: options.Json = False,
) -> None:
    """Compare evolution with PPO and random baselines, on a creature or at building a table."""
    from lindenform.cli.progress import Meter

    flags = {"steps": steps, "seeds": seeds, "walk.terrain": terrain}
    settings = options.settings(changes, **flags)
    with Meter("Starting") as meter:

        def progress(done: int, total: int) -> None:
            meter.say(f"Training and scoring: {done} of {total} done" if done < total else "Saving")

        result = tasks.compare(
            design, out, workers=workers, media=not no_media, progress=progress, **settings
        )
    report = result.folder / "report.html"
    if as_json:
        show(result.figures() | {"report": report}, as_json)
        return
    header, rows = result.summary()
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, *rows):
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print("", *result.notes, f"Report: {report}", sep="\n")
