"""The presets of `evolve walker`, and the tables of how its settings bear on one another."""

import math
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from lindenform.core.errors import InputError
from lindenform.core.setting_rules import CHANGED, GIVEN, Asked, Implication, Unused, imply
from lindenform.creatures.controllers import CONTROLLERS, open_loop
from lindenform.creatures.morphology import MAX_BARS, MAX_JOINTS
from lindenform.creatures.reflex_gains import with_default_gains
from lindenform.creatures.servo import servo_model
from lindenform.evolve.lsystems.parts import GENOME_UNUSED
from lindenform.grammar.genome import IDEAL
from lindenform.grammar.servos import CLASSIC, SERVOS, read_figures, read_servo
from lindenform.sim.engines.batch.model import unsupported_servo
from lindenform.tasks.user_objectives import OBJECTIVE_IMPLICATIONS
from lindenform.tasks.walker import desktop
from lindenform.tasks.walker.body_plan import PLANS
from lindenform.tasks.walker.genetics import FreePlan
from lindenform.tasks.walker.legacy import settings as legacy
from lindenform.tasks.walker.plan_file import Template
from lindenform.tasks.walker.settings import CARRIED_KG, WalkerSettings

_FREE = {"body.plan": "free", **FreePlan.implied}
PRESETS: dict[str, dict[str, Any]] = {
    **{name: legacy.PRESETS[name] for name in ("classic", "paper", "classic-large")},
    "free": _FREE,
    "quick": {
        # Teaching it to steer takes time, which this preset is meant to save.
        "controller": "oscillator",
        "population": 20,
        "generations": 14,
        "max_redraws": 6,
        "body.max_joints": 12,
        "walk.solver_iterations": 20,
        "scoring.solver_iterations": 20,
        "films": {"width": 560, "ancestors": 2, "race_seconds": 4},
    },
    "desktop": desktop.PRESET,
    "large": {
        "controller": "oscillator",
        "population": 24,
        "generations": 20,
        "initial_threshold": 0.1,
        "max_redraws": 20,
        "genome.max_steps": 20_000,
        "body": {"min_bars": 300, "max_bars": 700, "max_joints": 48, "max_reach_m": 4.0},
        "body.bar_mass_kg": 0.02,
    },
    "zoo": {
        "body.plan": "open",
        "selection": "niches",
        "tournament": 2,
        "recombination": 0.1,
        "population": 200,
        "generations": 36,
        "max_redraws": 14,
        "initial_threshold": 1.0,
        "walk.solver_iterations": 20,
        "scoring.solver_iterations": 20,
        "films": {"width": 560, "ancestors": 0},
    },
}
# An engine that is stepped from Python makes a few thousand trials, and tunes by mutation.
_STEPPED = {
    "controller": "oscillator",
    "population": 24,
    "generations": 40,
    "initial_threshold": 0.5,
    "max_redraws": 10,
    "protection": {"tuning": 0.7, "trials": 12, "widening": 3},
    "scoring.hurdles": ((0.2, 0.85),),
}
# Sides that alternate go straight. To turn or to leap they must be free to do otherwise.
_FOR_OBJECTIVE: dict[str, dict[str, Any]] = {
    "efficient": {"initial_threshold": 10.0},
    "turn": {"controller": "oscillator", "body.side_lags": (1, 2, 3)},
    "jump": {"controller": "oscillator", "body.side_lags": (0,), "initial_threshold": 0.004},
    "carry": {"walk.payload_kg": CARRIED_KG, "initial_threshold": 2.0},
    "navigate": {"controller": "reflex", "walk.random_goals": True},
    # Each body costs a training, which also stands in for tuning its gait.
    "learner": {
        "controller": "oscillator",
        "population": 12,
        "generations": 8,
        "max_redraws": 20,
        "protection.tuning": 0.0,
        "films.ancestors": 0,
    },
    "function": {"controller": "oscillator", "body.side_lags": (0, 1, 2, 3)},
}
# The most bars that the default reach holds with room to vary.
_BARS_WITHIN_REACH = 45
_NOT_IN_BATCHES = "the batch engine cannot simulate {key}={value}, so the search is in PyBullet"
_USUAL = WalkerSettings.body


def _is_ideal(asked: Asked) -> bool:
    return asked["body.servo_model"] == IDEAL or asked["body.servo"] == CLASSIC


def _is_classic(asked: Asked) -> bool:
    return asked["body.servo"] == CLASSIC


def _has_own_operators(asked: Asked) -> bool:
    """Whether the plan draws no commands from the free plan's table."""
    own = asked["body.plan"] in ("legged", "desktop", "open", "file")
    return own and asked["genome.encoding"] in ("full", "rules")


def _of_plan(asked: Asked) -> Mapping[str, Any]:
    implied: dict[str, Any] = {}
    with suppress(InputError):
        implied |= PLANS[asked["body.plan"]].implied
    if asked["body.plan"] == "free" and _is_ideal(asked):
        implied = dict(legacy.FREE)
    if asked["body.max_bars"] < 3 * implied.get("body.min_bars", 0):
        implied["body.min_bars"] = _USUAL.min_bars
    return implied


def _of_plan_file(asked: Asked) -> Mapping[str, Any]:
    with suppress(InputError, OSError):
        return {"body.plan": "file"} | Template(Path(asked.stated["body.plan_file"])).implied()
    return {"body.plan": "file"}


def _of_servo(asked: Asked) -> Mapping[str, Any]:
    table = [f"{key[11:]}={v}" for key, v in asked.stated.items() if key.startswith("body.servo.")]
    with suppress(InputError):
        if servo := read_servo(text := ", ".join(table) or asked["body.servo"]):
            share = servo_model(servo, read_figures(text)).rated_share
            return {"scoring.max_rms_share": min(share, 1.0)}
    return {}


def _needs_stepping(model: str) -> bool:
    with suppress(InputError):
        return bool(unsupported_servo(servo_model(SERVOS["xm430"], (), model)))
    return False


def _is_stepped(controller: str) -> bool:
    with suppress(InputError):
        return CONTROLLERS[controller] not in (open_loop, with_default_gains)
    return False


def _of_size(asked: Asked) -> Mapping[str, Any]:
    legged = asked["body.plan"] == "legged"
    bars = asked.stated.get("body.min_bars", 0)
    legs = asked["body.min_legs"] * legged
    needs = {
        "max_bars": min(max(2 * bars if bars > 0.8 * _USUAL.max_bars else 0, 7 * legs), MAX_BARS),
        "max_reach_m": max(
            round(0.23 * math.sqrt(bars), 1) * (bars > _BARS_WITHIN_REACH),
            round(0.6 + 0.11 * legs, 1),
        ),
        "max_joints": int(min(max(2.4 * legs, bars / 6 * legged), MAX_JOINTS)),
    }
    return {f"body.{name}": need for name, need in needs.items() if need > getattr(_USUAL, name)}


def _of_objective(asked: Asked) -> Mapping[str, Any]:
    labels = [label.strip().partition(":")[0] for label in asked["objective"].split(",")]
    return {k: v for label in reversed(labels) for k, v in _FOR_OBJECTIVE.get(label, {}).items()}


IMPLICATIONS = (
    Implication({"body.servo_model": IDEAL}, legacy.IDEAL, "ideal servos have the search of 0.2"),
    Implication({"body.servo": CLASSIC}, legacy.CLASSIC, "classic motors have the search of 0.1"),
    Implication(
        {"body.servo": CHANGED} | {f"body.servo.{k}": GIVEN for k in ("name", "stall_nm")},
        _of_servo,
        "this servo has its own rating",
        _is_ideal,
    ),
    Implication(
        {
            "body.max_bars": lambda bars: bars < 20,
            "body.max_joints": lambda joints: joints < 8,
            "body.max_reach_m": lambda reach: reach < 0.9,
            "body.neural": True,
            "body.linear_actuators": True,
        },
        lambda asked: {} if _fits_legs(asked) else {"body.plan": "free"},
        "{key} does not suit the legged plan, so the plan is free",
        lambda asked: "body.plan" in asked or _is_classic(asked),
    ),
    Implication({"body.plan_file": GIVEN}, _of_plan_file, "the plan is a file"),
    Implication({"body.plan": CHANGED}, _of_plan, "the plan is {value}", _is_classic),
    Implication(
        {"body.servo_model": _needs_stepping, "controller": _is_stepped},
        {"scoring.engine": "pybullet"},
        _NOT_IN_BATCHES,
        _is_ideal,
    ),
    Implication(
        {"body.neural": True, "body.linear_actuators": True},
        {"scoring.engine": "pybullet"},
        _NOT_IN_BATCHES,
        lambda asked: _is_ideal(asked) or _has_own_operators(asked),
    ),
    Implication({"scoring.engine": CHANGED}, _STEPPED, "{value} makes far fewer trials", _is_ideal),
    Implication(
        {"body.max_legs": lambda legs: legs < _USUAL.min_legs},
        lambda asked: {"body.min_legs": asked["body.max_legs"]},
        "at most {value} legs are asked for",
    ),
    Implication(
        {"body.min_bars": GIVEN, "body.min_legs": GIVEN},
        _of_size,
        "the limits are raised, for a body of the size asked for",
        _is_classic,
    ),
    Implication(
        {"walk.goals": bool, "walk.random_goals": True},
        {"objective": "navigate"},
        "there are waypoints",
        lambda asked: asked["objective"] != "forward",
    ),
    Implication({"objective": GIVEN}, _of_objective, "the objective is {value}"),
    Implication({"descriptors": bool}, {"selection": "niches"}, "descriptors make a map of niches"),
    *OBJECTIVE_IMPLICATIONS,
)


def _fits_legs(asked: Asked) -> bool:
    """Whether the only tight limit is the reach, and it holds nine of these bars."""
    legs = min(asked["body.min_legs"], asked["body.max_legs"], 4)
    others = asked["body.max_bars"] >= 5 * legs and asked["body.max_joints"] >= 2 * legs
    plain = not (asked["body.neural"] or asked["body.linear_actuators"])
    return others and plain and asked["body.max_reach_m"] >= 9 * asked["body.bar_length_m"] - 1e-9


def implied_settings(stated: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The defaults that these settings change, by dotted keys, and notes on why."""
    return imply(IMPLICATIONS, WalkerSettings(), stated)


def _in_batches(settings: WalkerSettings) -> bool:
    return settings.scoring.engine == "batch" and settings.body.servo_model != IDEAL


UNUSED = (
    *GENOME_UNUSED,
    Unused(
        (
            *(f"body.{key}" for key in ("neural", "linear_actuators", "mirror")),
            *(f"genome.{key}" for key in ("rules", "pairs", "parameters", "max_constant")),
            *(f"genome.{key}" for key in ("max_iterations", "max_successor", "restructure")),
        ),
        "the legged plan does not read it; set body.plan=free",
        lambda settings: settings.body.plan in ("legged", "desktop") and settings.genome.has_rules,
    ),
    Unused(
        ("body.min_legs", "body.max_legs", "body.side_lags"),
        "only the legged plan reads it",
        lambda settings: settings.body.plan in ("free", "open", "file"),
    ),
    Unused(
        (
            *(f"body.{key}" for key in ("neural", "linear_actuators")),
            *(f"genome.{key}" for key in ("rules", "pairs", "parameters", "max_constant")),
            *(f"genome.{key}" for key in ("max_iterations", "max_successor", "restructure")),
        ),
        "only the free plan reads it",
        lambda settings: settings.body.plan in ("open", "file") and settings.genome.has_rules,
    ),
    Unused(("body.plan_file",), "body.plan is not 'file'", lambda s: s.body.plan != "file"),
    Unused(
        tuple(
            f"scoring.{k}" for k in ("batch_rate_hz", "tuning_rounds", "tuning_seconds", "quantile")
        ),
        "only the batch engine reads it, with a measured servo",
        lambda settings: not _in_batches(settings),
    ),
    Unused(
        ("scoring.confirmations",),
        "there is nothing to confirm in a search that is in PyBullet, or has ideal motors",
        lambda settings: (
            settings.scoring.engine == "pybullet" or settings.body.servo_model == IDEAL
        ),
    ),
    Unused(
        ("scoring.engine",),
        "the batch engine cannot simulate ideal motors, so the search is in PyBullet",
        lambda settings: settings.scoring.engine == "batch" and not _in_batches(settings),
    ),
    Unused(
        ("walk.max_tilt_deg",),
        "with ideal motors, upright is always within 30°",
        lambda settings: settings.body.servo_model == IDEAL,
    ),
    Unused(
        ("protection.entry",),
        "no new structure is protected; raise protection.trials too",
        lambda settings: not settings.protection.trials,
    ),
    Unused(("walk.speed",), "oscillators take no commands", lambda s: s.controller == "oscillator"),
    Unused(
        ("scoring.reflex_rounds", "scoring.turn_deg"),
        "only the batch engine reads it, with controller=reflex",
        lambda settings: settings.controller != "reflex" or not _in_batches(settings),
    ),
    Unused(
        ("scoring.turn_deg",),
        "no turns are added to given goals, or on the course",
        lambda settings: not settings.walk.is_steady,
    ),
    Unused(("scoring.hurdles",), "scoring.racing is off", lambda s: not s.scoring.racing),
    Unused(
        ("walk.height_map_cell_m", "walk.height_map_white_m"),
        "there is no walk.height_map",
        lambda settings: not settings.walk.height_map,
    ),
)
