"""The free and the legged body plans."""

import random
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ClassVar

from lindenform.creatures.bounds import BodySettings
from lindenform.creatures.geometry import stance_fault
from lindenform.creatures.morphology import Morphology
from lindenform.evolve.lsystems.adoption import adopt
from lindenform.evolve.lsystems.genetics import LSystemGenetics
from lindenform.evolve.lsystems.parts import Draw, GenomeSettings
from lindenform.grammar.commands import JOINTS, NEURAL, OFFSETS, TURNS, Op
from lindenform.grammar.genome import Genome, Plan
from lindenform.tasks.walker.anatomy import Anatomy, as_anatomy, as_genome
from lindenform.tasks.walker.body_plan import BodyPlan
from lindenform.tasks.walker.gait_genes import GAIT_DRAWS, retuned
from lindenform.tasks.walker.legged import AnatomyOperators

_TRIES = 200
# The share of the free plan's brackets that are mirrors.
_MIRROR_SHARE = 0.5


class FreePlan(BodyPlan, LSystemGenetics):
    """Any program at all, under the paper's own operators."""

    header: Plan = "free"
    implied: ClassVar[Mapping[str, Any]] = {
        "objective": "distance",
        "controller": "oscillator",
        "initial_threshold": 0.3,
        "max_redraws": 20,
        "recombination": 0.3,
        "protection.tuning": 0.3,
        "body.turn_deg": 90,
        "body.min_bars": 12,
        "body.max_joints": 12,
        # Such a body may lunge once, or go round in a circle.
        "scoring.endurance": 3,
    }

    def __init__(
        self, body: BodySettings, settings: GenomeSettings, controller: str = "oscillator"
    ) -> None:
        BodyPlan.__init__(self, body, settings, controller)
        commands = _commands(body, self.blank.servo is not None)
        LSystemGenetics.__init__(self, self.blank, settings, commands)

    def random(self) -> Genome:
        return LSystemGenetics.random(self)

    def retune(self, genome: Genome) -> Genome:
        return retuned(genome, self.settings.max_steps, may_add=True)

    def restructure(self, genome: Genome) -> Genome:
        """A copy with a change to its program. A tuned gait is dropped with the old body."""
        return _untuned(LSystemGenetics.mutate(self, genome))

    def recombine(self, genome: Genome, mate: Genome) -> Genome:
        return _untuned(LSystemGenetics.recombine(self, genome, mate))

    def read(self, text: str, source: object = None) -> Genome:
        return self._in_this_encoding(super().read(text, source), source)

    def _in_this_encoding(self, genome: Genome, source: object = None) -> Genome:
        return adopt(genome, self.blank, self.settings, source)


class LeggedPlan(FreePlan):
    """An anatomy, varied part by part. A design of another form is varied as in the free plan."""

    header = "legged"
    implied: ClassVar[Mapping[str, Any]] = {}

    def __init__(
        self, body: BodySettings, settings: GenomeSettings, controller: str = "oscillator"
    ) -> None:
        super().__init__(body, settings, controller)
        self._operators = AnatomyOperators(body)

    def random(self) -> Genome:
        return self._in_this_encoding(self._sound(self._operators.random))

    def rejection(self, body: Morphology) -> str | None:
        return stance_fault(body, self.body.min_legs)

    def retune(self, genome: Genome) -> Genome:
        return retuned(genome, self.settings.max_steps, may_add=not self._anatomy(genome))

    def restructure(self, genome: Genome) -> Genome:
        if not (anatomy := self._anatomy(genome)):
            return super().restructure(genome)

        def mutated() -> Anatomy:
            child = self._operators.mutate(anatomy)
            if self._operators.is_sound(child) and random.random() < self.settings.more_mutations:
                child = self._operators.mutate(child)
            return child

        return self._sound(mutated, anatomy)

    def recombine(self, genome: Genome, mate: Genome) -> Genome:
        ours, theirs = self._anatomy(genome), self._anatomy(mate)
        if ours and theirs:
            return self._sound(lambda: self._operators.recombine(ours, theirs), ours)
        return self.restructure(genome) if ours or theirs else super().recombine(genome, mate)

    def _anatomy(self, genome: Genome) -> Anatomy | None:
        return as_anatomy(genome) if self.settings.has_rules else None

    def _in_this_encoding(self, genome: Genome, source: object = None) -> Genome:
        if anatomy := self._anatomy(genome):
            return as_genome(anatomy, self.blank)
        return super()._in_this_encoding(genome, source)

    def _sound(self, draw: Callable[[], Anatomy], parent: Anatomy | None = None) -> Genome:
        """Draw until an anatomy is new and keeps to the plan."""
        for _ in range(_TRIES):
            if (anatomy := draw()) != parent and self._operators.is_sound(anatomy):
                return as_genome(anatomy, self.blank)
        return as_genome(parent or anatomy, self.blank)


def _untuned(genome: Genome) -> Genome:
    return replace(genome, gait=()) if genome.gait else genome


def _commands(body: BodySettings, servos: bool) -> dict[Op, Draw]:
    # Classic motors grow with the body, so there long limbs make far better first walkers.
    commands = {Op.FORWARD: Draw(2, high=2) if servos else Draw(3, high=8), Op.BACKWARD: Draw(0.4)}
    commands |= dict.fromkeys((*TURNS, *OFFSETS), Draw(0.55, high=3))
    commands |= dict.fromkeys(JOINTS, Draw(0.6, 4, 5))
    if body.linear_actuators:
        commands[Op.LINEAR] = Draw(1, 4, 5)
    if body.neural:
        commands |= dict.fromkeys(NEURAL, Draw(0.35, -4, 4))
    return (
        commands | GAIT_DRAWS | {Op.MIRROR: Draw(_MIRROR_SHARE * body.mirror, 0, 3)}
        if servos
        else commands
    )
