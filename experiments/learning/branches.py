"""Episodes that branch at each decision, so that several actions are tried from one state."""

from typing import NamedTuple

import numpy as np

from lindenform.envs.benchmark.cycles import Cycles, Floats, Tokens, play
from lindenform.envs.benchmark.episodes import SimulatedEpisodes, drawn_grounds
from lindenform.envs.benchmark.rules import FIRST_REWARD, HEAT_TICKS
from lindenform.envs.benchmark.senses import CYCLE_STEPS
from lindenform.envs.benchmark.settings import Setup

# As many as the batch engine's widest block has lanes.
BRANCHES = 16
STEPS_OF_A_DECISION = 2 * CYCLE_STEPS * BRANCHES
_HEAT_KEPT = (1 - 1 / HEAT_TICKS) ** CYCLE_STEPS


class Outcome(NamedTuple):
    """The (N, `BRANCHES`) means for a step of each branch."""

    rewards: Floats
    speeds_m_s: Floats


class Branches:
    """N episodes, each of which goes on along its first branch.

    A branch holds its oscillators for two cycles. The second counts double, since the first is
    partly spent in changing gait.

    Args:
        setup: The bodies and the options.
        count: How many episodes.
        cycles: The length of an episode, unless its body falls.
        seed: Decides the bodies, the grounds and the episodes.

    Attributes:
        tokens: What the network sees of each episode now.
    """

    tokens: Tokens

    def __init__(self, setup: Setup, count: int, cycles: int, seed: int) -> None:
        self._chance, self._length = np.random.default_rng(seed), cycles
        grounds = drawn_grounds(setup.walk, self._chance)
        self._all = SimulatedEpisodes(setup, grounds, count * BRANCHES)
        self._firsts, self._every = np.arange(count) * BRANCHES, np.ones(count, bool)
        self._values, self._cycles = self._all.observed(self._firsts), Cycles()
        self._earned, self._decisions = np.zeros((2, len(setup.bodies)))
        self._begin(self._every)
        # The first episodes are of different lengths, so that later ones do not all end together.
        self._ages = np.arange(count) * cycles // count

    def advance(self, oscillators: Floats) -> Outcome:
        """Try (T, `BRANCHES`, 3) oscillators, and move each episode on by a cycle of its first."""
        mask = self._all.parents()[self._firsts] >= 0
        self._cycles.begin(self._every, oscillators[:, 0])
        scaled = np.zeros((*mask.shape, BRANCHES, 3), np.float32)
        scaled[mask] = oscillators / self._cycles.ranges(self._every)[:, None]
        scaled = scaled.swapaxes(1, 2).reshape(-1, mask.shape[1], 3)
        fell = np.zeros(len(scaled), bool)
        first = self._cycle(scaled, fell, watched=True)
        rewind, self._ages = self._all.mark(BRANCHES), self._ages + 1
        over = fell[self._firsts] | (self._ages >= self._length)
        second = self._cycle(scaled, fell, watched=False)
        rewind()
        outcome = Outcome(*(first + 2 * second).reshape(2, -1, BRANCHES) / 3)
        bodies = self._all.slots.episodes["body"][self._firsts]
        np.add.at(self._earned, bodies, outcome.rewards[:, 0])
        np.add.at(self._decisions, bodies, 1)
        self._ages[over] = 0
        self._begin(over)
        return outcome

    def mean_rewards(self) -> np.ndarray:
        """What each body has earned in a step of the first branch, or NaN if it has had none."""
        return self._earned / np.where(self._decisions, self._decisions, np.nan)

    def _cycle(self, oscillators: Floats, fell: np.ndarray, watched: bool) -> Floats:
        (episodes, joints, _), figures = self._all.slots, self._all.figures
        actions, heat = joints["action"].astype(np.float32), joints["heat"].copy()
        gained, rest, speed = np.zeros((3, len(fell)))
        for step in range(CYCLE_STEPS):
            if watched and step:
                self._watch()
            play(episodes["tick"], oscillators, actions)
            self._all.step(actions)
            forward, survive, ctrl, contact, _ = figures[:, FIRST_REWARD:].T * ~fell
            gained += np.maximum(forward, 0) * (episodes["gap_m"] >= 0)
            rest += np.minimum(forward, 0) + survive + ctrl + contact
            speed += forward
            fell |= episodes["fallen"] > 0
        # Heat takes seconds to build up, so a gait is charged for that at which it would settle.
        settled = (joints["heat"] - _HEAT_KEPT * heat) * (self._all.parents() >= 0)
        rewards = rest + gained / np.maximum(settled.max(axis=1) / (1 - _HEAT_KEPT), 1)
        return (np.array([rewards, speed]) / CYCLE_STEPS).astype(np.float32)

    def _begin(self, over: np.ndarray) -> None:
        if len(slots := np.flatnonzero(over.repeat(BRANCHES))):
            sizes = len(self._all.built), len(self._all.grounds), 2**62
            drawn = self._chance.integers(sizes, size=(over.sum(), 3))
            self._all.start(slots, *drawn.repeat(BRANCHES, axis=0).T)
        self._watch()
        self.tokens = self._cycles.tokens(self._every)

    def _watch(self) -> None:
        values = self._all.observed(self._firsts, self._values)[self._firsts]
        self._cycles.watch(self._all.layout.shaped(values, self._all.parents()[self._firsts]))
