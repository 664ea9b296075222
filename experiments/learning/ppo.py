"""Proximal policy optimisation (Schulman and others, 2017) of a `LimbPolicy`, in one file.

A decision is every joint's oscillator for one cycle of the clock. Exploring with whole cycles moves
a body far more than noise at each step would, heats its servos less, and asks the network less.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from lindenform.envs.benchmark.cycles import Cycles, Tokens, paddling
from lindenform.envs.benchmark.limb_policy import LimbPolicy
from lindenform.envs.benchmark.senses import CYCLE_STEPS
from lindenform.envs.benchmark.settings import EPISODE_STEPS
from lindenform.envs.benchmark.vector_env import BenchmarkVectorEnv
from lindenform.experiments.learning.settings import LearnerSettings

_CLIP, _MOST_GRADIENT, _LAST_RATE_SHARE = 0.2, 1.0, 0.05
_EPISODE_CYCLES = EPISODE_STEPS // CYCLE_STEPS
_CRITIC_WEIGHT = 2.0


class Agent(nn.Module):
    """The network of a `LimbPolicy`, with a critic that reads the means of its hidden layers."""

    def __init__(self, example: Tokens, width: int) -> None:
        super().__init__()
        inputs, motions, shared = (
            part.shape[1] for part in (example.limbs, example.motions, example.bases)
        )
        self.limb, self.base = nn.Linear(inputs, width), nn.Linear(shared, width)
        self.own, self.others = nn.Linear(width, width), nn.Linear(width, width)
        self.motion, self.direct = nn.Linear(width, 3 * motions), nn.Linear(inputs, 3 * motions)
        self.critic = nn.Sequential(
            nn.Linear(2 * width + shared, width), nn.ELU(), nn.Linear(width, 1)
        )
        for parameter in (*self.motion.parameters(), self.direct.bias):
            parameter.data *= 0.05
        self.direct.weight.data = torch.from_numpy(paddling(motions, inputs))

    def forward(self, tokens: Tokens) -> tuple[Tensor, Tensor]:
        """(T, 3) The mean of each joint's oscillator, and (N,) each body's value."""
        limbs, motions, owners, bases, counts = tokens
        first = self.limb(limbs).add_(self.base(bases).index_select(0, owners)).relu_()
        means = per_body(first, tokens) / counts
        second = self.own(first).add_(self.others(means).index_select(0, owners)).relu_()
        shares = self.motion(second).add_(self.direct(limbs)).view(len(limbs), 3, -1)
        summary = torch.cat([means, per_body(second, tokens) / counts, bases], dim=1)
        return (shares * motions[:, None]).sum(dim=2), self.critic(summary)[:, 0]

    def policy(self, options: dict[str, Any]) -> LimbPolicy:
        """A copy that runs without PyTorch."""
        return LimbPolicy({k: v.numpy().copy() for k, v in self.state_dict().items()}, options)


def per_body(values: Tensor, tokens: Tokens) -> Tensor:
    """Add up each body's limbs."""
    return values.new_zeros(len(tokens.bases), *values.shape[1:]).index_add(
        0, tokens.owners, values
    )


def log_density(means: Tensor, tried: Tensor, noise: float, tokens: Tokens) -> Tensor:
    """(N,) That of each body's oscillators, but for a constant."""
    return per_body(-0.5 * (((tried - means) / noise) ** 2).sum(dim=1), tokens)


class Step(NamedTuple):
    """One decision in every environment, which is also one minibatch."""

    tokens: Tokens
    tried: Tensor
    log_density: Tensor
    value: Tensor
    reward: Tensor
    over: Tensor


class Progress(NamedTuple):
    """The steps so far, and the means for a step of an update's rollout, while exploring."""

    steps: int
    reward: float
    speed_m_s: float


class Episodes:
    """An environment that is stepped a cycle at a time, and whose episodes end between cycles.

    It must not end an episode itself for a fall or for time.
    """

    def __init__(self, env: BenchmarkVectorEnv, seed: int) -> None:
        self._env, self._cycles, self._all = env, Cycles(), np.ones(env.num_envs, bool)
        self._seen = env.reset(seed=seed)[0]
        # The first episodes are of different lengths, so that later ones do not all end together.
        self._ages = np.arange(env.num_envs) * _EPISODE_CYCLES // env.num_envs
        self._watch()

    def play(self, oscillators: Tensor) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
        """Give each one's mean reward, whether it fell or timed out, and the mean speed."""
        self._cycles.begin(self._all, oscillators.numpy())
        rewards, fell, speed = np.zeros(len(self._all), np.float32), ~self._all, 0.0
        for step in range(CYCLE_STEPS):
            if step:
                self._cycles.watch(self._seen)
            self._seen, reward, blew_up, _, info = self._env.step(self._cycles.actions())
            rewards += reward * ~fell / CYCLE_STEPS
            speed += info["reward_forward"].mean() / CYCLE_STEPS
            fell |= blew_up | info["fallen"]
        self._ages += 1
        if (over := fell | (self._ages >= _EPISODE_CYCLES)).any():
            self._seen, self._ages[over] = self._env.reset(options={"reset_mask": over})[0], 0
        self._watch()
        return rewards, fell, over & ~fell, speed

    def _watch(self) -> None:
        self._cycles.watch(self._seen)
        self.tokens = Tokens(*map(torch.from_numpy, self._cycles.tokens(self._all)))


def learn(
    env: BenchmarkVectorEnv,
    settings: LearnerSettings,
    steps: int,
    seed: int,
    start: LimbPolicy | None = None,
) -> Iterator[tuple[Progress, Agent]]:
    """Train for so many steps in all, and yield after each update."""
    torch.manual_seed(seed)
    episodes, made = Episodes(env, seed), 0
    agent = Agent(episodes.tokens, settings.width)
    if start:
        agent.load_state_dict({name: torch.tensor(part) for name, part in start.weights.items()})
    optimizer = torch.optim.Adam(agent.parameters(), betas=(0.9, 0.99), fused=True)
    while made < steps:
        left, rollout, earned = 1 - made / steps, list[Step](), []
        # The noise follows a schedule. If it were learned, it would fade before a gait is found.
        noise = math.exp(left * settings.log_std + (1 - left) * settings.last_log_std)
        with torch.no_grad():
            while len(rollout) < settings.rollout and made < steps:
                means, value = agent(tokens := episodes.tokens)
                *outcome, speed = episodes.play(tried := means + noise * torch.randn_like(means))
                reward, fell, timed_out = map(torch.from_numpy, outcome)
                earned.append((reward.mean().item(), speed))
                # An episode that was only cut short would have gone on earning.
                reward = reward + settings.discount * value * timed_out
                taken = tokens, tried, log_density(means, tried, noise, tokens), value
                rollout.append(Step(*taken, reward, fell | timed_out))
                made += CYCLE_STEPS * env.num_envs
            last_value = agent(episodes.tokens)[1]
        advantages = _advantages(rollout, last_value, settings.discount, settings.gae_lambda)
        gains = (advantages - advantages.mean()) / (advantages.std(correction=0) + 1e-6)
        optimizer.param_groups[0]["lr"] = settings.learning_rate * max(left, _LAST_RATE_SHARE)
        for at in torch.cat([torch.randperm(len(rollout)) for _ in range(settings.epochs)]):
            optimizer.zero_grad()
            _loss(agent, rollout[at], advantages[at], gains[at], noise).backward()
            nn.utils.clip_grad_norm_(agent.parameters(), _MOST_GRADIENT, foreach=True)
            optimizer.step()
        yield Progress(made, *np.mean(earned, axis=0).tolist()), agent


def _advantages(rollout: list[Step], next_value: Tensor, discount: float, decay: float) -> Tensor:
    """Generalised advantage estimation."""
    advantages, later = [], torch.zeros_like(next_value)
    for step in reversed(rollout):
        later = step.reward + discount * (next_value + decay * later) * ~step.over - step.value
        advantages.append(later)
        next_value = step.value
    return torch.stack(advantages[::-1])


def _loss(agent: Agent, step: Step, advantage: Tensor, gain: Tensor, noise: float) -> Tensor:
    means, value = agent(step.tokens)
    ratio = (log_density(means, step.tried, noise, step.tokens) - step.log_density).exp()
    surrogate = torch.minimum(ratio * gain, ratio.clamp(1 - _CLIP, 1 + _CLIP) * gain)
    return (_CRITIC_WEIGHT * (value - step.value - advantage) ** 2 - surrogate).mean()
