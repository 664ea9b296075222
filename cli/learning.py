"""The `train` and `evaluate` commands."""

import shlex
import sys
from typing import Annotated

from typer import Argument, Exit, Option

from lindenform import tasks
from lindenform.cli import options
from lindenform.cli.output import show
from lindenform.core.errors import InputError, quote

_DESIGNS = "Designs, a folder of them, or a split such as bodies/train."
_POLICY = "A policy file, FILE.py:NAME, still, random, evolved or pretrained."
_STEPS = "Steps of 1/30 s in all, such as 4e6, which is the default."
_OPTION = "An option of Locomotion-v1, such as goal=point"


def train(
    designs: Annotated[list[str], Argument(metavar="DESIGNS", help=_DESIGNS)],
    steps: Annotated[float | None, Option(metavar="N", help=_STEPS)] = None,
    out: options.Out = None,
    seed: Annotated[int, Option(help="One seed gives one result.")] = 0,
    start: Annotated[
        str | None, Option("--from", metavar="POLICY", help="Go on from this, or pretrained.")
    ] = None,
    terrain: options.Terrain = None,
    push: options.Push = None,
    changes: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help=f"{_OPTION}; or ppo.width=96. Repeatable."),
    ] = None,
    workers: options.Workers = None,
    no_audit: Annotated[
        bool, Option("--no-audit", help="Skip one body's tests in PyBullet.")
    ] = False,
    no_media: options.NoMedia = False,
    as_json: options.Json = False,
) -> None:
    """Train a policy by PPO, for one body or for many."""
    from lindenform.cli.progress import Meter
    from lindenform.experiments.learning.training import DEFAULT_STEPS
    from lindenform.experiments.runs import free_folder

    if steps is not None and not steps.is_integer():
        raise InputError(f"--steps takes a whole number, not {steps}")
    total, folder = DEFAULT_STEPS if steps is None else int(steps), out or free_folder("train")
    settings = _options(changes, terrain=terrain, push=push)
    try:
        with Meter(f"Training in {folder}") as meter:
            result = tasks.train(
                designs[0] if len(designs) == 1 else designs,
                folder,
                steps=total,
                seed=seed,
                start=start,
                workers=workers,
                media=not no_media,
                audit=not no_audit,
                progress=lambda done, speed: meter.count("step", done, total, f"{speed:.2f} m/s"),
                **settings,
            )
    except KeyboardInterrupt:
        if (folder / "policy.json").exists():
            again = f"--from {shlex.quote(str(folder))}"
            print(f"\nA recent policy is saved. To go on, train {again}", file=sys.stderr)
        raise Exit(130) from None
    show(result.figures | {"policy": result.policy, "report": result.report}, as_json)


def evaluate(
    policy: Annotated[str, Argument(metavar="POLICY", help=_POLICY)],
    designs: Annotated[
        list[str] | None,
        Option("--designs", metavar="DESIGNS", help=f"{_DESIGNS} By default bodies/validation."),
    ] = None,
    episodes: Annotated[int, Option(help="On each body. The protocol has 8.")] = 8,
    changes: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help=f"{_OPTION} or observation=limbs. Repeatable."),
    ] = None,
    workers: options.Workers = None,
    as_json: options.Json = False,
) -> None:
    """Score a policy in PyBullet: 0 is standing still, and 1 each body's evolved controller."""
    from lindenform.cli.progress import Meter

    designs, settings = designs or ["bodies/validation"], _options(changes)
    with Meter(f"Evaluating {policy}") as meter:
        result = tasks.evaluate(
            policy,
            designs[0] if len(designs) == 1 else designs,
            episodes=episodes,
            workers=workers,
            progress=lambda done, total: meter.count("body", done, total),
            **settings,
        )
    show({key: v for key, v in result.figures().items() if as_json or key != "scores"}, as_json)


def _options(changes: list[str] | None, **flags: object) -> dict:
    chosen = options.settings(changes, **flags)
    for key in chosen.keys() & {"steps", "seed", "start", "audit", "episodes", "policy"}:
        raise InputError(f"{quote(key)} is not a setting; see --help for its flag")
    return chosen
