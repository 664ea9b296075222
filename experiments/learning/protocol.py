"""The benchmark's protocol: fixed episodes of `Locomotion-v1`, and their reference returns."""

from collections.abc import Mapping
from contextlib import closing
from statistics import fmean, stdev
from typing import Any, NamedTuple

import numpy as np

from lindenform.envs.benchmark.env import BenchmarkEnv
from lindenform.envs.benchmark.settings import EPISODE_STEPS, INTERFACE
from lindenform.grammar.design import Design

BASELINES = STILL, RANDOM, EVOLVED = "still", "random", "evolved"
# A body that stands still earns nearly the same in every episode, so fewer of those are played.
FIRST_SEED, EPISODES, _STILL_EPISODES = 1_000_000, 8, 2


class Reference(NamedTuple):
    """The returns that stand for 1 and for 0 on a body, and the metres of the first along x."""

    evolved_return: float
    evolved_sd: float
    evolved_m: float
    still_return: float

    def score(self, total: float) -> float:
        """A return on that scale."""
        return (total - self.still_return) / (self.evolved_return - self.still_return)


def play(
    policy: Any, options: Mapping[str, Any], episodes: int, design: Design
) -> list[list[float]]:
    """The return and the metres along x of each of the protocol's first episodes.

    Args:
        policy: One of `BASELINES`, or a function from an observation to an action. If it has a
            `reset` method, that is called before each episode.
        options: Those of the environment.
        episodes: How many.
        design: The body.
    """
    with closing(BenchmarkEnv(design, **options)) as env:
        return [_episode(env, policy, FIRST_SEED + number) for number in range(episodes)]


def _episode(env: Any, policy: Any, seed: int) -> list[float]:
    (observation, _), total, shape = env.reset(seed=seed), 0.0, env.action_space.shape
    if isinstance(policy, str):
        chance = np.random.default_rng([seed, 1])
        policy = {
            STILL: lambda _: np.zeros(shape),
            RANDOM: lambda _: chance.uniform(-1, 1, shape),
            EVOLVED: env.evolved_policy,
        }[policy]
    elif hasattr(policy, "reset"):
        policy.reset()
    for _ in range(EPISODE_STEPS):
        observation, reward, terminated, truncated, info = env.step(policy(observation))
        total += reward
        if terminated or truncated:
            break
    return [total, info["x_position"]]


def reference_of(
    design: Design, options: Mapping[str, Any] = {}, episodes: int = EPISODES
) -> Reference:
    """Measure a body's evolved controller, and standing still."""
    task = {key: value for key, value in options.items() if key not in INTERFACE}
    returns, metres = zip(*play(EVOLVED, task, episodes, design), strict=True)
    # On other ground, or under pushes, even standing still varies.
    still = play(STILL, task, episodes if task else min(episodes, _STILL_EPISODES), design)
    figures = fmean(returns), stdev(returns) if episodes > 1 else 0.0, fmean(metres)
    return Reference(*(round(figure, 2) for figure in (*figures, fmean(row[0] for row in still))))
