"""The settings of `compare`."""

from dataclasses import dataclass
from typing import Annotated, Literal

from annotated_types import Interval

from lindenform.envs.benchmark.settings import WORLD
from lindenform.envs.build_table import TableRules
from lindenform.envs.legacy.control import Control
from lindenform.experiments.learning.settings import LearnerSettings
from lindenform.sim.locomotion.settings import FINE, WalkSettings

_Share = Annotated[float, Interval(ge=0, le=1)]


@dataclass(frozen=True)
class PPOSettings:
    """PPO's hyperparameters. Observations and rewards are normalised.

    Attributes:
        envs: The environments that are stepped side by side.
        rollout: The most steps of each between two updates.
        batches: The number of minibatches in a rollout.
        epochs: The passes over each rollout.
        learning_rate: The initial rate. It decays linearly, to no less than a tenth.
        discount: PPO's γ.
        gae_lambda: PPO's λ.
        entropy: The weight of the entropy bonus.
        log_std: The initial log standard deviation of continuous actions.
        layers: The hidden layers of the policy, and of the value function.
    """

    envs: Annotated[int, Interval(ge=1, le=64)] = 12
    rollout: Annotated[int, Interval(ge=2, le=10_000)] = 36
    batches: Annotated[int, Interval(ge=1, le=1000)] = 4
    epochs: Annotated[int, Interval(ge=1, le=100)] = 8
    learning_rate: Annotated[float, Interval(gt=0, le=1)] = 2e-3
    discount: _Share = 0.95
    gae_lambda: _Share = 0.9
    entropy: _Share = 0.0
    log_std: Annotated[float, Interval(ge=-5, le=2)] = -0.5
    layers: tuple[Annotated[int, Interval(ge=1, le=128)], ...] = (64, 64)

    def __post_init__(self) -> None:
        if len(self.layers) > 3:
            raise ValueError("ppo.layers takes at most three layers")


_Steps = Annotated[int, Interval(ge=1, le=10**9)]


@dataclass(frozen=True)
class CompareSettings:
    """The settings that all comparisons share.

    Attributes:
        steps: The budget of each training, in control ticks or build commands.
        seeds: How many times each method that learns or searches is run.
        seed: The first of their seeds.
        ppo: PPO's hyperparameters.
    """

    steps: _Steps = 300_000
    seeds: Annotated[int, Interval(ge=1, le=100)] = 3
    seed: Annotated[int, Interval(ge=0, le=100_000)] = 0
    ppo: PPOSettings = PPOSettings()

    @property
    def seed_range(self) -> range:
        return range(self.seed, self.seed + self.seeds)


@dataclass(frozen=True)
class CreatureComparison(CompareSettings):
    """The settings for a creature on ideal motors.

    Attributes:
        trials: How many unseen seeds each controller is scored on.
        environment: Where PPO trains. A legged body's default is `Locomotion-v0`.
        control: In `Walk-v0`, how the actions of PPO and of the random policy are applied.
        walk: The conditions of those trials.
    """

    trials: Annotated[int, Interval(ge=2, le=1000)] = 10
    control: Control = Control(hold_ticks=5)
    walk: WalkSettings = FINE
    environment: Literal["Walk-v0", "Locomotion-v0"] = "Walk-v0"

    def __post_init__(self) -> None:
        if self.environment != "Walk-v0" and self.control != CreatureComparison.control:
            raise ValueError("the control settings are for the environment Walk-v0")


@dataclass(frozen=True)
class BenchmarkComparison(CompareSettings):
    """The settings for a creature on measured servos.

    Attributes:
        trials: How many unseen seeds each controller is scored on.
        walk: The world, in learning and in those trials.
        environment: Where evolution and PPO learn.
    """

    steps: _Steps = 3_000_000
    ppo: LearnerSettings = LearnerSettings()  # type: ignore[assignment]
    trials: Annotated[int, Interval(ge=2, le=1000)] = 8
    walk: WalkSettings = WORLD
    environment: Literal["Locomotion-v1"] = "Locomotion-v1"


@dataclass(frozen=True)
class TableComparison(CompareSettings):
    """The settings for a table. Each method scores `steps / table.commands` tables.

    Attributes:
        table: The options of `BuildTable-v0`. The grid is by default the design's.
    """

    ppo: PPOSettings = PPOSettings(
        envs=32, rollout=32, epochs=4, learning_rate=3e-3, discount=0.99, entropy=0.002
    )
    table: TableRules = TableRules()

    @property
    def evaluations(self) -> int:
        return max(self.steps // self.table.commands, 1)
