"""Whole episodes of `Locomotion-v0`, by which a suite's bodies and controllers are scored."""

from collections.abc import Callable
from typing import Any

import gymnasium
import numpy as np

from lindenform.envs.base import Observation
from lindenform.envs.policy import LOCOMOTION
from lindenform.grammar.design import Design


def play(
    env: gymnasium.Env, policy: Callable[[Observation], np.ndarray], seed: int, **options: Any
) -> tuple[float, float]:
    """Play an episode, and give its return and the metres gone along x."""
    observation, _ = env.reset(seed=seed, options=options)
    total, over = 0.0, False
    while not over:
        observation, reward, terminated, truncated, info = env.step(policy(observation))
        total, over = total + float(reward), terminated or truncated
    return total, info["x_position"]


def oscillator_score(text: str) -> dict[str, float]:
    """What a design's own gait earns under the default options, from seed 0."""
    # By its spec, since Gymnasium warns of an id that has a later version.
    with gymnasium.make(gymnasium.registry[LOCOMOTION], design=Design(text)) as env:
        total, metres = play(env, env.get_wrapper_attr("oscillator_policy"), 0)
    return {"oscillator_return": round(total, 1), "oscillator_m": round(metres, 2)}
