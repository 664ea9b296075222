"""New bodies bred from the training bodies, so that a policy cannot learn those by heart."""

import random
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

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
from lindenform.tasks.walker.anatomy import turn
from lindenform.tasks.walker.task import WalkerTask

_PLANS, _DRAWS = ("open", "legged"), 10
# The weights of 0, 1, 2 and more changes. Near relatives pass on what their parent has learned.
_CHANGES = (3, 7, 6, 3, 1)
# The share of a design's turns and moves that change by one step when it is resized.
_CHANGED_SHARE = 0.4


class Variants:
    """Breeds bodies that could be built. Each has the kinematic tree of a training body.

    Designs of the open and legged plans are crossed and mutated as in evolution, and those of the
    open plan may face another way. Any design may get other lengths and angles.
    """

    def __init__(self, designs: Sequence[Design], bodies: Sequence[Body]) -> None:
        blank = {"controller": "oscillator", "reflexes": None, "gait": ()}
        self._genomes = [replace(on_measured_servos(each).genome, **blank) for each in designs]
        self._bodies, self._trees = bodies, {kinematic_tree(each.robot.body) for each in bodies}
        self._mates = {name: [g for g in self._genomes if g.plan == name] for name in _PLANS}
        with holding_notes():
            tasks = {name: new_task(WalkerTask, [], None, {"body.plan": name}) for name in _PLANS}
        self._plans = {name: task.scorer.plan for name, task in tasks.items()}

    def drawn(self, count: int, seed: int) -> list[Body]:
        """So many variants. A parent stands in for its own if none of several could be built."""
        with seeded(seed, "variants"):
            return [self._variant(random.randrange(len(self._bodies))) for _ in range(count)]

    def _variant(self, parent: int) -> Body:
        (changes,) = random.choices(range(len(_CHANGES)), _CHANGES)
        plan = self._plans.get(self._genomes[parent].plan)
        for _ in range(_DRAWS if changes else 0):
            with suppress(InputError):
                body = (robot := grow(self._bred(self._genomes[parent], changes))).body
                if kinematic_tree(body) not in self._trees or body.pins:
                    continue
                if not (plan and plan.rejection(body)) and not overlap_at_rest(body):
                    return self._bodies[parent]._replace(robot=robot)
        return self._bodies[parent]

    def _bred(self, genome: Genome, changes: int) -> Genome:
        if not (plan := self._plans.get(genome.plan)):
            return _resized(genome)
        yaw, child = _unturned(genome)
        ways = random.choices(("mutate", "cross", "resize", "turn"), (9, 3, 5, 3), k=changes)
        for way in ways:
            if way == "mutate":
                child = plan.restructure(child)
            elif way == "cross":
                child = plan.recombine(child, _unturned(random.choice(self._mates[genome.plan]))[1])
        if "turn" in ways and genome.plan == "open":
            half = round(180 / genome.turn_deg)
            yaw += turn(Op.LEFT, Op.RIGHT, random.choice((half, random.randint(-half, half))))
        child = replace(genome, start=yaw + child.start, rules=child.rules)
        return _resized(child) if "resize" in ways else child


def _unturned(genome: Genome) -> tuple[Successor, Genome]:
    """Split off the first turn, which makes a body of a set face the way that it travels."""
    turns = int(genome.plan == "open" and genome.start[0].op in (Op.LEFT, Op.RIGHT))
    return genome.start[:turns], replace(genome, start=genome.start[turns:])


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
