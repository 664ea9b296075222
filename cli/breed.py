"""The `breed` command."""

import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from lindenform import tasks
from lindenform.cli import options
from lindenform.cli.output import show
from lindenform.core.errors import InputError, unknown
from lindenform.experiments.breeding import BRED_TASKS

if TYPE_CHECKING:
    from lindenform.evolve.run import Run


def breed(
    what: Annotated[
        str,
        Argument(metavar="TASK|DIR", help="solid or lattice, or the folder of a run to continue."),
    ],
    out: options.Out = None,
    seed: options.Seed = None,
    config: options.Config = None,
    changes: options.Changes = None,
    designs: options.From = None,
    bank: Annotated[
        Path | None,
        Option(
            metavar="FILE.toml",
            help="The gene bank; by default gene-bank.toml. A new run starts with its forms.",
        ),
    ] = None,
    orders: Annotated[
        list[str] | None,
        Option("--do", metavar="COMMAND", help="Run this, such as '3 7', with no prompt."),
    ] = None,
    no_media: options.NoMedia = False,
    as_json: options.Json = False,
) -> None:
    """Breed solids or lattices interactively, choosing parents from a numbered sheet."""
    from lindenform.experiments.breeding.breeder import Breeder
    from lindenform.experiments.breeding.orders import HELP, run_command
    from lindenform.experiments.breeding.rehearsal import rehearse
    from lindenform.tasks.gene_bank import GeneBank

    flags = {"out": out, "config": config, "designs": designs}
    settings = options.settings(changes, seed=seed) | {k: v for k, v in flags.items() if v}
    store = GeneBank(bank or "gene-bank.toml")
    if orders and what.lower() in BRED_TASKS:
        # A new run is tried elsewhere first, so that a bad order leaves no folder behind.
        with (
            TemporaryDirectory() as scratch,
            _open_or_start_run(what, settings | {"out": scratch}, bank) as run,
        ):
            rehearse(orders, run, store)
    with _open_or_start_run(what, settings, bank) as run:
        if len(orders or ()) > 1 and what.lower() not in BRED_TASKS:
            rehearse(orders or (), run, store)
        breeder = Breeder(run)
        drawn: list[int] = []

        def draw() -> None:
            if (ids := [form.id for form in breeder.forms]) != drawn:
                drawn[:] = ids
                where = "" if no_media else f", in {breeder.sheet()}"
                _say(f"Generation {run.generation}: forms 1 to {len(ids)}{where}")

        def carry_out(line: str) -> bool:
            return run_command(line, breeder, store, _say, not no_media)

        try:
            if orders:
                all(map(carry_out, orders))
            else:
                _say(HELP)
                _prompt_loop(draw, carry_out)
        finally:
            _say(f"To continue: lindenform breed {shlex.quote(str(run.folder))}")
        draw()
        if as_json:
            forms = [
                {"number": n, "id": form.id, "parents": form.parents, "design": form.design.text}
                for n, form in enumerate(breeder.forms, 1)
            ]
            sheet = None if no_media else run.folder / "sheet.png"
            figures = {"folder": run.folder, "generation": run.generation, "sheet": sheet}
            show(figures | {"forms": forms}, as_json)


def _open_or_start_run(what: str, settings: dict[str, Any], bank: Path | None) -> "Run":
    from lindenform.tasks.gene_bank import GeneBank

    if (task := what.lower()) not in BRED_TASKS:
        if not Path(what).is_dir():
            raise InputError(
                f"there is no such folder, and it is an {unknown('task', what, BRED_TASKS)}"
            )
        if settings:
            raise InputError(f"{', '.join(settings)}: only for a new run; use resume to change one")
        return tasks.open_run(what, workers=1)
    if bank and (forms := GeneBank(bank).designs(task)):
        if task == "solid":
            settings["genome.bank"] = bank
        else:
            settings["designs"] = [*settings.get("designs", ()), *forms.values()]
    return tasks.start_run(task, workers=1, **{"preset": "choice", **settings})


def _prompt_loop(draw: Callable[[], None], carry_out: Callable[[str], bool]) -> None:
    """Read commands until the input ends. On a terminal, print errors and carry on."""
    while True:
        draw()
        print("> ", end="", file=sys.stderr, flush=True)
        line = sys.stdin.readline()
        try:
            if not line or (line.strip() and not carry_out(line.lstrip("\ufeff"))):
                return
        except (InputError, OSError) as error:
            if not sys.stdin.isatty():
                raise
            _say(f"error: {error}")


def _say(text: str) -> None:
    print(text, file=sys.stderr)
