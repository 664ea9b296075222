"""The commands that take one design: `build`, `walk` and `audit`; and `designs`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Option

from lindenform import tasks
from lindenform.cli import options
from lindenform.cli.output import settings_source, show
from lindenform.core.notes import note

SelfCollision = Annotated[bool, Option("--self-collision", help="Let links collide.")]
Policy = Annotated[
    Path | None, Option(metavar="FILE", help="A learned controller, in place of its own gait.")
]
_RATE = "Step rate; 240 by default, or 150 for ideal motors."
_MOTORS = "For MJCF: servo, or torque for Gymnasium's Ant-v5."


def build(
    design: options.Design,
    export: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Save it, by extension. Repeatable.")
    ] = None,
    size: Annotated[int | None, Option(help="For a family: the size to build.")] = None,
    steps: Annotated[int | None, Option(help="For a surface: the steps of growth.")] = None,
    voxel_size: Annotated[float | None, options.in_unit("m", "A voxel's side.")] = None,
    config: options.Config = None,
    as_json: options.Json = False,
    motors: Annotated[str | None, Option(help=_MOTORS)] = None,
) -> None:
    """Build a design, report its measurements, and export it."""
    body = tasks.build(
        design, size=size, steps=steps, voxel_size=voxel_size, config=config, motors=motors
    )
    for path in export or ():
        body.check_format(path)
    for option, suffix in () if export else body.export_options.items():
        note(f"{option} has no effect without --export FILE{suffix}")
    for path in export or ():
        body.export(path)
    for warning in () if as_json else body.figures.pop("warnings"):
        print(f"warning: {warning}", file=sys.stderr)
    show(body.figures, as_json, settings_source(design))


def walk(
    design: options.Design,
    seconds: Annotated[
        float | None, options.in_unit("s", "The scored time; 10 by default.")
    ] = None,
    seed: Annotated[int, Option(help="Decides the noise, ground and pushes.")] = 0,
    noise: Annotated[float | None, options.in_unit("rad", "Joint noise; 0.03 by default.")] = None,
    rate: Annotated[int | None, Option(metavar="HZ", help=_RATE)] = None,
    terrain: options.Terrains = None,
    self_collision: SelfCollision = False,
    video: Annotated[Path | None, Option(metavar="FILE", help="Video: .mp4, .gif, .glb.")] = None,
    as_json: options.Json = False,
    objective: options.Objective = None,
    trace: Annotated[Path | None, Option(metavar="FILE", help="Save it: .npz or .csv.")] = None,
    changes: options.Conditions = None,
    policy: Policy = None,
    goals: options.Goals = None,
    push: options.Push = None,
) -> None:
    """Simulate one trial of a creature, and optionally render a video."""
    flags = {"seconds": seconds, "noise_rad": noise, "rate_hz": rate}
    flags |= options.challenges(terrain, goals, push)
    conditions = options.walk_conditions(changes, **flags, self_collision=self_collision or None)
    result = tasks.walk(
        design,
        seed=seed,
        video=video,
        objective=objective,
        trace=trace or False,
        policy=policy,
        **conditions,
    )
    figures = result.figures()
    if not as_json:
        from lindenform.tasks.walker.wording import trial_words

        figures["conditions"] = trial_words(result.conditions)
    show(figures, as_json, settings_source(design))


def audit(
    design: options.Design,
    engine: Annotated[str, Option(help="pybullet or mujoco.")] = "pybullet",
    terrain: options.Terrains = None,
    self_collision: SelfCollision = False,
    as_json: options.Json = False,
    objective: options.Objective = None,
    changes: options.Conditions = None,
    policy: Policy = None,
    goals: options.Goals = None,
    push: options.Push = None,
) -> None:
    """Check that a creature's gait does not exploit the simulator."""
    conditions = options.walk_conditions(
        changes, **options.challenges(terrain, goals, push), self_collision=self_collision or None
    )
    result = tasks.audit(design, engine=engine, objective=objective, policy=policy, **conditions)
    source = settings_source(design)
    if as_json:
        checks = [check._asdict() for check in result.checks]
        show(vars(result) | result.figures() | {"checks": checks}, as_json, source)
        return
    marks = {True: "ok", False: "FAILED"}
    show(
        {c.description: f"{result.reading(c):>12}  {marks[c.passed]}" for c in result.checks}, False
    )
    if result.sweep:
        print("\nPerturbation tests:")
        show({flaw: f"{result.worded(score):>12}" for flaw, score in result.sweep.items()}, False)
    print(f"\n{result.verdict()}")


def designs(as_json: options.Json = False) -> None:
    """List the built-in designs."""
    from lindenform.grammar.design import shipped_designs

    show({name: tasks.load_design(path).kind for name, path in shipped_designs().items()}, as_json)
