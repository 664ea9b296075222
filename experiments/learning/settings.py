"""The settings of `train`."""

from dataclasses import dataclass
from typing import Annotated

from annotated_types import Interval


@dataclass(frozen=True)
class LearnerSettings:
    """PPO's hyperparameters.

    Attributes:
        episodes: How many run side by side, each in 16 branches. One decision in all is a batch.
        cycles: The length of an episode, in cycles of half a second.
        epochs: The passes over each batch.
        learning_rate: The initial rate. It falls in a line, to no less than 3% of that.
        log_std: The initial log standard deviation of each number of an oscillator, in radians.
        last_log_std: What that falls to, in a line.
        width: The size of the network's hidden layers.
        depth: How many times the limbs share what they know.
        variants: Whether to train on ever new bodies that are bred from the given ones.
        bfloat16: Whether the network is trained in 16 bits. That is faster on a CPU with AVX-512
            BF16 or AMX, and much slower on others.
    """

    episodes: Annotated[int, Interval(ge=1, le=1024)] = 16
    cycles: Annotated[int, Interval(ge=2, le=1000)] = 20
    epochs: Annotated[int, Interval(ge=1, le=100)] = 2
    learning_rate: Annotated[float, Interval(gt=0, le=1)] = 1.5e-3
    log_std: Annotated[float, Interval(ge=-5, le=2)] = -1.8
    last_log_std: Annotated[float, Interval(ge=-5, le=2)] = -2.7
    width: Annotated[int, Interval(ge=4, le=512)] = 64
    depth: Annotated[int, Interval(ge=1, le=8)] = 1
    variants: bool = False
    bfloat16: bool = False
