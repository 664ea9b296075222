"""The native vector environment behind Stable-Baselines3's own interface."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode
from stable_baselines3.common.vec_env import VecEnv

from lindenform.envs.benchmark.vector_env import BenchmarkVectorEnv


class BenchmarkVecEnv(VecEnv):
    """It takes the arguments of a `BenchmarkVectorEnv`. Only an episode's end has an `info`."""

    def __init__(self, num_envs: int, **options: Any) -> None:
        self.env = BenchmarkVectorEnv(num_envs, autoreset_mode=AutoresetMode.SAME_STEP, **options)
        super().__init__(num_envs, self.env.single_observation_space, self.env.single_action_space)
        self._actions, self._totals = np.empty(0), np.zeros((num_envs, 2))

    def reset(self) -> Any:
        observations, _ = self.env.reset(seed=self._seeds[0], options=self._options[0])
        self._reset_seeds()
        self._reset_options()
        self._totals[:] = 0
        return observations

    def step_async(self, actions: np.ndarray) -> None:
        self._actions = actions

    def step_wait(self) -> Any:
        observations, rewards, terminated, truncated, found = self.env.step(self._actions)
        infos: list[dict[str, Any]] = [{} for _ in range(self.num_envs)]
        self._totals += np.column_stack([rewards, np.ones(self.num_envs)])
        for at in np.flatnonzero(over := terminated | truncated):
            infos[at] = {key: v[at] for key, v in found["final_info"].items() if key[0] != "_"}
            infos[at]["terminal_observation"] = found["final_obs"][at]
            infos[at]["TimeLimit.truncated"] = bool(truncated[at])
            infos[at]["episode"] = {"r": self._totals[at, 0], "l": int(self._totals[at, 1])}
        self._totals[over] = 0
        return observations, rewards.astype(np.float32), over, infos

    def close(self) -> None:
        self.env.close()

    def get_images(self) -> Sequence[np.ndarray | None]:
        return self.env.render() or [None] * self.num_envs

    def get_attr(self, attr_name: str, indices: Any = None) -> list[Any]:
        return [getattr(self.env, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: Any = None) -> None:
        setattr(self.env, attr_name, value)

    def env_method(
        self, method_name: str, *args: Any, indices: Any = None, **kwargs: Any
    ) -> list[Any]:
        result = getattr(self.env, method_name)(*args, **kwargs)
        return [result for _ in self._get_indices(indices)]

    def env_is_wrapped(self, wrapper_class: type, indices: Any = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]
