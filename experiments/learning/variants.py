"""New bodies bred from the training bodies, so that a policy cannot learn those by heart."""

import random
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lindenform.core.errors import InputError
from lindenform.core.notes import holding_notes
from lindenform.creatures.body_figures import kinematic_tree
from lindenform.creatures.clearance import overlap_at_rest
from lindenform.creatures.growth import grow
from lindenform.envs.benchmark.bodies import Body, on_measured_servos
from lindenform.evolve.seeding import seeded
from lindenform.grammar.commands import MOVES, TURNS, Op
from lindenform.grammar.design import Design
from lindenform.grammar.genome import Genome, Successor, Symbol
from lindenform.tasks.configuring import new_task
from lindenform.tasks.walker.anatomy import SymbolReader, turn
from lindenform.tasks.walker.task import WalkerTask

_PLANS, _DRAWS = ("open", "legged"), 10
# The weights of 0, 1, 2 and more changes to a parent.
_CHANGES = (3, 7, 6, 3, 1)
# The share of a design's turns and moves that change by one step when it is resized.
_CHANGED_SHARE = 0.4
# For each child that is bred, this many lineages go back to their founders.
_RESTARTS = 0.025


class Variant(NamedTuple):
    """A body and its lineage. One that was resized has no genome that its plan could vary."""

    lineage: int
    body: Body
    genome: Genome | None


class Variants:
    """Lineages of bodies that could be built, each founded by a training body.

    Designs of the open and legged plans are crossed and mutated as in evolution, and those of the
    open plan may face another way. Any design may get other lengths and angles. Every variant has
    the kinematic tree of some training body.

    Near relatives can be learned by heart too, and most far ones cannot walk. So the lineages
    drift, through the children that walk fairly well.
    """

    def __init__(self, designs: Sequence[Design], bodies: Sequence[Body]) -> None:
        blank: dict[str, Any] = {"controller": "oscillator", "reflexes": None, "gait": ()}
        genomes = [replace(on_measured_servos(each).genome, **blank) for each in designs]
        self._founders = list(map(Variant, range(len(bodies)), bodies, genomes))
        self._parents = list(self._founders)
        self._trees = {kinematic_tree(each.robot.body) for each in bodies}
        self._mates = {name: [g for g in genomes if g.plan == name] for name in _PLANS}
        self._plans: dict[str | None, Any] = {name: _plan(name) for name in _PLANS}

    def drawn(self, count: int, seed: int) -> list[Variant]:
        """A generation. A parent stands in for its child if none of several could be built."""
        with seeded(seed, "variants"):
            for founder in self._founders:
                if random.random() < _RESTARTS * count / len(self._founders):
                    self._parents[founder.lineage] = founder
            return [self._child(random.choice(self._parents)) for _ in range(count)]

    def select(self, generation: Sequence[Variant], rewards: np.ndarray) -> None:
        """Let new bodies that beat the median of their kind be parents. NaN means untried."""
        tried = [(each, r) for each, r in zip(generation, rewards, strict=True) if np.isfinite(r)]
        for can_fall in (False, True):
            kin = [(each, reward) for each, reward in tried if each.body.can_fall == can_fall]
            least = np.median([reward for _, reward in kin] or [0])
            known = {parent.body.robot.body.digest for parent in self._parents}
            for each, reward in kin:
                if each.genome and reward > least and each.body.robot.body.digest not in known:
                    self._parents[each.lineage] = each

    def _child(self, parent: Variant) -> Variant:
        assert parent.genome
        (changes,) = random.choices(range(len(_CHANGES)), _CHANGES)
        plan = self._plans.get(parent.genome.plan)
        for _ in range(_DRAWS if changes else 0):
            ways = random.choices(("mutate", "cross", "resize", "turn"), (9, 3, 5, 3), k=changes)
            kept = self._bred(parent.genome, ways) if plan else parent.genome
            genome = _resized(kept) if "resize" in ways or not plan else kept
            with suppress(InputError):
                body = (robot := grow(genome)).body
                if kinematic_tree(body) not in self._trees or body.pins:
                    continue
                if not (plan and plan.rejection(body)) and not overlap_at_rest(body):
                    grown = parent.body._replace(robot=robot)
                    return Variant(parent.lineage, grown, genome if genome is kept else None)
        return parent

    def _bred(self, genome: Genome, ways: list[str]) -> Genome:
        plan, (yaw, child) = self._plans[genome.plan], _unturned(genome)
        mates, half = self._mates[str(genome.plan)], round(180 / genome.turn_deg)
        for way in ways:
            if way == "mutate":
                child = plan.restructure(child)
            elif way == "cross":
                child = plan.recombine(child, _unturned(random.choice(mates))[1])
            elif way == "turn" and genome.plan == "open":
                yaw = (yaw + random.choice((half, random.randint(-half, half)))) % (2 * half or 1)
        start = turn(Op.LEFT, Op.RIGHT, yaw) + child.start
        return replace(genome, start=start, rules=child.rules, iterations=child.iterations)


def _plan(name: str) -> Any:
    """The genetic operators of a body plan, under its default settings."""
    with holding_notes():
        scorer: Any = new_task(WalkerTask, [], None, {"body.plan": name}).scorer
    return scorer.plan


def _unturned(genome: Genome) -> tuple[int, Genome]:
    """Split off the left turns that make a body of a set face the way that it travels."""
    if genome.plan != "open":
        return 0, genome
    first = SymbolReader(genome.start[:1])
    with suppress(TypeError, IndexError):
        if yaw := first.turns(Op.LEFT, Op.RIGHT):
            return yaw, replace(genome, start=genome.start[1:])
    return 0, genome


def _resized(genome: Genome) -> Genome:
    def changed(symbol: Symbol) -> Symbol:
        size = symbol.args[0] if symbol.args else 1.0
        if symbol.op not in MOVES + TURNS or not isinstance(size, float | int):
            return symbol
        step = random.choice((-1, 1)) * (random.random() < _CHANGED_SHARE)
        return Symbol(symbol.op, (float(max(size + step, 1 if symbol.op in MOVES else 0)),))

    def each(symbols: Successor) -> Successor:
        return tuple(map(changed, symbols))

    rules = (
        replace(rule, pairs=tuple(replace(p, successor=each(p.successor)) for p in rule.pairs))
        for rule in genome.rules
    )
    return replace(genome, start=each(genome.start), rules=tuple(rules))
