"""Training with Stable-Baselines3's PPO."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import gymnasium
import numpy as np
import torch
from stable_baselines3 import PPO
from stable_baselines3.common.logger import Logger
from stable_baselines3.common.vec_env import DummyVecEnv, VecNormalize

from lindenform.envs.base import OBSERVATION_BOUND
from lindenform.evolve.seeding import seeded
from lindenform.experiments.comparison.settings import PPOSettings


def train(
    makers: Sequence[Callable[[], gymnasium.Env]],
    settings: PPOSettings,
    steps: int,
    seed: int,
    on_episode: Callable[[int, dict[str, Any]], None],
) -> PPO:
    """Train for at least `steps` steps, in rollouts of one length that overshoot little.

    Args:
        makers: A factory for each parallel environment.
        settings: The hyperparameters.
        steps: The budget, in all environments together.
        seed: The seed of the whole training.
        on_episode: Called at the end of an episode, with the steps so far and the last info.
    """
    envs = VecNormalize(
        DummyVecEnv(list(makers)), clip_obs=OBSERVATION_BOUND, gamma=settings.discount
    )
    updates = -(-steps // (settings.rollout * len(makers)))
    rollout = max(-(-steps // (updates * len(makers))), 2)

    def log(names: Mapping[str, Any], _: object) -> bool:
        for info, done in zip(names["infos"], names["dones"], strict=True):
            if done:
                on_episode(model.num_timesteps, info)
        return True

    with _isolated(seed):
        try:
            model = PPO(
                "MlpPolicy",
                envs,
                learning_rate=lambda left: settings.learning_rate * max(left, 0.1),
                n_steps=rollout,
                batch_size=_batch_size(rollout * len(makers), settings.batches),
                n_epochs=settings.epochs,
                gamma=settings.discount,
                gae_lambda=settings.gae_lambda,
                ent_coef=settings.entropy,
                policy_kwargs={"net_arch": list(settings.layers), "log_std_init": settings.log_std},
                seed=seed,
                device="cpu",
            )
            # The default logger would create a log folder for every training.
            model.set_logger(Logger(None, []))
            model.learn(steps, callback=log)
        finally:
            envs.close()
    return model


def _batch_size(samples: int, batches: int) -> int:
    """Return the divisor of `samples` that is nearest to `samples / batches`."""
    sizes = (size for size in range(2, samples + 1) if samples % size == 0)
    return min(sizes, key=lambda size: abs(size - samples / batches))


@contextmanager
def _isolated(seed: int) -> Iterator[None]:
    """Use one thread for reproducibility, and restore the global generators that PPO seeds."""
    threads, state = torch.get_num_threads(), np.random.get_state()
    torch.set_num_threads(1)
    try:
        with seeded(seed), torch.random.fork_rng(devices=[]):
            yield
    finally:
        torch.set_num_threads(threads)
        np.random.set_state(state)
