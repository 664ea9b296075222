"""Proximal policy optimisation (Schulman and others, 2017) of a `LimbPolicy`.

A decision is every joint's oscillator for one cycle of the clock. Exploring with whole cycles moves
a body far more than noise at each step would, heats its servos less, and asks the network less.

There is no critic. Several actions are tried from the same state, and each one's advantage is how
much better it did than the others, as in TRPO's vine (Schulman and others, 2015) and in GRPO (Shao
and others, 2024). A simulation step costs less than the network does, so this learns much faster.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import layer_norm, pad, silu

from lindenform.envs.benchmark.cycles import Tokens, paddling
from lindenform.envs.benchmark.limb_policy import HEAD_GAIN, PARENT_SHARE, PRODUCT_GAIN, LimbPolicy
from lindenform.envs.benchmark.settings import Setup
from lindenform.experiments.learning.branches import BRANCHES, STEPS_OF_A_DECISION, Branches
from lindenform.experiments.learning.optimizer import SharedOptimizer
from lindenform.experiments.learning.replicas import Replica
from lindenform.experiments.learning.settings import LearnerSettings
from lindenform.experiments.learning.variants import Variants
from lindenform.grammar.design import Design

_CLIP, _LAST_RATE_SHARE, _ROUND_LIMBS = 0.2, 0.03, 32
# Rewards that differ by much less than this, in m/s, teach little.
_LEAST_SPREAD = 0.01
# Breeding a body costs about half as much as an episode, so each has several.
_VARIANTS_EACH, _USES_OF_A_VARIANT = 8, 4


class Agent(nn.Module):
    """The network of a `LimbPolicy`."""

    def __init__(self, example: Tokens, settings: LearnerSettings) -> None:
        super().__init__()
        inputs, motions, shared = (
            part.shape[1] for part in (example.limbs, example.motions, example.bases)
        )
        width, blocks, self._bfloat16 = settings.width, range(settings.depth), settings.bfloat16
        self._passed = int(PARENT_SHARE * width)
        self.limb, self.base = nn.Linear(inputs, width), nn.Linear(shared, width)
        self.products = nn.Linear(motions, 2 * width, bias=False)
        self.own = nn.ModuleList(nn.Linear(width + self._passed, width) for _ in blocks)
        self.others = nn.ModuleList(nn.Linear(width, width) for _ in blocks)
        self.gate = nn.ModuleList(nn.Linear(width, width) for _ in blocks)
        self.motion, self.direct = nn.Linear(width, 3 * motions), nn.Linear(inputs, 3 * motions)
        for parameter in (*self.motion.parameters(), self.direct.bias):
            parameter.data *= 0.05
        self.direct.weight.data = torch.from_numpy(paddling(motions, inputs))

    def forward(self, tokens: Tokens) -> Tensor:
        """(T, 3) The mean of each joint's oscillator."""
        padded = _padded(tokens) if self._bfloat16 else tokens
        limbs, motions, owners, parents, bases, counts = padded
        with torch.autocast("cpu", torch.bfloat16, self._bfloat16):
            one, other = self.products(PRODUCT_GAIN * motions).chunk(2, dim=1)
            shared = self.base(bases).index_select(0, owners)
            hidden = _activated(self.limb(limbs) + one * other + shared)
            for own, others, gate in zip(self.own, self.others, self.gate, strict=True):
                means = others(per_body(hidden, padded) / counts).index_select(0, owners)
                near = torch.cat([hidden, hidden[:, : self._passed].index_select(0, parents)], 1)
                hidden = hidden + _activated(own(near) + means) * gate(hidden)
            shares = self.motion(HEAD_GAIN * _normed(hidden)) + self.direct(limbs)
        return (shares.view(len(limbs), 3, -1) * motions[:, None]).sum(dim=2)[: len(tokens.limbs)]

    def policy(self, options: dict[str, Any]) -> LimbPolicy:
        """A copy that runs without PyTorch."""
        return LimbPolicy({k: v.numpy().copy() for k, v in self.state_dict().items()}, options)


def _padded(tokens: Tokens) -> Tokens:
    """Add a blank body that rounds up the limbs, since oneDNN compiles anew for each shape."""
    limbs, motions, owners, parents, bases, counts = tokens
    spare = -len(limbs) % _ROUND_LIMBS
    return Tokens(
        pad(limbs, (0, 0, 0, spare)),
        pad(motions, (0, 0, 0, spare)),
        pad(owners, (0, spare), value=len(bases)),
        pad(parents, (0, spare)),
        pad(bases, (0, 0, 0, 1)),
        pad(counts, (0, 0, 0, 1), value=1),
    )


def _normed(values: Tensor) -> Tensor:
    return layer_norm(values, values.shape[1:])


def _activated(values: Tensor) -> Tensor:
    return silu(_normed(values))


class Decision(NamedTuple):
    """One decision in each of N episodes.

    Attributes:
        tokens: What the network saw.
        means: (T, 3) What it gave.
        noise: (T, K, 3) What each of the K tries added to that, in standard deviations.
        advantages: (N, K) How well each did.
    """

    tokens: Tokens
    means: Tensor
    noise: Tensor
    advantages: Tensor


class Progress(NamedTuple):
    """The steps so far, and the means for a step under the policy's latest decisions."""

    steps: int
    reward: float
    speed_m_s: float


def learn(
    setup: Setup,
    designs: Sequence[Design],
    settings: LearnerSettings,
    steps: int,
    seed: int,
    start: LimbPolicy | None,
    replica: Replica,
) -> Iterator[tuple[Progress, Agent]]:
    """Train for so many steps in all replicas together, and yield after each update."""
    count, made = len(range(replica.rank, settings.episodes, replica.size)), 0
    chance = np.random.default_rng([seed, replica.rank])
    supply = _episodes(setup, designs, settings, count, chance)
    torch.manual_seed(seed)
    agent = Agent(next(supply).tokens, settings)
    if start:
        agent.load_state_dict({name: torch.tensor(part) for name, part in start.weights.items()})
    optimizer = SharedOptimizer(list(agent.parameters()), replica)
    while made < steps:
        left, episodes = 1 - made / steps, next(supply)
        # The noise follows a schedule. If it were learned, it would fade before a gait is found.
        std = math.exp(left * settings.log_std + (1 - left) * settings.last_log_std)
        means = agent(tokens := Tokens(*map(torch.from_numpy, episodes.tokens)))
        # The first branch is the policy's own. The others go in opposite pairs.
        half = torch.from_numpy(chance.standard_normal((len(means), BRANCHES // 2, 3), np.float32))
        noise = torch.cat([0 * half[:, :1], half, -half[:, 1:]], dim=1)
        rewards, speeds = episodes.advance((means.detach()[:, None] + std * noise).numpy())
        gains = advantages(torch.from_numpy(rewards[:, 1:]))
        decision = Decision(tokens, means.detach(), noise[:, 1:], gains)
        rate = settings.learning_rate * max(left, _LAST_RATE_SHARE)
        for epoch in range(settings.epochs):
            optimizer.step(loss(agent(tokens) if epoch else means, decision, std), rate)
        made += STEPS_OF_A_DECISION * settings.episodes
        yield Progress(made, float(rewards[:, 0].mean()), float(speeds[:, 0].mean())), agent


def _episodes(
    setup: Setup,
    designs: Sequence[Design],
    settings: LearnerSettings,
    count: int,
    chance: np.random.Generator,
) -> Iterator[Branches]:
    """The episodes of each update. With variants, they move on to new bodies from time to time."""
    if not settings.variants:
        yield from repeat(Branches(setup, count, settings.cycles, int(chance.integers(2**62))))
    variants = Variants(designs, setup.bodies)
    while True:
        generation = variants.drawn(_VARIANTS_EACH * count, seed := int(chance.integers(2**62)))
        bodies = [each.body for each in generation]
        episodes = Branches(setup._replace(bodies=bodies), count, settings.cycles, seed)
        yield from repeat(episodes, _VARIANTS_EACH * _USES_OF_A_VARIANT * settings.cycles)
        variants.select(generation, episodes.mean_rewards())


def advantages(rewards: Tensor) -> Tensor:
    """Standardise each episode's rewards, so that a slow body counts as much as a fast one."""
    spread, mean = torch.std_mean(rewards, dim=1, keepdim=True)
    return (rewards - mean) / (spread + _LEAST_SPREAD)


def loss(means: Tensor, decision: Decision, std: float) -> Tensor:
    """PPO's clipped objective for the network's new means, negated."""
    moved = ((means - decision.means) / std)[:, None]
    ratio = per_body((moved * (decision.noise - moved / 2)).sum(dim=2), decision.tokens).exp()
    clipped = ratio.clamp(1 - _CLIP, 1 + _CLIP)
    return -torch.minimum(ratio * decision.advantages, clipped * decision.advantages).mean()


def per_body(values: Tensor, tokens: Tokens) -> Tensor:
    """Add up each body's limbs."""
    totals = values.new_zeros(len(tokens.bases), *values.shape[1:])
    return totals.index_add(0, tokens.owners, values)
