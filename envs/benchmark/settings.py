"""The options of `Locomotion-v1`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal, NamedTuple

from lindenform.core.errors import InputError
from lindenform.core.settings import given
from lindenform.envs.base import split_options
from lindenform.envs.benchmark.bodies import Body, load_body
from lindenform.envs.locomotion.body_sets import Designs, listed
from lindenform.envs.locomotion.settings import LocomotionSettings
from lindenform.grammar.design import DesignLike, load_design
from lindenform.sim.engines.stepped import engine_named
from lindenform.sim.locomotion.run_conditions import run_conditions
from lindenform.sim.locomotion.settings import WalkSettings, with_terrain_file

DEFAULT_DESIGN, EPISODE_STEPS = "scuttler", 300
# With fewer iterations, PyBullet's torques chatter.
WORLD = WalkSettings(seconds=600, rate_hz=120, solver_iterations=20, spin_guard="relative")
# A run's folder brings its world, but not these.
_OF_THE_TRIAL = ("seconds", "rate_hz", "solver_iterations")
# The options that say what a policy sees and does, and leave the task as it is.
INTERFACE = ("observation", "control", "height_scan", "max_joints")
_INSTEAD = {
    "goals": "goal='point'",
    "random_goals": "goal='point'",
    "speed": "goal='velocity'",
    "more_terrains": "one terrain",
}


@dataclass(frozen=True)
class BenchmarkSettings(LocomotionSettings):
    """The options of `Locomotion-v1`: those of `Locomotion-v0`, with a third engine.

    Attributes:
        observation: One `flat` vector, or a `Dict` with a row for each of the `limbs`.
    """

    engine: Literal["pybullet", "mujoco", "batch"] = "pybullet"  # type: ignore[assignment]
    observation: Literal["flat", "limbs"] = "flat"

    @property
    def describes_limbs(self) -> bool:
        """Whether a joint's row goes on with its limb's place and build."""
        return self.observation == "limbs" or bool(self.max_joints)


class Setup(NamedTuple):
    """An environment's checked options.

    Attributes:
        bodies: Its bodies.
        rules: Its own options.
        walk: The world.
        width: The number of joints in its spaces.
    """

    bodies: list[Body]
    rules: BenchmarkSettings
    walk: WalkSettings
    width: int

    @property
    def options(self) -> dict[str, Any]:
        """The keywords, apart from the bodies, that make another such environment."""
        return asdict(self.rules) | asdict(self.walk)

    def fitting(self, body: Body) -> Body:
        """A body, if the spaces can hold it."""
        if body.joints > self.width or (body.joints < self.width and not self.rules.max_joints):
            cause = f"{body.name} has {body.joints} joints, and the spaces are for {self.width}"
            raise InputError(f"{cause}; set max_joints to {max(body.joints, self.width)} or more")
        return body


def interface_for(policy: Any, joints: int) -> dict[str, Any]:
    """The `INTERFACE` options of a saved policy, for a body. One that does not fit is refused."""
    options = {key: policy.options[key] for key in INTERFACE if key in policy.options}
    if options.get("observation") == "limbs":
        return options | {"max_joints": 0}
    outputs = len(policy.layers[-1][1])
    if joints > outputs or (joints < outputs and not options.get("max_joints")):
        cause = f"it drives {outputs} joints, and this has {joints}"
        raise InputError(f"this policy is for another body: {cause}")
    return options


def set_up(
    design: DesignLike | None, designs: Designs | None, options: Mapping[str, Any], engine: str
) -> Setup:
    """Check the keywords of `gymnasium.make`. The engine is the default one."""
    if design is not None and designs is not None:
        raise InputError("give design for one body or designs for many, and not both")
    options = with_terrain_file(given(options))
    for name in options.keys() & _INSTEAD:
        if (options[name] or 0) != (getattr(WORLD, name) or 0):
            raise InputError(f"Locomotion-v1 has no option {name}; use {_INSTEAD[name]}")
    if designs is None:
        design = load_design(DEFAULT_DESIGN if design is None else design, "creature")
        own = {key: getattr(WORLD, key) for key in (*_OF_THE_TRIAL, *_INSTEAD)}
        options = run_conditions(design.run, own | options, WORLD)
    rules, walk = split_options({"engine": engine} | options, BenchmarkSettings(), WORLD)
    if rules.engine != "batch":
        engine_named(rules.engine)
    elif walk.self_collision:
        raise InputError("links cannot collide in the batch engine; use the engine pybullet")
    if designs is None:
        bodies = [load_body(design or DEFAULT_DESIGN)]
    else:
        found, most = listed(designs)
        bodies = [*map(load_body, found)]
        most = max(most, *(body.joints for body in bodies))
        rules = replace(rules, max_joints=rules.max_joints or most)
    setup = Setup(bodies, rules, walk, rules.max_joints or bodies[0].joints)
    for body in bodies:
        setup.fitting(body)
    return setup
