"""The settings of `train`."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Interval

_MOST_KEPT = 1 << 20
_Share = Annotated[float, Interval(ge=0, le=1)]


@dataclass(frozen=True)
class LearnerSettings:
    """PPO's hyperparameters.

    Attributes:
        envs: The environments that are stepped side by side. One decision in all is a minibatch.
        rollout: The decisions in each between two updates.
        epochs: The passes over each rollout.
        learning_rate: The initial rate. It falls in a line, to no less than a twentieth.
        discount: PPO's γ, for a cycle of half a second.
        gae_lambda: PPO's λ.
        log_std: The initial log standard deviation of each number of an oscillator, in radians.
        last_log_std: What that falls to, in a line.
        width: The size of the network's hidden layers.
    """

    envs: Annotated[int, Interval(ge=1, le=16_384)] = 256
    rollout: Annotated[int, Interval(ge=2, le=10_000)] = 8
    epochs: Annotated[int, Interval(ge=1, le=100)] = 2
    learning_rate: Annotated[float, Interval(gt=0, le=1)] = 1.5e-3
    discount: _Share = 0.7
    gae_lambda: _Share = 0.6
    log_std: Annotated[float, Interval(ge=-5, le=2)] = -2.1
    last_log_std: Annotated[float, Interval(ge=-5, le=2)] = -3.0
    width: Annotated[int, Interval(ge=4, le=512)] = 64

    def __post_init__(self) -> None:
        if self.envs * self.rollout > _MOST_KEPT:
            raise ValueError(f"ppo.envs times ppo.rollout must be at most {_MOST_KEPT:,}")
