"""The arguments and flags that several commands share."""

import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from lindenform.core.config_file import as_toml
from lindenform.core.errors import InputError, quote
from lindenform.core.files import plain_symbols
from lindenform.core.settings import given
from lindenform.tasks.registry import TASKS

# The API takes these beside the settings.
_ARGUMENTS = {"task", "design", "designs", "out", "config", "workers", "scheduler"}
_ARGUMENTS |= {"media", "progress", "encodings", "vary"}

Design = Annotated[
    str,
    Argument(
        metavar="DESIGN",
        help="A design file, a built-in design, or a run's folder, whose settings then apply.",
    ),
]
TaskName = Annotated[str, Argument(metavar="TASK", help=f"One of {', '.join(TASKS)}.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Out = Annotated[
    Path | None, Option(metavar="DIR", help="The folder; by default a new one in runs/.")
]
Seed = Annotated[int | None, Option(help="One seed gives one result.")]
Population = Annotated[int | None, Option(help="Individuals in each generation.")]
Generations = Annotated[int | None, Option(help="The total number of generations.")]
Workers = Annotated[int | None, Option(help="Processes to use; by default one a core.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
Encoding = Annotated[str | None, Option(help="full, rules, blocks or direct.")]
Config = Annotated[Path | None, Option(metavar="FILE.toml", help="A file of settings.")]
Preset = Annotated[str | None, Option(help="Named settings, such as 'paper'.")]
Changes = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="Any setting, such as genome.rules=10. Repeatable."),
]
From = Annotated[
    list[str] | None,
    Option("--from", metavar="DESIGN", help="Put a design in the first generation. Repeatable."),
]
NoMedia = Annotated[bool, Option("--no-media", help="Skip videos and pictures.")]
Plan = Annotated[str | None, Option(help="A walker's body plan, by name or as a plan file.")]
_OBJECTIVES = "forward, distance, efficient, turn, jump, carry, navigate, or FILE.py:NAME."
Objective = Annotated[str | None, Option(help=_OBJECTIVES)]
Objectives = Annotated[
    list[str] | None, Option("--objective", help=f"{_OBJECTIVES} Repeat it for a Pareto front.")
]
Conditions = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help="A condition, such as friction=0.5. Repeatable."),
]
_TERRAINS = "flat, slope, steps, rough, course, or a height map's file."
Terrain = Annotated[str | None, Option(help=_TERRAINS)]
Terrains = Annotated[
    list[str] | None, Option("--terrain", help=f"{_TERRAINS} Repeat it to score the worst.")
]
Goals = Annotated[
    list[str] | None, Option("--goal", metavar="X,Y", help="A waypoint, in metres. Repeatable.")
]
Push = Annotated[float | None, Option(metavar="N_S", help="A sideways impulse every 3 s.")]
Learner = Annotated[
    str | None, Option(metavar="FILE.py:NAME", help="Train and score each walker's controller.")
]


def assignments(pairs: list[str] | None, flag: str = "--set") -> dict[str, Any]:
    """Read KEY=VALUE pairs. A value is TOML, or else plain text."""
    values = {}
    for pair in pairs or ():
        key, equals, text = pair.partition("=")
        if not equals:
            raise InputError(f"{flag} takes a pair with '=' between, not {quote(pair)}")
        values[key.strip()] = _value(text)
    return values


def _value(text: str) -> Any:
    for spelling in (text, as_toml(plain_symbols(text))):
        with suppress(ValueError, RecursionError):
            return tomllib.loads(f"value = {spelling}")["value"]
    return text


def in_unit(unit: str, help: str) -> Any:
    """An option that takes a number in this unit, or a quantity with its own, such as `5mm`."""

    def parse(text: str) -> float:
        from lindenform.core.units import quantity

        try:
            return float(text)
        except ValueError:
            try:
                return quantity(text, unit)
            except InputError as error:
                raise BadParameter(error.cause) from None

    return Option(metavar=unit.upper(), parser=parse, help=help)


def levels(pairs: list[str] | None) -> dict[str, list[Any]]:
    """Read KEY=A,B,C pairs. A comma within brackets or quotes belongs to one value."""
    found = {}
    for pair in pairs or ():
        key, equals, text = pair.partition("=")
        if not equals or key.strip() in _ARGUMENTS:
            raise InputError(
                f"--vary takes a setting and its values, as in elites=1,2; not {quote(pair)}"
            )
        listed = _value(f"[{text}]")
        found[key.strip()] = (
            listed if isinstance(listed, list) else [_value(w.strip()) for w in text.split(",")]
        )
    return found


def challenges(
    terrains: list[str] | None, goals: list[str] | None, push: float | None, prefix: str = ""
) -> dict[str, Any]:
    """The settings that `--terrain`, `--goal` and `--push` give, with a prefix to their keys."""
    one = terrains[0] if terrains and len(terrains) == 1 else terrains
    flags = {"terrain": one or None, "goals": [*map(_goal, goals or ())] or None, "push": push}
    return {prefix + key: value for key, value in given(flags).items()}


def _goal(text: str) -> list[float]:
    from lindenform.core.units import quantity

    with suppress(InputError):
        if len(parts := plain_symbols(text).strip("()[] ").split(",")) == 2:
            return [quantity(part, "m") for part in parts]
    raise InputError(f"--goal takes x and y in metres, as in 2,-1.5; not {quote(text)}")


def walk_conditions(changes: list[str] | None, **flags: Any) -> dict[str, Any]:
    """The conditions of a trial, from `--set` with or without `walk.`, and from flags."""
    chosen = {key.removeprefix("walk."): value for key, value in assignments(changes).items()}
    for key in chosen.keys() & {
        *_ARGUMENTS,
        "seed",
        "video",
        "trace",
        "engine",
        "evaluations",
        "objective",
        "policy",
    }:
        raise InputError(f"{quote(key)} is not a condition; see --help for its flag")
    return chosen | given(flags)


def settings(changes: list[str] | None, **flags: Any) -> dict[str, Any]:
    """The settings that a command line gives, as keyword arguments for the API."""
    flags["body.plan"] = flags.pop("plan", None)
    chosen = assignments(changes) | given(flags)
    for key in chosen.keys() & _ARGUMENTS:
        raise InputError(f"{quote(key)} is not a setting; see --help for its flag")
    return chosen
