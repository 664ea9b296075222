"""The environments' base class, and the validation of options and actions."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Self, TypeVar

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike, NDArray

from lindenform.core.errors import InputError, quote, unknown
from lindenform.core.settings import configure, given

OBSERVATION_BOUND = 10.0
# The environments for which policies are saved.
WALK, LOCOMOTION = "Lindenform/Walk-v0", "Lindenform/Locomotion-v0"
BENCHMARK = "Lindenform/Locomotion-v1"

Observation = NDArray[np.float32]
Info = dict[str, Any]
A = TypeVar("A")
B = TypeVar("B")


class Environment(gymnasium.Env[Observation, np.ndarray], ABC):
    """An environment whose observations are one bounded vector.

    `copy.deepcopy` gives one that goes on exactly as this one would. A pickled one starts anew.
    """

    metadata = {"render_modes": ["rgb_array"]}  # noqa: RUF012
    reset_options: tuple[str, ...] = ()

    def __init__(
        self, actions: spaces.Space, observations: int, render_mode: str | None, fps: float
    ) -> None:
        if render_mode not in (None, *self.metadata["render_modes"]):
            raise InputError(unknown("render mode", str(render_mode), ["rgb_array"]))
        self.metadata = self.metadata | {"render_fps": int(fps) if fps == int(fps) else fps}
        self.render_mode = render_mode
        self.action_space = actions
        self.observation_space = spaces.Box(-OBSERVATION_BOUND, OBSERVATION_BOUND, (observations,))
        self._started = self._running = False

    def reset(
        self, *, seed: int | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        seed = int(seed) if isinstance(seed, np.integer) else seed
        options = checked_options(options, self.reset_options)
        super().reset(seed=seed)
        self._started = self._running = False
        info = self._begin(seed, **options)
        self._started = self._running = True
        return self._observation(), info

    def step(self, action: ArrayLike) -> tuple[Observation, float, bool, bool, Info]:
        if not self._running:
            raise gymnasium.error.ResetNeeded("no episode is under way; call reset() first")
        reward, terminated, truncated, info = self._act(checked_action(action, self.action_space))
        self._running = not (terminated or truncated)
        return self._observation(), reward, terminated, truncated, info

    def render(self) -> Any:
        if self.render_mode is None:
            gymnasium.logger.warn('to draw it, make the environment with render_mode="rgb_array"')
            return None
        if not self._started:
            raise gymnasium.error.ResetNeeded("there is nothing to draw; call reset() first")
        return self._draw()

    def close(self) -> None:
        self._started = self._running = False

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        twin = memo[id(self)] = object.__new__(type(self))
        made_with = getattr(self, "_ezpickle_args", ()), getattr(self, "_ezpickle_kwargs", {})
        memo |= {id(part): part for part in (*made_with, self.spec, *self._shared())}
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin

    def _observation(self) -> Any:
        return bounded(self._observe())

    def _shared(self) -> tuple[object, ...]:
        """The parts that never change, which a copy may share."""
        return ()

    @abstractmethod
    def _begin(self, seed: int | None) -> Info:
        """Start an episode."""

    @abstractmethod
    def _act(self, action: np.ndarray) -> tuple[float, bool, bool, Info]:
        """Apply a validated action. Return the reward, `terminated`, `truncated` and info."""

    @abstractmethod
    def _observe(self) -> np.ndarray:
        """Return the observation, before clipping."""

    @abstractmethod
    def _draw(self) -> NDArray[np.uint8]:
        """Render the current state."""


def bounded(values: np.ndarray) -> Observation:
    """Clip an observation to its space. A NaN from a diverged simulation becomes a bound."""
    return np.fmin(np.fmax(values, -OBSERVATION_BOUND), OBSERVATION_BOUND).astype(np.float32)


def split_options(options: Mapping[str, Any], own: A, rest: B) -> tuple[A, B]:
    """Validate keyword options, and apply each to the settings object with that field."""
    names = [*vars(own), *vars(rest)]
    for name in options.keys() - names:
        raise InputError(unknown("option", name, names))
    left = given(options)
    return (
        configure(own, {name: left.pop(name) for name in vars(own) if name in left}),
        configure(rest, left),
    )


def checked_options(options: Info | None, known: tuple[str, ...]) -> Info:
    """The options of a reset, if they are among these."""
    if not isinstance(options := options or {}, Mapping):
        raise InputError(f"reset takes its options as a dict, not {quote(options)}")
    for name in options.keys() - known:
        if not known:
            raise InputError(f"reset takes no options here; give {quote(name)} to make()")
        raise InputError(unknown("option of reset", str(name), known))
    return dict(options)


def checked_action(action: ArrayLike, space: spaces.Space) -> np.ndarray:
    """An action of this space, clipped to its bounds. One that is malformed is refused."""
    try:
        values = np.asarray(action, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"an action is an array of numbers, not {quote(action)}") from None
    if values.shape != space.shape:
        raise InputError(f"the action must have shape {space.shape}, not {values.shape}")
    # A fast path for in-range actions: plain Python beats numpy on arrays this small.
    if isinstance(space, spaces.Box) and all(-1 <= value <= 1 for value in values.tolist()):
        return values
    if not np.isfinite(values).all():
        at = int(np.argmin(np.isfinite(values)))
        what = "NaN" if np.isnan(values[at]) else "infinite"
        raise InputError(f"the action must be finite, and its entry {at} is {what}")
    if not isinstance(space, spaces.MultiDiscrete):
        return values.clip(-1, 1)
    if not all(v == int(v) and 0 <= v < n for v, n in zip(values, space.nvec, strict=True)):
        highest = (space.nvec - 1).tolist()
        raise InputError(f"the action must be whole numbers from 0 to {highest}, not {values}")
    return values.astype(int)
