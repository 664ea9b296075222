"""The environment itself."""

import math
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from gymnasium.utils import EzPickle
from numpy.typing import NDArray

from lindenform.core.errors import InputError
from lindenform.core.settings import configure, given
from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.envs.base import LOCOMOTION, Info, split_options
from lindenform.envs.locomotion.body_sets import Designs, NamedBody, load_bodies, load_body
from lindenform.envs.locomotion.goals import checked_target, new_goal
from lindenform.envs.locomotion.randomizing import randomized
from lindenform.envs.locomotion.senses import LocomotionSenses, observation_size
from lindenform.envs.locomotion.settings import TRAINING_WALK, LocomotionSettings
from lindenform.envs.trial_env import TrialEnv
from lindenform.grammar.design import DesignLike, load_design
from lindenform.sim.engines.legacy.registry import QUICK_ENGINES, require_engine
from lindenform.sim.locomotion.legacy.trial import Efforts, Trial
from lindenform.sim.locomotion.run_conditions import run_conditions
from lindenform.sim.locomotion.settings import with_terrain_file

DEFAULT_DESIGN = "quadruped"
_OF_THE_TRIAL = ("seconds", "rate_hz", "solver_iterations")
# `reset` gives these too, since recorders such as Minari's need the same keys every time.
_OF_A_STEP = (
    "x_velocity",
    "y_velocity",
    *(f"reward_{term}" for term in ("forward", "survive", "ctrl", "contact")),
)


class LocomotionEnv(TrialEnv, EzPickle):
    """Drive a legged body to a goal, with the conventions of Gymnasium's MuJoCo tasks.

    A step is 1/30 s. An action has a number from -1 to 1 for each joint: a target across its
    range, or a share of the stall torque. Either way the servo's limits hold.

    | Observation | Size |
    |---|---|
    | In the base's frame: up, its velocity, its spin, and the goal's vector | 4 × 3 |
    | The height of the centre of mass; 1 if the base presses on the ground | 2 |
    | For each joint: its position, speed, last action, and 1 if its link presses | 4 |
    | ... and, when the spaces are padded, the description of that limb | 17 |
    | With `height_scan`: the ground's height less that of the centre of mass | 7 × 5 |

    The reward is the sum of `reward_forward`, `reward_survive`, `reward_ctrl` and
    `reward_contact`, which are in `info`. `reset` takes the options `design`, `terrain` and
    `target`, for that episode only.

    Args:
        design: One body: a path, the name of a shipped design, or a genome.
        designs: Or many, of which each reset draws one: a list, a folder, `suite/train` or
            `suite/test`.
        render_mode: `rgb_array`, or None.
        **options: Those of `LocomotionSettings` and of `WalkSettings`.

    Attributes:
        bodies: The names of the bodies.
    """

    id = LOCOMOTION
    reset_options = ("design", "terrain", "target")

    def __init__(
        self,
        design: DesignLike | None = None,
        designs: Designs | None = None,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        EzPickle.__init__(self, design, designs, render_mode, **options)
        options = with_terrain_file(options)
        if design is not None:
            # A run's folder brings its world, but not the length or the fineness of its trials.
            own = {key: getattr(TRAINING_WALK, key) for key in _OF_THE_TRIAL}
            design = load_design(design, "creature")
            options = run_conditions(design.run, own | given(options), TRAINING_WALK)
        rules, self.walk = split_options(options, LocomotionSettings(), TRAINING_WALK)
        require_engine(rules.engine)
        if designs is None:
            self._bodies = [load_body(DEFAULT_DESIGN if design is None else design)]
        elif design is None:
            self._bodies, most = load_bodies(designs)
            rules = replace(rules, max_joints=rules.max_joints or most)
        else:
            raise InputError("give design for one body or designs for many, and not both")
        self.settings, self.bodies = rules, [body.name for body in self._bodies]
        self._width = rules.max_joints or len(self._bodies[0].creature.joints)
        for body in self._bodies:
            self._check_fits(body)
        actions = spaces.Box(-1.0, 1.0, (self._width,))
        super().__init__(actions, observation_size(self._width, rules), render_mode, CONTROL_HZ)

    @property
    def options(self) -> dict[str, Any]:
        """The keywords, apart from the bodies, that make another such environment."""
        return asdict(self.settings) | asdict(self.walk)

    def oscillator_policy(self, observation: object = None) -> NDArray[np.float32]:
        """Give the action of the body's evolved oscillators, for position control."""
        if not self._running:
            raise ResetNeeded("no episode is under way; call reset() first")
        if self.settings.control != "position":
            raise InputError("oscillators give positions, so they need control='position'")
        return np.pad(self._trial.own_action(), (0, self._width - self._joints))

    def _check_fits(self, body: NamedBody) -> NamedBody:
        joints = len(body.creature.joints)
        if joints > self._width or (joints < self._width and not self.settings.max_joints):
            cause = f"{body.name} has {joints} joints, and the spaces are for {self._width}"
            raise InputError(f"{cause}; set max_joints to {max(joints, self._width)} or more")
        return body

    def _begin(
        self,
        seed: int | None,
        design: DesignLike | None = None,
        terrain: object = None,
        target: object = None,
    ) -> Info:
        rules, draw, walk = self.settings, self.np_random, self.walk
        aim = checked_target(rules.goal, target)
        if terrain is not None:
            level = replace(walk, terrain="flat", height_map="")
            walk = configure(level, with_terrain_file({"terrain": terrain}))
        name, creature = self._bodies[draw.integers(len(self._bodies))]
        if design is not None:
            known = isinstance(design, str) and design in self.bodies
            body = self._bodies[self.bodies.index(str(design))] if known else load_body(design)
            name, creature = self._check_fits(body)
        self._senses, self._joints = LocomotionSenses(creature, rules), len(creature.joints)
        self._mask = np.arange(self._width) < self._joints
        actuators = None
        if rules.randomize:
            creature, actuators, walk = randomized(creature, walk, draw)
        engine, noise = QUICK_ENGINES[rules.engine], int(draw.integers(2**63))
        self._trial = Trial(self._own_world(), creature, walk, noise, engine, actuators=actuators)
        self._goal = new_goal(rules.goal, draw, aim)
        self._place = self._origin = self._trial.center().tolist()
        self._seen = self._senses(self._trial, self._goal, self._place)
        parents = np.full(self._width, -1)
        parents[: self._joints] = [joint.parent for joint in creature.joints]
        self._name, self._parents = name, parents
        return self._info() | dict.fromkeys(_OF_A_STEP, 0.0)

    def _act(self, action: np.ndarray) -> tuple[float, bool, bool, Info]:
        trial, rules, before = self._trial, self.settings, self._place
        action = action[: self._joints]
        trial.step(Efforts(action) if rules.control == "torque" else action)
        place, slip = trial.center().tolist(), trial.ground_loads()[0]
        # A blow-up flings a body a long way, and must not pay.
        if not (stable := trial.stable and math.isfinite(sum(place) + slip)):
            place, slip = before, 0.0
        progress = self._goal.reward(before, place) * stable
        self._place, self._seen = place, self._senses(trial, self._goal, place)
        fallen = not stable or self._senses.fallen(trial, self._seen)
        terms = {
            "reward_forward": rules.forward_reward_weight * progress,
            "reward_survive": rules.healthy_reward * (not fallen),
            "reward_ctrl": -rules.ctrl_cost_weight * float(action @ action) / self._joints,
            "reward_contact": -self.walk.drag_weight * slip,
        }
        info = self._info() | terms
        info["x_velocity"] = (place[0] - before[0]) * CONTROL_HZ
        info["y_velocity"] = (place[1] - before[1]) * CONTROL_HZ
        terminated = not stable or (fallen and rules.terminate_on_fall)
        return sum(terms.values()), terminated, trial.done and not terminated, info

    def _info(self) -> Info:
        x, y = self._place[0] - self._origin[0], self._place[1] - self._origin[1]
        place = {"x_position": x, "y_position": y, "distance_from_origin": math.hypot(x, y)}
        body = {"action_mask": self._mask.copy(), "parents": self._parents.copy()}
        return place | self._goal.info() | body | {"design": self._name}

    def _observe(self) -> np.ndarray:
        return self._seen

    def _captions(self) -> tuple[str, str]:
        return f"{self._trial.tick / CONTROL_HZ:.1f} s", f"{self._info()['x_position']:.2f} m"

    def _shared(self) -> tuple[object, ...]:
        return self._bodies, getattr(self, "_senses", None)
