"""Altered copies of the training bodies, so that a policy cannot learn those by heart."""

import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from lindenform.core.errors import InputError
from lindenform.creatures.body_figures import kinematic_tree
from lindenform.creatures.clearance import overlap_at_rest
from lindenform.creatures.growth import Robot, grow
from lindenform.envs.benchmark.bodies import Body, on_measured_servos
from lindenform.grammar.commands import MOVES, TURNS
from lindenform.grammar.design import Design
from lindenform.grammar.genome import Genome, Successor, Symbol

# The share of a design's turns and moves that change by one step.
_CHANGED_SHARE, _DRAWS_FOR_EACH = 0.4, 4


def variants_of(design: Design, body: Body, count: int, chance: random.Random) -> list[Body]:
    """Up to `count` copies of a body that could be built, with its tree but other proportions."""
    genome = replace(on_measured_servos(design).genome, controller="oscillator", reflexes=None)
    robots = _buildable(genome, body.robot, _DRAWS_FOR_EACH * count, chance)
    return [body._replace(robot=robot) for robot in islice(robots, count)]


def _buildable(genome: Genome, own: Robot, draws: int, chance: random.Random) -> Iterator[Robot]:
    tree, seen = kinematic_tree(own.body), {own.body.digest}
    for _ in range(draws):
        with suppress(InputError):
            body = (robot := grow(_altered(genome, chance))).body
            is_new = body.digest not in seen and kinematic_tree(body) == tree
            if is_new and not body.pins and not overlap_at_rest(body):
                seen.add(body.digest)
                yield robot


def _altered(genome: Genome, chance: random.Random) -> Genome:
    def changed(symbol: Symbol) -> Symbol:
        size = symbol.args[0] if symbol.args else 1.0
        if symbol.op not in MOVES + TURNS or not isinstance(size, float | int):
            return symbol
        step = chance.choice((-1, 1)) * (chance.random() < _CHANGED_SHARE)
        return Symbol(symbol.op, (float(max(size + step, 1 if symbol.op in MOVES else 0)),))

    def each(symbols: Successor) -> Successor:
        return tuple(map(changed, symbols))

    rules = (
        replace(rule, pairs=tuple(replace(p, successor=each(p.successor)) for p in rule.pairs))
        for rule in genome.rules
    )
    return replace(genome, start=each(genome.start), rules=tuple(rules))
