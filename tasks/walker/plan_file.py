"""Plan files: designs in which some numbers are ranges, such as `forward(1..3)`."""

import random
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lindenform.core.errors import InputError, LimitError
from lindenform.core.files import plain_symbols, read_text
from lindenform.creatures.bounds import BodySettings
from lindenform.creatures.geometry import reach_m
from lindenform.creatures.growth import Robot, grow
from lindenform.creatures.morphology import MAX_BARS, MAX_JOINTS
from lindenform.evolve.lsystems.parts import GenomeSettings
from lindenform.grammar.gaits import Oscillator
from lindenform.grammar.genome import Genome
from lindenform.grammar.reader import read_genome
from lindenform.grammar.servos import SERVOS, write_servo
from lindenform.tasks.walker.body_plan import BodyPlan
from lindenform.tasks.walker.gait_vector import GaitVector

SHIPPED_PLANS = {
    path.stem: path for path in sorted(Path(__file__).with_name("plans").glob("*.lsys"))
}
_ANY_WAY_UP = {"objective": "distance", "scoring.endurance": 2}
_NUMBER = r"\d+(?:\.\d+)?"
# A minus sign belongs to the first number only where nothing stands before it to subtract from.
_RANGE = re.compile(rf"((?:(?<=[(,])\s*-)?(?<![\w.]){_NUMBER}) *\.\. *(-?{_NUMBER})")
_CHOICES = re.compile(r"^# ranges:(.*)$", re.MULTILINE)


class Range(NamedTuple):
    """The values that one number may take. Between two whole numbers they are whole."""

    low: float
    high: float
    whole: bool

    def at(self, value: float) -> float:
        """The nearest value that is allowed."""
        value = min(max(value, self.low), self.high)
        return round(value) if self.whole else round(value, 4)


@dataclass(frozen=True)
class ChosenGenome(Genome):
    """A plan file's design, with the value that was chosen in each range."""

    values: tuple[float, ...] = ()


class Template:
    """A plan file.

    Raises:
        InputError: It is not a creature, or a range is backwards.
    """

    def __init__(self, path: Path) -> None:
        self.path, self._text = path, re.sub("#.*", "", plain_symbols(read_text(path)))
        self.ranges = []
        for found in _RANGE.finditer(self._text):
            low, high = map(float, found.groups())
            self.ranges.append(Range(low, high, "." not in found[1] + found[2]))
            if low > high:
                line = self._text.count("\n", 0, found.start()) + 1
                raise InputError(f"the range {found[0].strip()} must go upwards", path, line)
        self.middle = self.design([each.at((each.low + each.high) / 2) for each in self.ranges])
        if self.middle.kind != "creature":
            raise InputError(f"this is a {self.middle.kind}, and a plan is a creature", path)
        self.walks_upright = bool(re.search(r"^plan\s*:\s*legged", self._text, re.M | re.I))

    def design(self, values: Sequence[float]) -> ChosenGenome:
        """The design with these values in its ranges."""
        chosen = iter(values)
        text = _RANGE.sub(lambda _: np.format_float_positional(next(chosen), trim="-"), self._text)
        return ChosenGenome(**vars(read_genome(text, self.path)), values=tuple(map(float, values)))

    def implied(self) -> dict[str, Any]:
        """The run's settings that make room for any of its designs."""
        genome = self.middle
        settings: dict[str, Any] = {"body.min_bars": 2, "body.max_bars": MAX_BARS}
        settings["controller"] = genome.controller
        settings |= {"body.max_joints": MAX_JOINTS, "body.turn_deg": genome.turn_deg}
        with suppress(LimitError):
            largest = replace(self.design([each.high for each in self.ranges]), gait=())
            body = grow(replace(largest, servo=SERVOS["xm430"], servo_model="measured")).body
            settings["body.max_reach_m"] = max(2 * reach_m(body), 1.5)
        if genome.servo:
            settings["body.servo"] = write_servo(genome.servo, genome.servo_figures)
        return settings | ({} if self.walks_upright else _ANY_WAY_UP)


class FilePlan(BodyPlan):
    """Varies the ranges of `body.plan_file` and each joint's gait, and nothing else."""

    tuning_sizes = (0.3, 0.6, 1.2, 2.4)

    def __init__(
        self, body: BodySettings, settings: GenomeSettings, controller: str = "oscillator"
    ) -> None:
        if not body.plan_file:
            raise InputError("the plan 'file' needs body.plan_file; or set body.plan to the file")
        self._template = Template(Path(body.plan_file))
        self.header = "legged" if self._template.walks_upright else "open"
        super().__init__(body, settings, controller)
        if self.blank.has_ideal_motors:
            raise InputError("a plan file needs a measured servo")

    def random(self) -> Genome:
        draws = [
            each.at(random.uniform(each.low - 0.499 * each.whole, each.high + 0.499 * each.whole))
            for each in self._template.ranges
        ]
        return self._with_gait(draws, None)

    def restructure(self, genome: Genome) -> Genome:
        values, ranges = list(_values(genome)), self._template.ranges
        if not (free := [at for at, each in enumerate(ranges) if each.high > each.low]):
            return self.retune(genome)
        for at in random.sample(free, min(random.choice((1, 1, 2)), len(free))):
            step = random.gauss(0, (ranges[at].high - ranges[at].low) / 5)
            step = np.copysign(max(abs(step), ranges[at].whole), step)
            moved = ranges[at].at(values[at] + step)
            values[at] = moved if moved != values[at] else ranges[at].at(values[at] - step)
        return self._with_gait(values, genome)

    def recombine(self, genome: Genome, mate: Genome) -> Genome:
        pairs = zip(_values(genome), _values(mate), strict=True)
        return self._with_gait([random.choice(pair) for pair in pairs], genome)

    def write(self, genome: Genome) -> str:
        return f"# ranges: {' '.join(map(repr, _values(genome)))}\n{super().write(genome)}"

    def read(self, text: str, source: object = None) -> Genome:
        genome, found = super().read(text, source), _CHOICES.search(text)
        with suppress(ValueError):
            values = [float(word) for word in found[1].split()] if found else []
            allowed = [each.at(v) for each, v in zip(self._template.ranges, values, strict=True)]
            chosen = replace(self.in_run(self._template.design(allowed)), gait=genome.gait)
            if super().write(chosen) == super().write(genome):
                return chosen
        raise InputError(f"this design did not evolve from {self._template.path.name}", source)

    def _with_gait(self, values: Sequence[float], parent: Genome | None) -> Genome:
        """A design in which each joint moves as the parent's nearest did, or else at random."""
        genome = replace(self.in_run(self._template.design(values)), gait=())
        if not (robot := self._grown(genome)):
            return genome
        if parent and parent.gait and (old := self._grown(parent)):
            theirs = np.array([(*j.position, *np.multiply(0.2, j.axis)) for j in old.body.joints])
            ours = np.array([(*j.position, *np.multiply(0.2, j.axis)) for j in robot.body.joints])
            nearest = np.linalg.norm(ours[:, None] - theirs, axis=2).argmin(axis=1)
            same = len(ours) == len(theirs)
            return replace(
                genome, gait=parent.gait if same else tuple(parent.gait[n] for n in nearest)
            )
        space = GaitVector(genome, robot)
        x = space.initial.copy()
        x[0] = random.uniform(0.7, 1.9)
        x[2::3] = [random.uniform(0.1, 0.6) for _ in x[2::3]]
        # A wave along the joints, as in a snake, or no order at all.
        lag, scatter = random.random(), random.choice((0.0, 1.0))
        x[3::3] += [(at * lag + scatter * random.random()) % 1 - 0.5 for at in range(len(x) // 3)]
        return replace(genome, gait=tuple(map(Oscillator._make, space.oscillators(x))))

    def _grown(self, genome: Genome) -> Robot | None:
        plain = replace(genome, servo_model="measured", controller="oscillator")
        with suppress(LimitError):
            robot = grow(plain, self.settings.max_steps, self.body.max_bars, self.body.max_joints)
            return robot if robot.body.joints else None
        return None


def _values(genome: Genome) -> tuple[float, ...]:
    assert isinstance(genome, ChosenGenome)
    return genome.values


def with_plan_file(changes: Mapping[str, Any]) -> dict[str, Any]:
    """Changes in which a `body.plan` that is a file, or a shipped plan, is spelled out as one."""
    changes = dict(changes)
    for key, value in list(changes.items()):
        if key.lower() == "body" and isinstance(value, Mapping):
            table = with_plan_file({f"body.{name}": each for name, each in value.items()})
            changes[key] = {name.removeprefix("body."): each for name, each in table.items()}
        elif key.lower() == "body.plan" and isinstance(value, str | Path):
            path = SHIPPED_PLANS.get(str(value).strip().lower(), Path(value))
            if path.suffix:
                changes |= {key: "file", "body.plan_file": str(path)}
    return changes
