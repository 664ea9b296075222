"""The defaults and presets of formats 1 and 2."""

from dataclasses import replace
from typing import Any

from lindenform.core.settings import as_table, configure, differences, flattened
from lindenform.creatures.bounds import BodySettings
from lindenform.evolve.lsystems.parts import PAPER_SEARCH
from lindenform.evolve.protection import ProtectionSettings
from lindenform.grammar.genome import Genome
from lindenform.sim.locomotion.settings import FINE, ScoringSettings
from lindenform.tasks.walker.settings import FilmSettings, WalkerSettings

# A legged gait is steady: it shows its pace soon, and hardly changes with the step rate.
LEGGED_SCORING = ScoringSettings(
    (90, 120), 10, endurance=1, hurdles=((0.2, 0.8), (0.5, 0.94)), max_rms_share=0.5
)
# A free one may be slow to start, lunge once, or go round in a circle.
FREE_SCORING = ScoringSettings((90, 120, 180), hurdles=((0.2, 0.4), (0.5, 0.7)), max_rms_share=0.5)
# The defaults of format 2.
IDEAL_SETTINGS = WalkerSettings(
    population=30,
    generations=60,
    selection="protected",
    tournament=16,
    recombination=0.15,
    initial_threshold=1.0,
    max_redraws=10,
    finalists=4,
    controller="oscillator",
    body=BodySettings(max_joints=19, turn_deg=15, servo="xm430", plan="legged", max_reach_m=1.5),
    walk=replace(FINE, spin_guard="relative"),
    scoring=LEGGED_SCORING,
    protection=ProtectionSettings(),
    films=FilmSettings(width=1280, ancestors=5),
)
# The defaults of format 1.
CLASSIC_SETTINGS = replace(
    IDEAL_SETTINGS,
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


def _changes_to(settings: WalkerSettings, *others: WalkerSettings) -> dict[str, Any]:
    """What turns any of the other settings into these."""
    table = as_table(settings)
    return {k: flattened(table)[k] for other in others for k in differences(as_table(other), table)}


# A new run has no stored result to repeat, so it does not let servo cases overlap.
IDEAL = _changes_to(IDEAL_SETTINGS, WalkerSettings()) | {"body.clear_cases": True}
CLASSIC = _changes_to(CLASSIC_SETTINGS, IDEAL_SETTINGS, WalkerSettings())
FREE: dict[str, Any] = {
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
    "classic": CLASSIC,
    "free": FREE,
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
        **CLASSIC,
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
        **CLASSIC,
        **_FOR_LARGE_BODIES,
        "population": 100,
        "generations": 500,
        "genome.max_steps": 20_000,
        "max_redraws": 100,
        "body": {"min_bars": 300, "max_bars": 700, "max_joints": 20},
    },
    "zoo": {**FREE, "selection": "niches", "tournament": 3, "body.max_bars": 255},
}


def defaults_for(genome: Genome) -> WalkerSettings:
    """The defaults under which a creature of this servo and plan evolved, and so is judged."""
    if not genome.servo:
        return CLASSIC_SETTINGS
    return configure(IDEAL_SETTINGS, {} if genome.plan == "legged" else FREE)
