"""The `lindenform` command."""

import io
import sys
from typing import Annotated

from typer import Exit, Option, Typer

from lindenform.cli import (
    breed,
    compare,
    designs,
    kit,
    learning,
    runs,
    stress,
    studio,
    study,
    suite,
    tune,
)
from lindenform.core.errors import InputError, explain_os_error

app = Typer(
    help="Evolve small programs that grow bodies, and test the bodies in physics.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"lindenform {version('lindenform')}")
        raise Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


app.command()(runs.evolve)
app.command()(runs.resume)
app.command()(breed.breed)
app.command()(study.study)
app.command()(designs.build)
app.command()(designs.walk)
app.command()(designs.audit)
app.command()(tune.tune)
app.command()(kit.kit)
app.command()(stress.stress)
app.command()(learning.train)
app.command()(learning.evaluate)
app.command()(compare.compare)
app.command()(suite.suite)
app.command()(studio.studio)
app.command()(designs.designs)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input and unusable files exit with 2 and a short message."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="lindenform")
    except (InputError, OSError) as error:
        message = explain_os_error(error) if isinstance(error, OSError) else str(error)
        print(f"error: {message}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
