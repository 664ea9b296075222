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
        envs: The environments that are stepped side by side. One step of all is a minibatch.
        rollout: The decisions in each between two updates.
        hold: The steps for which a decision is kept up, until near the end of training.
        epochs: The passes over each rollout.
        learning_rate: The initial rate. It falls in a line, to no less than a twentieth.
        discount: PPO's γ.
        gae_lambda: PPO's λ.
        log_std: The initial log standard deviation of a joint's effort.
        last_log_std: What that falls to, in a line.
        width: The size of the network's hidden layers.
    """

    envs: Annotated[int, Interval(ge=1, le=16_384)] = 256
    rollout: Annotated[int, Interval(ge=2, le=10_000)] = 16
    hold: Annotated[int, Interval(ge=1, le=10)] = 2
    epochs: Annotated[int, Interval(ge=1, le=100)] = 1
    learning_rate: Annotated[float, Interval(gt=0, le=1)] = 4e-3
    discount: _Share = 0.96
    gae_lambda: _Share = 0.85
    log_std: Annotated[float, Interval(ge=-5, le=2)] = -0.7
    last_log_std: Annotated[float, Interval(ge=-5, le=2)] = -1.8
    width: Annotated[int, Interval(ge=4, le=512)] = 48

    def __post_init__(self) -> None:
        if self.envs * self.rollout > _MOST_KEPT:
            raise ValueError(f"ppo.envs times ppo.rollout must be at most {_MOST_KEPT:,}")
