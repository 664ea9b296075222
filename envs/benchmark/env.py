"""The single environment."""

from dataclasses import replace
from typing import Any

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from gymnasium.utils import EzPickle
from numpy.typing import NDArray

from lindenform.core.errors import InputError
from lindenform.core.settings import configure
from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.envs.base import BENCHMARK, Environment, Info
from lindenform.envs.benchmark.bodies import load_body
from lindenform.envs.benchmark.episodes import FIRST, SimulatedEpisodes
from lindenform.envs.benchmark.evolved import EvolvedPolicy
from lindenform.envs.benchmark.senses import Layout
from lindenform.envs.benchmark.settings import set_up
from lindenform.envs.locomotion.body_sets import Designs
from lindenform.envs.locomotion.goals import checked_target
from lindenform.grammar.design import DesignLike
from lindenform.sim.locomotion.settings import with_terrain_file


class BenchmarkEnv(Environment, EzPickle):
    """Drive an evolved body to a goal, on measured servos.

    A step is 1/30 s. An action has a number from -1 to 1 for each joint: a target between its
    limits, or a share of the motor's full voltage. The reward is the sum of the `reward_` entries
    of `info`. `reset` takes the options `design`, `terrain` and `target`, for that episode only.

    Args:
        design: One body: a path, the name of a shipped design or body, or a genome.
        designs: Or many, of which each reset draws one: a list, a folder, or a split such as
            `bodies/train`.
        render_mode: `rgb_array`, or None.
        **options: Those of `BenchmarkSettings` and of `WalkSettings`.

    Attributes:
        bodies: The names of the bodies.
    """

    id = BENCHMARK
    reset_options = ("design", "terrain", "target")

    def __init__(
        self,
        design: DesignLike | None = None,
        designs: Designs | None = None,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        EzPickle.__init__(self, design, designs, render_mode, **options)
        self._setup = setup = set_up(design, designs, options, "pybullet")
        self.settings, self.walk = setup.rules, setup.walk
        self.bodies, layout = (
            [body.name for body in setup.bodies],
            Layout.of(setup.rules, setup.width),
        )
        super().__init__(
            spaces.Box(-1.0, 1.0, (setup.width,)), layout.size, render_mode, CONTROL_HZ
        )
        self.observation_space = layout.space()

    @property
    def options(self) -> dict[str, Any]:
        """The keywords, apart from the bodies, that make another such environment."""
        return self._setup.options

    def evolved_policy(self, observation: object = None) -> NDArray[np.float32]:
        """Give the action of the controller that evolved with this episode's body."""
        if not self._running:
            raise ResetNeeded("no episode is under way; call reset() first")
        if self.settings.control != "position":
            raise InputError(
                "an evolved controller gives positions, so it needs control='position'"
            )
        return self._evolved()

    oscillator_policy = evolved_policy  # Its name in `Locomotion-v0`.

    def close(self) -> None:
        super().close()
        for name in ("episode", "_evolved"):
            vars(self).pop(name, None)

    def _begin(
        self,
        seed: int | None,
        design: DesignLike | None = None,
        terrain: object = None,
        target: object = None,
    ) -> Info:
        setup, aim = self._setup, checked_target(self.settings.goal, target)
        if terrain is not None:
            level = replace(setup.walk, terrain="flat", height_map="")
            setup = setup._replace(walk=configure(level, with_terrain_file({"terrain": terrain})))
        own_seed = int(self.np_random.integers(2**62))
        body = setup.bodies[self.np_random.integers(len(setup.bodies))]
        if isinstance(design, str) and design in self.bodies:
            body = setup.bodies[self.bodies.index(design)]
        elif design is not None:
            body = setup.fitting(load_body(design))
        # The last episode's world is given up first, so that this one can have it.
        self.close()
        episode = SimulatedEpisodes(setup._replace(bodies=[body]), [setup.walk.ground(own_seed)], 1)
        episode.start(FIRST, FIRST, FIRST, own_seed)
        if aim:
            episode.slots.episodes["target"][0, :2] = aim
        self.episode, self._evolved = episode, EvolvedPolicy(episode)
        return self._info()

    def _act(self, action: np.ndarray) -> tuple[float, bool, bool, Info]:
        (episode := self.episode).step(action.astype(np.float32)[None])
        terminated = bool(episode.terminated[0])
        truncated = bool(episode.slots.episodes["tick"][0] >= self.walk.ticks) and not terminated
        return float(episode.rewards[0]), terminated, truncated, self._info()

    def _info(self) -> Info:
        infos = self.episode.infos().items()
        return {key: values[0] if values.ndim > 1 else values.item() for key, values in infos}

    def _observe(self) -> np.ndarray:
        return self.episode.observed()[0]

    def _observation(self) -> Any:
        return self.episode.layout.shaped(self._observe(), self.episode.parents()[0])

    def _draw(self) -> NDArray[np.uint8]:
        from lindenform.envs.benchmark.pictures import episode_picture

        return episode_picture(self.episode, 0)

    def _shared(self) -> tuple[object, ...]:
        return self._setup, *self._setup.bodies
