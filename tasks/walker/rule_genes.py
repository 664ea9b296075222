"""The gait's numbers in a genome's rules, as a vector that is tuned without regrowing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lindenform.creatures.gait_state import RANGES
from lindenform.creatures.growth import Robot
from lindenform.creatures.morphology import Array
from lindenform.evolve.lsystems.edits import spliced
from lindenform.grammar.commands import Op
from lindenform.grammar.derivation import derive
from lindenform.grammar.genome import Genome, Successor, Symbol

# The string of a pair of a rule, or the start; and a place in it.
StringKey = tuple[int, int]
START: StringKey = (-1, 0)

# The usual change to each number: cycles a minute for `tempo`, and otherwise degrees.
STEPS = {Op.TEMPO: 10.0, Op.SWING: 8.0, Op.BIAS: 9.0, Op.DELAY: 35.0, Op.WAVE: 35.0}
# A gene's number is put in the place of its value from here up, to see which commands it gives.
_FIRST_TAG = 10_000


def strings_of(genome: Genome) -> dict[StringKey, Successor]:
    """Every string of a genome."""
    rules = enumerate(genome.rules)
    pairs = {(r, p): pair.successor for r, rule in rules for p, pair in enumerate(rule.pairs)}
    return {START: genome.start, **pairs}


def with_string(genome: Genome, key: StringKey, string: Successor) -> Genome:
    """A genome with one string replaced."""
    if key == START:
        return replace(genome, start=string)
    index, at = key
    rules, pairs = list(genome.rules), list(genome.rules[index].pairs)
    pairs[at] = replace(pairs[at], successor=string)
    rules[index] = replace(rules[index], pairs=tuple(pairs))
    return genome.with_rules(tuple(rules))


def is_gene(symbol: Symbol) -> bool:
    """Whether a symbol is a gait command with a constant argument."""
    return symbol.op in STEPS and bool(symbol.args) and isinstance(symbol.args[0], float)


class RuleGenes:
    """The genes that reach a joint, as whole numbers. It has the interface of a `GaitVector`.

    Each of an oscillator's four parameters is a linear function of them.
    """

    def __init__(self, genome: Genome, robot: Robot, max_steps: int) -> None:
        self._genome, self._own = genome, robot.gait.parameters
        strings = strings_of(genome).items()
        self._genes = [
            (k, at, s) for k, string in strings for at, s in enumerate(string) if is_gene(s)
        ]
        tagged = self._with(range(_FIRST_TAG, _FIRST_TAG + len(self._genes)))
        tags = [*(derive(tagged, max_steps).args - _FIRST_TAG).astype(int).tolist(), -1]
        slopes = np.zeros((len(self._genes) + 1, len(self._own), 4))
        for at, joint in enumerate(robot.grown):
            tempo, swing, bias, _, delays = joint.sources
            degree = np.pi / 180 * joint.unit
            effects = [(bias, 0, degree), (swing, 1, degree), (tempo, 2, 1 / 60)]
            while delays:
                effects.append((delays[0], 3, -1 / 360))
                delays = delays[1]
            for command, column, slope in effects:
                slopes[
                    tags[command] if 0 <= tags[command] < len(self._genes) else -1, at, column
                ] += slope
        used = np.flatnonzero(slopes[:-1].any(axis=(1, 2)))
        self._genes = [self._genes[at] for at in used]
        self._slopes = slopes[used].reshape(len(used), self._own.size)
        rows: Any = [
            (s.args[0], *RANGES.get(s.op, (-np.inf, np.inf)), STEPS[s.op]) for *_, s in self._genes
        ]
        values, self.lower, self.upper, self.steps = np.array(rows).reshape(-1, 4).T
        self.initial: Array = np.clip(values, self.lower, self.upper)

    def rows(self, xs: Array) -> Array:
        """Vectors in whole numbers, within their bounds."""
        return np.clip(np.rint(xs), self.lower, self.upper)

    def parameters(self, xs: Array) -> Array:
        """(N, J, 4) The parameters of the `Oscillators` that vectors stand for."""
        changes = (self.rows(xs) - self.initial) @ self._slopes
        return self._own + changes.reshape(len(xs), -1, 4)

    def genome(self, x: Array) -> Genome:
        """The genome with these numbers in its rules."""
        return self._with(np.where(np.isinf(self.lower), self.rows(x) % 360, self.rows(x)).tolist())

    def _with(self, values: Sequence[float]) -> Genome:
        strings, genome = strings_of(self._genome), self._genome
        for (key, at, symbol), value in zip(self._genes, values, strict=True):
            changed = (Symbol(symbol.op, (value + 0.0,)),)
            strings[key] = spliced(strings[key], slice(at, at + 1), changed)
        for key in dict.fromkeys(key for key, _, _ in self._genes):
            genome = with_string(genome, key, strings[key])
        return genome
