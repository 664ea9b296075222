"""The settings of `evolve walker`, and their defaults."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

from annotated_types import Interval

from lindenform.creatures.bounds import BodySettings
from lindenform.evolve.lsystems.parts import GenomeSettings
from lindenform.evolve.problem import SearchSettings, Selection
from lindenform.evolve.protection import ProtectionSettings
from lindenform.grammar.genome import IDEAL
from lindenform.sim.locomotion.legacy.scored_trial import (
    AnyObjective,
    TraceObjective,
    objective_named,
)
from lindenform.sim.locomotion.objective import OBJECTIVE_NAMES
from lindenform.sim.locomotion.settings import ScoringSettings, WalkSettings
from lindenform.tasks.user_objectives import (
    UserObjective,
    function_for,
    is_function,
    objective_labels,
)
from lindenform.tasks.walker.descriptors import DescriptorSettings

CARRIED_KG, NAVIGATE = 3.0, "navigate"
SCORING = ScoringSettings(
    rates_hz=(240,),
    solver_iterations=50,
    endurance=1,
    hurdles=((0.25, 0.6), (0.5, 0.8), (0.75, 0.92), (1.0, 1.0)),
    max_rms_share=0.2,
    engine="batch",
)


@dataclass(frozen=True)
class FilmSettings:
    """The films of a run, which take much of its time.

    Attributes:
        width: That of the champion's film, in pixels. The race is three quarters as wide.
        ancestors: The most forebears that race the champion.
        race_seconds: The longest race.
    """

    width: Annotated[int, Interval(ge=160, le=3840)] = 960
    ancestors: Annotated[int, Interval(ge=0, le=10)] = 4
    race_seconds: Annotated[float, Interval(ge=0.1, le=600)] = 10.0


@dataclass(frozen=True)
class WalkerSettings(SearchSettings):
    """The settings of `evolve walker`.

    Attributes:
        finalists: How many of the best are audited. While none passes, so are the next as many.
        genome: The shape of the L-systems, outside the legged plan.
        body: Which bodies may evolve.
        walk: The conditions of a trial.
        scoring: Evolution's trials.
        objective: `forward`, `distance`, `efficient`, `turn`, `jump`, `carry`, `navigate`, or a
            user's function of a trace. Several give a Pareto front.
        protection: The settings of `protected` selection.
        controller: `reflex`, `oscillator`, or a registered controller.
        films: The size of the report's films.
        descriptors: A user's own axes for a zoo's map, in place of the built-in ones.
    """

    population: Annotated[int, Interval(ge=2, le=100_000)] = 80
    generations: Annotated[int, Interval(ge=1, le=10_000_000)] = 22
    selection: Selection = "protected"
    tournament: Annotated[int, Interval(ge=1, le=1000)] = 16
    recombination: Annotated[float, Interval(ge=0, le=1)] = 0.15
    initial_threshold: float = 1.0
    max_redraws: Annotated[int, Interval(ge=0, le=1000)] = 3
    finalists: Annotated[int, Interval(ge=1, le=1000)] = 1
    genome: GenomeSettings = GenomeSettings(rules=10, pairs=2, max_iterations=12, max_steps=5000)
    body: BodySettings = BodySettings(
        max_joints=19,
        turn_deg=15,
        servo="xm430",
        plan="legged",
        max_reach_m=1.5,
        servo_model="measured",
        clear_cases=True,
    )
    walk: WalkSettings = WalkSettings(rate_hz=240, solver_iterations=50, spin_guard="relative")
    scoring: ScoringSettings = SCORING
    objective: str = "forward"
    protection: ProtectionSettings = ProtectionSettings(tuning=0.2, trials=0, widening=1)
    controller: str = "reflex"
    films: FilmSettings = FilmSettings()
    descriptors: tuple[DescriptorSettings, ...] = ()

    def __post_init__(self) -> None:
        if len(self.labels) > 1 and self.selection == "niches":
            raise ValueError("'niches' selection takes one objective")
        if self.descriptors and (self.selection != "niches" or self.body.servo_model == IDEAL):
            raise ValueError("descriptors need 'niches' selection, and a measured servo")
        if NAVIGATE in self.labels and not self.walk.has_goals:
            raise ValueError("the navigate objective needs walk.goals, or walk.random_goals")
        if "carry" in self.labels and not self.walk.payload_kg:
            raise ValueError("the carry objective needs a payload; set walk.payload_kg")
        vars(self).update(objective=", ".join(self.labels), controller=self.controller.lower())

    @property
    def labels(self) -> tuple[str, ...]:
        """The objectives."""
        return objective_labels(self.objective, OBJECTIVE_NAMES)

    def objectives(self, functions: Mapping[str, UserObjective]) -> list[AnyObjective]:
        """The objectives of ideal motors, with the user's own taken from these functions."""
        return [
            TraceObjective(function_for(label, functions))
            if is_function(label)
            else objective_named(label, self.walk.drag_weight, self.scoring.max_rms_share)
            for label in self.labels
        ]
