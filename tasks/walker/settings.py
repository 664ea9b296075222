"""The settings of `evolve walker`: their defaults, their presets, and how the defaults give way."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any

from annotated_types import Interval

from lindenform.core.settings import as_table, configure, differences, flattened
from lindenform.creatures.body import MAX_BARS, MAX_JOINTS
from lindenform.creatures.bounds import BodySettings
from lindenform.evolve.lsystems.parts import PAPER_SEARCH, GenomeSettings
from lindenform.evolve.problem import SearchSettings, Selection
from lindenform.evolve.protection import ProtectionSettings
from lindenform.grammar.genome import Genome
from lindenform.grammar.servos import CLASSIC
from lindenform.sim.locomotion.scored_trial import (
    OBJECTIVE_NAMES,
    AnyObjective,
    TraceObjective,
    objective_named,
)
from lindenform.sim.locomotion.scoring import ScoringSettings
from lindenform.sim.locomotion.settings import FINE, WalkSettings
from lindenform.tasks.user_objectives import (
    UserObjective,
    function_for,
    implied_by_objectives,
    is_function,
    objective_labels,
)

# A legged gait is steady: it shows its pace soon, and hardly changes with the step rate.
LEGGED_SCORING = ScoringSettings(
    (90, 120), 10, endurance=1, hurdles=((0.2, 0.8), (0.5, 0.94)), max_rms_share=0.5
)
# A free one may be slow to start, lunge once, or go round in a circle.
FREE_SCORING = ScoringSettings((90, 120, 180), hurdles=((0.2, 0.4), (0.5, 0.7)), max_rms_share=0.5)


@dataclass(frozen=True)
class WalkerSettings(SearchSettings):
    """The settings of `evolve walker`.

    Attributes:
        finalists: How many of the best are audited. If none passes, so are the next as many, twice.
        genome: The shape of the L-systems, outside the legged plan.
        body: Which bodies may evolve.
        walk: The conditions of a trial.
        scoring: Evolution's trials.
        objective: `forward`, `distance`, `efficient`, `turn`, `jump`, `carry`, or a user's function
            of a trace. Several give a Pareto front.
        protection: The settings of `protected` selection.
    """

    population: Annotated[int, Interval(ge=2, le=100_000)] = 30
    generations: Annotated[int, Interval(ge=1, le=10_000_000)] = 60
    selection: Selection = "protected"
    tournament: Annotated[int, Interval(ge=1, le=1000)] = 16
    recombination: Annotated[float, Interval(ge=0, le=1)] = 0.15
    initial_threshold: float = 1.0
    max_redraws: Annotated[int, Interval(ge=0, le=1000)] = 10
    finalists: Annotated[int, Interval(ge=1, le=1000)] = 4
    genome: GenomeSettings = GenomeSettings(rules=10, pairs=2, max_iterations=12, max_steps=5000)
    body: BodySettings = BodySettings(
        max_joints=19, turn_deg=15, servo="xm430", plan="legged", max_reach_m=1.5
    )
    walk: WalkSettings = replace(FINE, spin_guard="relative")
    scoring: ScoringSettings = LEGGED_SCORING
    objective: str = "forward"
    protection: ProtectionSettings = ProtectionSettings()

    def __post_init__(self) -> None:
        if len(self.labels) > 1 and self.selection == "niches":
            raise ValueError("'niches' selection takes one objective")
        if "carry" in self.labels and not self.walk.payload_kg:
            raise ValueError("the carry objective needs a payload; set walk.payload_kg")
        object.__setattr__(self, "objective", ", ".join(self.labels))

    @property
    def labels(self) -> tuple[str, ...]:
        """The objectives."""
        return objective_labels(self.objective, OBJECTIVE_NAMES)

    def objectives(self, functions: Mapping[str, UserObjective]) -> list[AnyObjective]:
        """The objectives, with the user's own taken from these functions by label."""
        return [
            TraceObjective(function_for(label, functions))
            if is_function(label)
            else objective_named(label, self.walk.drag_weight, self.scoring.max_rms_share)
            for label in self.labels
        ]


# The defaults of format 1.
CLASSIC_SETTINGS = WalkerSettings(
    population=60,
    generations=60,
    selection="lineages",
    tournament=8,
    recombination=0.5,
    initial_threshold=0.2,
    max_redraws=12,
    body=BodySettings(),
    walk=FINE,
    scoring=ScoringSettings(),
    objective="distance",
)
_TABLE = as_table(CLASSIC_SETTINGS)
_CLASSIC = {key: flattened(_TABLE)[key] for key in differences(as_table(WalkerSettings()), _TABLE)}
_FREE: dict[str, Any] = {
    "objective": "distance",
    "initial_threshold": 0.3,
    "max_redraws": 60,
    "recombination": 0.3,
    "protection.tuning": 0.4,
    "body.plan": "free",
    "body.turn_deg": 90,
    "body.min_bars": 12,
    "body.max_joints": 12,
    **flattened(as_table(FREE_SCORING), "scoring."),
}
# A long run finds more ways to be lucky, and a large body can go far by falling.
_FOR_LARGE_BODIES = {"finalists": 16, "scoring.still": True}
PRESETS: dict[str, dict[str, Any]] = {
    "classic": _CLASSIC,
    "free": _FREE,
    # A few lineages that each walk from the start, one trial a body, and harsh racing.
    "quick": {
        "population": 4,
        "generations": 100,
        "initial_threshold": 1.5,
        "max_redraws": 60,
        "finalists": 2,
        "protection.widening": 1,
        "scoring.rates_hz": (90,),
        "scoring.hurdles": ((0.02, 0.6), (0.08, 0.85), (0.3, 0.94)),
    },
    "paper": {
        **_CLASSIC,
        **PAPER_SEARCH,
        **_FOR_LARGE_BODIES,
        "population": 100,
        "generations": 500,
        "genome.rules": 15,
        "genome.pairs": 3,
        "genome.max_steps": 20_000,
        "body.max_bars": 700,
        "body.max_joints": 40,
    },
    "large": {
        "population": 12,
        "generations": 20,
        "initial_threshold": 0.2,
        "max_redraws": 60,
        "finalists": 2,
        "genome.max_steps": 20_000,
        "body": {"min_bars": 300, "max_bars": 700, "max_joints": 48, "max_reach_m": 4.0},
    },
    "classic-large": {
        **_CLASSIC,
        **_FOR_LARGE_BODIES,
        "population": 100,
        "generations": 500,
        "genome.max_steps": 20_000,
        "max_redraws": 100,
        "body": {"min_bars": 300, "max_bars": 700, "max_joints": 20},
    },
    "zoo": {**_FREE, "selection": "niches", "tournament": 3, "body.max_bars": 255},
}


def defaults_for(genome: Genome) -> WalkerSettings:
    """The defaults under which a creature of this servo and plan evolves, and so is judged."""
    if not genome.servo:
        return CLASSIC_SETTINGS
    return configure(WalkerSettings(), _FREE if genome.plan == "free" else {})


CARRIED_KG = 3.0
# Sides that alternate go straight. To turn or to leap they must be free to do otherwise.
_FOR_OBJECTIVE: dict[str, dict[str, Any]] = {
    "efficient": {"initial_threshold": 10.0},
    "turn": {"body.side_lags": (1, 2, 3)},
    "jump": {"body.side_lags": (0,), "initial_threshold": 0.004},
    "carry": {"walk.payload_kg": CARRIED_KG, "initial_threshold": 2.0},
    "function": {"body.side_lags": (0, 1, 2, 3)},
}
# The least that a legged body can be built from.
_LEAST_FOR_LEGS = {"body.max_bars": 20, "body.max_joints": 8, "body.max_reach_m": 0.9}
# The most bars that the default reach holds with room to vary.
_BARS_WITHIN_REACH = 45


def implied_settings(stated: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The defaults that give way to these settings, given by dotted keys, and notes on why.

    A value of the wrong type implies nothing, and is refused when it is applied.
    """

    def number(key: str, otherwise: float) -> float:
        value = stated.get(key)
        return value if isinstance(value, int | float) and 0 < value <= MAX_BARS else otherwise

    goal = str(stated.get("objective", "")).lower()
    suited: dict[str, Any] = {}
    for label in reversed(goal.split(",")):
        suited |= _FOR_OBJECTIVE.get(label.strip().partition(":")[0], {})
    suited |= implied_by_objectives(goal)
    if str(stated.get("body.servo")).strip().lower() == CLASSIC:
        return _CLASSIC | suited, []
    usual, notes = WalkerSettings.body, []
    implied: dict[str, Any] = {}
    misfits = [key for key, least in _LEAST_FOR_LEGS.items() if number(key, least) < least]
    misfits += [key for key in ("body.neural", "body.linear_actuators") if stated.get(key) is True]
    plan = str(stated.get("body.plan", "free" if misfits else usual.plan)).strip().lower()
    if plan == "free":
        implied |= _FREE
        if "body.plan" not in stated:
            notes.append(f"{misfits[0]} does not suit the legged plan, so the plan is free")
        if number("body.max_bars", usual.max_bars) < 3 * _FREE["body.min_bars"]:
            implied["body.min_bars"] = usual.min_bars
    bars, legs = number("body.min_bars", 0), number("body.min_legs", 4) * (plan == "legged")
    needs = {
        "max_bars": min(max(2 * bars if bars > 0.8 * usual.max_bars else 0, 7 * legs), MAX_BARS),
        "max_reach_m": max(
            round(0.23 * math.sqrt(bars), 1) * (bars > _BARS_WITHIN_REACH),
            round(0.6 + 0.11 * legs, 1),
        ),
        "max_joints": min(max(2.4 * legs, bars / 6 * (plan == "legged")) // 1, MAX_JOINTS),
    }
    for name, need in needs.items():
        if f"body.{name}" not in stated and need > getattr(usual, name):
            implied[f"body.{name}"] = need
            notes.append(f"body.{name} is raised to {need:g}, for a body of the size asked for")
    return implied | suited, notes
