"""Proximal policy optimisation (Schulman and others, 2017) of a `LimbPolicy`, in one file."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from lindenform.envs.benchmark.limb_policy import LimbPolicy, Tokens, moved, paddling, tokens_of
from lindenform.envs.benchmark.vector_env import BenchmarkVectorEnv
from lindenform.experiments.learning.settings import LearnerSettings

_CLIP, _MOST_GRADIENT, _LAST_RATE_SHARE, _UNHELD_SHARE = 0.2, 1.0, 0.05, 0.08
# The critic gives a value in these units, so that its error and the policy's loss are of a size.
_VALUE_UNIT = 5.0


class Agent(nn.Module):
    """The network of a `LimbPolicy`, with a critic that reads the means of its two hidden layers."""

    def __init__(self, example: Tokens, settings: LearnerSettings) -> None:
        super().__init__()
        width, shared = settings.width, example.bases.shape[1]
        self.limb, self.base = nn.Linear(example.limbs.shape[1], width), nn.Linear(shared, width)
        self.own, self.others = nn.Linear(width, width), nn.Linear(width, width)
        self.motion = nn.Linear(width, example.motions.shape[1])
        self.direct = nn.Linear(example.limbs.shape[1], example.motions.shape[1])
        self.critic = nn.Sequential(
            nn.Linear(2 * width + shared, width), nn.ELU(), nn.Linear(width, 1)
        )
        self.motion.weight.data *= 0.1
        self.motion.bias.data *= 0
        self.direct.weight.data, self.direct.bias.data = map(torch.tensor, paddling(*self.direct.weight.shape))

    def forward(self, tokens: Tokens) -> tuple[Tensor, Tensor]:
        """(T,) The mean of each joint's effort, and (N,) each body's value."""
        limbs, motions, owners, bases, counts = tokens
        first = self.limb(limbs).add_(self.base(bases).index_select(0, owners)).relu_()
        means = per_body(first, tokens) / counts
        second = self.own(first).add_(self.others(means).index_select(0, owners)).relu_()
        summary = torch.cat([means, per_body(second, tokens) / counts, bases], dim=1)
        weights = self.motion(second) + self.direct(limbs)
        return (weights * motions).sum(dim=1), _VALUE_UNIT * self.critic(summary)[:, 0]

    def policy(self, options: dict[str, Any]) -> LimbPolicy:
        """A copy that runs without PyTorch."""
        return LimbPolicy({k: v.numpy().copy() for k, v in self.state_dict().items()}, options)


def per_body(values: Tensor, tokens: Tokens) -> Tensor:
    """Add up each body's limbs."""
    return values.new_zeros(len(tokens.bases), *values.shape[1:]).index_add(
        0, tokens.owners, values
    )


def log_density(means: Tensor, efforts: Tensor, noise: float, tokens: Tokens) -> Tensor:
    """(N,) That of each body's efforts, but for a constant."""
    return per_body(-0.5 * ((efforts - means) / noise) ** 2, tokens)


class Step(NamedTuple):
    """One decision in every environment, which is also one minibatch."""

    tokens: Tokens
    efforts: Tensor
    log_density: Tensor
    value: Tensor
    reward: Tensor
    over: Tensor


class Progress(NamedTuple):
    """How an update's rollout went, while the policy explored."""

    steps: int
    reward: float
    speed_m_s: float
    noise: float


def learn(
    env: BenchmarkVectorEnv,
    settings: LearnerSettings,
    steps: int,
    seed: int,
    start: LimbPolicy | None = None,
) -> Iterator[tuple[Progress, Agent]]:
    """Train for so many steps in all, in an environment that resets in the same step.

    The progress and the agent are yielded after each update.
    """
    torch.manual_seed(seed)
    observations, _ = env.reset(seed=seed, options={"stagger": True})
    agent, made = Agent(tokens_of(observations), settings), 0
    if start:
        agent.load_state_dict({name: torch.tensor(part) for name, part in start.weights.items()})
    optimizer = torch.optim.Adam(agent.parameters(), betas=(0.9, 0.99), fused=True)
    while made < steps:
        left = 1 - made / steps
        # The network costs far more than the physics, so until near the end it is asked less often.
        hold = settings.hold if left > _UNHELD_SHARE else 1
        # The noise follows a schedule. If it were learned, it would fade before a gait is found.
        noise = math.exp(left * settings.log_std + (1 - left) * settings.last_log_std)
        discount, rollout, earned = settings.discount**hold, [], []
        with torch.no_grad():
            while len(rollout) < settings.rollout and made < steps:
                means, value = agent(tokens := _tensors(observations))
                efforts = means + noise * torch.randn_like(means)
                observations, reward, over, timed_out, pace = _act(env, observations, efforts, hold)
                earned.append((reward.mean() / hold, pace))
                # An episode that was only cut short would have gone on earning.
                reward = torch.from_numpy(reward) + discount * value * torch.from_numpy(timed_out)
                taken = tokens, efforts, log_density(means, efforts, noise, tokens), value
                rollout.append(Step(*taken, reward, torch.from_numpy(over)))
                made += hold * env.num_envs
            last_value = agent(_tensors(observations))[1]
        advantages = _advantages(rollout, last_value, discount, settings.gae_lambda**hold)
        gains = (advantages - advantages.mean()) / (advantages.std(correction=0) + 1e-6)
        optimizer.param_groups[0]["lr"] = settings.learning_rate * max(left, _LAST_RATE_SHARE)
        for at in torch.cat([torch.randperm(len(rollout)) for _ in range(settings.epochs)]):
            optimizer.zero_grad()
            _loss(agent, rollout[at], advantages[at], gains[at], noise).backward()
            nn.utils.clip_grad_norm_(agent.parameters(), _MOST_GRADIENT, foreach=True)
            optimizer.step()
        yield Progress(made, *np.mean(earned, axis=0).tolist(), noise), agent


def _tensors(observations: dict[str, np.ndarray]) -> Tokens:
    return Tokens(*map(torch.from_numpy, tokens_of(observations)))


def _act(env: BenchmarkVectorEnv, observations: Any, efforts: Tensor, hold: int) -> tuple:
    """Keep up efforts for some steps, or until an episode ends.

    Give the observations, the rewards, which episodes ended, which timed out, and the mean speed.
    """
    rewards, (over, timed_out) = (
        np.zeros(env.num_envs, np.float32),
        np.zeros((2, env.num_envs), bool),
    )
    held = np.zeros(env.action_space.shape or (), np.float32)
    held[observations["mask"] > 0] = efforts.numpy()
    for _ in range(hold):
        observations, reward, terminated, truncated, info = env.step(moved(observations, held))
        rewards += reward * ~over
        timed_out |= truncated & ~over
        over |= terminated | truncated
        held[over] = 0
    return observations, rewards, over, timed_out, info["reward_forward"].mean()


def _advantages(rollout: list[Step], next_value: Tensor, discount: float, decay: float) -> Tensor:
    """Generalised advantage estimation."""
    advantages, later = [], torch.zeros_like(next_value)
    for step in reversed(rollout):
        later = step.reward + discount * (next_value + decay * later) * ~step.over - step.value
        advantages.append(later)
        next_value = step.value
    return torch.stack(advantages[::-1])


def _loss(
    agent: Agent, step: Step, advantage: Tensor, gain: Tensor, noise: float
) -> Tensor:
    means, value = agent(step.tokens)
    ratio = (log_density(means, step.efforts, noise, step.tokens) - step.log_density).exp()
    surrogate = torch.minimum(ratio * gain, ratio.clamp(1 - _CLIP, 1 + _CLIP) * gain)
    error = (value - step.value - advantage) / _VALUE_UNIT
    return (error**2 - surrogate).mean()
