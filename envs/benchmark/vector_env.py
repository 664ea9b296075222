"""The native vector environment."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike

from lindenform.core.errors import InputError, quote, unknown
from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.envs.base import BENCHMARK, Info, checked_options
from lindenform.envs.benchmark.episodes import SimulatedEpisodes, drawn_grounds
from lindenform.envs.benchmark.senses import Layout
from lindenform.envs.benchmark.settings import EPISODE_STEPS, set_up
from lindenform.envs.locomotion.body_sets import Designs
from lindenform.envs.locomotion.goals import checked_target
from lindenform.grammar.design import DesignLike
from lindenform.sim.engines.batch.lanes import WIDTH
from lindenform.sim.engines.terrain import SEEDED

MAX_ENVS, _MOST_STEPPED = 65_536, 256
# Episodes share a draw of body and ground only while this many draws are still under way.
_FEWEST_DRAWS = 16


class BenchmarkVectorEnv(VectorEnv):
    """Many episodes of `Locomotion-v1` in one process, by default in the batch engine.

    That engine simulates one body in 8 or 16 episodes at once. So among 128 environments or more,
    that many episodes in a row share a draw of the body and the ground. `reset` takes the options
    `reset_mask`, `design` (one of `bodies`) and `target`.

    Args:
        num_envs: How many episodes run side by side.
        design: As for the single environment.
        designs: Likewise.
        max_episode_steps: The step at which an episode is truncated.
        autoreset_mode: One of Gymnasium's `AutoresetMode`, or its value.
        render_mode: `rgb_array`, or None.
        **options: As for the single environment.

    Attributes:
        bodies: The names of the bodies.
    """

    id = BENCHMARK

    def __init__(
        self,
        num_envs: int = 1,
        design: DesignLike | None = None,
        designs: Designs | None = None,
        max_episode_steps: int | None = EPISODE_STEPS,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        self._setup = setup = set_up(design, designs, options, "batch")
        most = MAX_ENVS if setup.rules.engine == "batch" else _MOST_STEPPED
        if not (isinstance(num_envs, int | np.integer) and 1 <= num_envs <= most):
            raise InputError(f"num_envs must be from 1 to {most:,} here, not {quote(num_envs)}")
        if render_mode not in (None, "rgb_array"):
            raise InputError(unknown("render mode", str(render_mode), ["rgb_array"]))
        modes = {mode.value: mode for mode in AutoresetMode}
        if not (mode := modes.get(str(getattr(autoreset_mode, "value", autoreset_mode)))):
            raise InputError(unknown("autoreset mode", str(autoreset_mode), modes))
        self.metadata = {"render_modes": ["rgb_array"], "render_fps": CONTROL_HZ}
        self.autoreset_mode = self.metadata["autoreset_mode"] = mode
        self.num_envs, self.render_mode = int(num_envs), render_mode
        self.settings, self.walk = setup.rules, setup.walk
        self.bodies = [body.name for body in setup.bodies]
        self.single_observation_space = Layout.of(setup.rules, setup.width).space()
        self.single_action_space = spaces.Box(-1.0, 1.0, (setup.width,))
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self._most_steps = min(max_episode_steps or setup.walk.ticks, setup.walk.ticks)
        self._group = min(max(self.num_envs // _FEWEST_DRAWS, 1), WIDTH)
        self._episodes: SimulatedEpisodes | None = None
        self._over, self._drawn = np.zeros(self.num_envs, bool), np.zeros((0, 2), int)

    @property
    def options(self) -> dict[str, Any]:
        """The keywords, apart from the bodies, that make another such environment."""
        return self._setup.options

    def reset(
        self, *, seed: int | Sequence[int] | None = None, options: Info | None = None
    ) -> tuple[Any, Info]:
        options = checked_options(options, ("reset_mask", "design", "target"))
        aim, name = checked_target(self.settings.goal, options.get("target")), options.get("design")
        if name is not None and name not in self.bodies:
            raise InputError(unknown("body", str(name), self.bodies[:20]))
        mask = np.asarray(options.get("reset_mask", np.ones(self.num_envs, bool)))
        if mask.shape != (self.num_envs,) or mask.dtype != bool:
            raise InputError(f"reset_mask must be {self.num_envs} booleans, not {quote(mask)}")
        if not (mask.all() or self._episodes):
            raise ResetNeeded("the first reset must be of every environment")
        if isinstance(seed, Sequence | np.ndarray):
            seed = int(np.random.SeedSequence([*seed]).generate_state(1)[0])
        super().reset(seed=seed if seed is None else int(seed))
        if mask.all():
            self._drawn = self._drawn[:0]
            self._draw_grounds(seed is not None)
        self._start(which := np.flatnonzero(mask), name and self.bodies.index(name))
        if aim:
            self._running.slots.episodes["target"][which, :2] = aim
        return self._shaped(self._running.observed()), self._infos(mask)

    def step(self, actions: ArrayLike) -> tuple[Any, np.ndarray, np.ndarray, np.ndarray, Info]:
        episodes, mode, actions = self._running, self.autoreset_mode, self._checked(actions)
        if mode == AutoresetMode.DISABLED and self._over.any():
            raise ResetNeeded("an episode has ended; reset it with the option reset_mask")
        episodes.step(actions)
        if self._over.any():
            self._start(np.flatnonzero(self._over))
        rewards, terminated, values = episodes.rewards, episodes.terminated, episodes.observed()
        truncated = (episodes.slots.episodes["tick"] >= self._most_steps) & ~terminated
        self._over, final = terminated | truncated, {}
        if mode == AutoresetMode.SAME_STEP and self._over.any():
            final = self._final(values, which := np.flatnonzero(self._over))
            self._start(which)
            episodes.observed(which, values)
        return self._shaped(values), rewards, terminated, truncated, self._infos() | final

    def render(self) -> Any:
        from lindenform.envs.benchmark.pictures import episode_picture

        every = range(self.num_envs)
        return self.render_mode and tuple(episode_picture(self._running, slot) for slot in every)

    def close_extras(self, **_: Any) -> None:
        self._episodes = None

    @property
    def _running(self) -> SimulatedEpisodes:
        if not self._episodes:
            raise ResetNeeded("no episode is under way; call reset() first")
        return self._episodes

    def _checked(self, actions: Any) -> np.ndarray:
        try:
            values = np.ascontiguousarray(actions, np.float32)
        except (TypeError, ValueError):
            raise InputError(f"actions are an array of numbers, not {quote(actions)}") from None
        if values.shape != self.action_space.shape:
            shapes = f"{self.action_space.shape}, not {values.shape}"
            raise InputError(f"the actions must have shape {shapes}")
        if not np.isfinite(values).all():
            env = int(np.argmin(np.isfinite(values).all(axis=1)))
            raise InputError(f"the actions must be finite, and that of environment {env} is not")
        return values

    def _draw_grounds(self, seeded: bool) -> None:
        if not self._episodes or (seeded and self.walk.terrain in SEEDED):
            grounds = drawn_grounds(self.walk, self.np_random)
            self._episodes = SimulatedEpisodes(self._setup, grounds, self.num_envs)

    def _start(self, which: np.ndarray, body: int | None = None) -> None:
        chance, sizes = self.np_random, (len(self.bodies), len(self._running.grounds))
        seeds = chance.integers(2**62, size=len(which))
        if (lacking := len(which) - len(self._drawn)) > 0:
            new = chance.integers(sizes, size=(-(-lacking // self._group), 2))
            self._drawn = np.vstack([self._drawn, new.repeat(self._group, axis=0)])
        (bodies, grounds), self._drawn = self._drawn[: len(which)].T, self._drawn[len(which) :]
        self._over[which] = False
        if len(which):
            self._running.start(
                which, bodies if body is None else 0 * bodies + body, grounds, seeds
            )

    def _shaped(self, values: np.ndarray) -> Any:
        layout = self._running.layout
        return layout.shaped(values, self._running.parents()) if layout.as_dict else values

    def _infos(self, mask: np.ndarray | None = None) -> Info:
        infos = self._running.infos()
        masks = np.ones((len(infos), self.num_envs), bool) & (True if mask is None else mask)
        return infos | {f"_{key}": row for key, row in zip(infos, masks, strict=True)}

    def _final(self, values: np.ndarray, which: np.ndarray) -> Info:
        """What Gymnasium's same-step mode says of the episodes that have ended."""
        last, episodes = np.full(self.num_envs, None), self._running
        for slot, row, parents in zip(which, values[which], episodes.parents()[which], strict=True):
            last[slot] = episodes.layout.shaped(row, parents)
        masks = {"_final_obs": self._over.copy(), "_final_info": self._over.copy()}
        return {"final_obs": last, "final_info": self._infos(self._over)} | masks
