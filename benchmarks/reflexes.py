"""What reflexes are worth: python benchmarks/reflexes.py FOLDER PART [SEED ...].

Each seed's figures are saved as it ends, so the same command goes on after a stop. Default runs
that `legged.py` has left in the folder are not made again. All distances and falls are those of
unseen trials in PyBullet. The parts are:

steering: a default run's champion goes round four waypoints.
pushes: that champion is tuned under pushes, with reflexes and without, and its falls are counted.
course: likewise on the course, by the distance.
bodies: a short run on flat ground and one on the course, and each one's best body on both grounds.
biped: a biped evolves with reflexes under light pushes, and is tried with and without them.
"""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from sizes import WALKER_RUN, size

from lindenform.core.run_config import RunConfig
from lindenform.creatures.growth import grow
from lindenform.evolve.workers import Workers
from lindenform.experiments.tuning import best_gaits
from lindenform.grammar.genome import Genome
from lindenform.grammar.reflexes import ReflexGains
from lindenform.grammar.writer import write_genome
from lindenform.sim.locomotion.disturbances import Draw
from lindenform.sim.locomotion.measures import Measures
from lindenform.sim.locomotion.rollouts import rollouts
from lindenform.sim.locomotion.routes import drawn_goals
from lindenform.tasks import Design, evolve, gait_problem, load_design, start_run
from lindenform.tasks.walker.task import WalkerTask

WALK = replace(WalkerTask.defaults.walk, seconds=size(10, 0.3))
# The first seeds of the trials that are reported, and of those that choose a push.
UNSEEN, PROBING = 1_000_000, 2_000_000
UNSEEN_TRIALS = {"pushes": size(12, 1), "course": size(10, 1), "bodies": size(6, 1)}
UNSEEN_TRIALS["biped"], BIPED_PUSH_N_S = size(12, 1), 0.8
# The gaits of one tuning, each of which gets 8 trials.
EVALUATIONS = {"pushes": size(256, 2), "course": size(1200, 2), "bodies": size(320, 2)}
EVALUATIONS["biped"] = size(640, 2)
# As changes of a body's speed.
PUSHES_M_S = np.arange(1, 12.1, size(0.25, 11)).tolist()
# Tuning for pushes starts from joints that give way, which suited each of five other bodies.
SOFT = -0.3
SHORT_RUN = {"population": 30, "generations": 14, "max_redraws": 6} | WALKER_RUN


def champion(seed: int) -> Genome:
    """That of the default run."""
    if given.design:
        return load_design(given.design).genome
    if not ((folder := given.folder / str(seed)) / "champion.lsys").exists():
        evolve("walker", folder, seed=seed, media=False, workers=given.workers)
    return load_design(folder).genome


def open_loop(genome: Genome) -> Genome:
    """The same body and oscillators, with no reflexes."""
    return replace(genome, controller="oscillator", reflexes=None)


def trials(genome: Genome, count: int, first: int, engine: str, **conditions: Any) -> Measures:
    """Trials with seeds from `first` up."""
    robot, draws = grow(genome), [Draw(first + number) for number in range(count)]
    gaits = np.tile(robot.gait.parameters, (count, 1, 1))
    return rollouts(robot, gaits, draws, replace(WALK, **conditions), engine)


def unseen(genome: Genome, **conditions: Any) -> Measures:
    """The trials that are reported. On level ground with no pushes, they hardly differ."""
    varied = replace(WALK, **conditions).is_random
    count = UNSEEN_TRIALS[given.part] if varied else 1
    return trials(genome, count, UNSEEN, "pybullet", **conditions)


def tuned(genome: Genome, seed: int, **conditions: Any) -> Genome:
    """The result of `tune`'s search. Reflexes get no trials with turns, and so no more trials."""
    design = Design(write_genome(genome), run=RunConfig({"scoring.turn_deg": 0}))
    problem = gait_problem(design, trials=8, seconds=WALK.seconds, **conditions)
    return problem.genome(best_gaits(problem, EVALUATIONS[given.part], seed, pool, True)[0][0])


def felling_push(genome: Genome) -> float:
    """The weakest impulse that fells a body in half of 16 trials, or else the strongest tried."""
    for push in (speed * grow(genome).body.mass_kg for speed in PUSHES_M_S):
        if trials(genome, 16, PROBING, "batch", push=push).fell.mean() >= 0.5:
            break
    return round(push, 1)


def steering(seed: int) -> dict:
    """The champion's pace round four waypoints, as a share of its straight pace."""
    genome, goals = champion(seed), tuple(map(tuple, drawn_goals(UNSEEN + seed, 4).tolist()))
    straight = unseen(genome).forward_m[0] / WALK.seconds
    round_them = unseen(genome, goals=goals, seconds=3 * WALK.seconds)
    pace = round_them.forward_m[0] / round_them.seconds / straight
    return {"straight_m_s": straight, "goals": round_them.passed[0, -1], "pace": pace}


def pushes(seed: int) -> dict:
    """Falls under the push that fells the tuned open-loop gait in PyBullet.

    A gait is tuned four times, each under the push that then fells it. The first two tunings are
    open loop, and serve both controllers.
    """

    def hardened(genome: Genome, stages: range) -> Genome:
        for stage in stages:
            genome = tuned(genome, 10 * seed + stage, push=felling_push(genome))
        return genome

    own = champion(seed)
    shared, row = hardened(open_loop(own), range(2)), {"untuned_n_s": felling_push(open_loop(own))}
    # The gains for balance suited another gait, so only those for steering are kept.
    gains = ReflexGains(*own.reflexes[: ReflexGains._fields.index("roll")], stiffness=SOFT)
    starts = {"open_loop": shared, "reflex": replace(shared, controller="reflex", reflexes=gains)}
    for name, start in starts.items():
        best = kept(f"pushes-{seed}-{name}", hardened(start, range(2, 4)))
        row[f"{name}_n_s"] = felling_push(best)
        if name == "open_loop":
            # A fall is all or nothing, and the engines differ a little on where it begins.
            for push in row["open_loop_n_s"] * np.geomspace(0.9, 1.6, size(7, 1)):
                if trials(best, size(4, 1), PROBING, "pybullet", push=push).fell.mean() >= 0.5:
                    break
            row["push_n_s"] = round(push, 1)
        pushed = unseen(best, push=row["push_n_s"])
        row |= {f"{name}_falls": pushed.fell.sum(), f"{name}_m": pushed.forward_m.mean()}
    return row


def course(seed: int) -> dict:
    """The mean distance on the course, after tuning for it."""
    genome, row = champion(seed), {}
    for name, start in (("open_loop", open_loop(genome)), ("reflex", genome)):
        best = kept(f"course-{seed}-{name}", tuned(start, seed, terrain="course"))
        made = unseen(best, terrain="course")
        row[f"{name}_m"], row[f"{name}_falls"] = made.forward_m.mean(), made.fell.sum()
        row[f"{name}_aside_m"] = np.abs(made.centre_m[:, -1, 1]).mean()
        row[f"{name}_rms_nm"] = made.rms_nm.mean()
    return row | {"ratio": row["reflex_m"] / row["open_loop_m"]}


def bodies(seed: int) -> dict:
    """Each ground's best body, and its distance on both, once its gait is tuned for each."""
    row = {}
    for home in ("flat", "course"):
        body = grow(genome := short_run(f"bodies-{seed}-{home}", seed, {"walk.terrain": home})).body
        shape = {"legs": len(body.tips), "joints": len(body.joints), "mass_kg": body.mass_kg}
        shape["hip_height_m"] = max(joint.position[2] for joint in body.joints)
        shape["length_m"] = np.ptp([joint.position[0] for joint in body.joints])
        row |= {f"{home}_{key}": value for key, value in shape.items()}
        for ground in ("flat", "course"):
            best = tuned(genome, seed, terrain=ground)
            row[f"{home}_on_{ground}_m"] = unseen(best, terrain=ground).forward_m.mean()
    return row


def biped(seed: int) -> dict:
    """The falls of an evolved biped, and of its gait tuned in open loop."""
    settings = {"body.plan": "biped", "controller": "reflex", "walk.push": BIPED_PUSH_N_S}
    genome, row = short_run(f"biped-{seed}", seed, settings), {}
    gaits = {"reflex": genome, "removed": open_loop(genome)}
    gaits["retuned"] = tuned(open_loop(genome), seed, push=BIPED_PUSH_N_S)
    for name, gait in gaits.items():
        made = unseen(gait, push=BIPED_PUSH_N_S)
        row |= {f"{name}_falls": made.fell.sum(), f"{name}_m": made.forward_m.mean()}
    return row


def short_run(name: str, seed: int, settings: dict[str, Any]) -> Genome:
    """The best genome of a small run. It is not taught turns, as no run on the course is."""
    if not (path := given.folder / f"{name}.lsys").exists():
        settings |= SHORT_RUN | {"scoring.turn_deg": 0, "workers": given.workers, "seed": seed}
        with start_run("walker", path.with_suffix(""), **settings) as run:
            run.advance()
            kept(name, run.best.genome)
    return load_design(path).genome


def kept(name: str, genome: Genome) -> Genome:
    """Save a design in the folder."""
    (given.folder / f"{name}.lsys").write_text(write_genome(genome), "utf-8")
    return genome


PARTS = {part.__name__: part for part in (steering, pushes, course, bodies, biped)}
parser = argparse.ArgumentParser()
parser.add_argument("folder", type=Path)
parser.add_argument("part", choices=PARTS)
parser.add_argument("seeds", type=int, nargs="*")
parser.add_argument("--workers", type=int)
parser.add_argument("--design", help="A body with reflexes, in place of each seed's champion.")
given, rows = parser.parse_args(), []
given.folder.mkdir(parents=True, exist_ok=True)
with Workers(given.workers) as pool:
    for seed in given.seeds or range(10 if given.part == "steering" else 5):
        if not (saved := given.folder / f"{given.part}-{seed}.json").exists():
            row = PARTS[given.part](seed)
            saved.write_text(json.dumps({key: float(value) for key, value in row.items()}))
        rows.append(row := json.loads(saved.read_text()))
        print(seed, *(f"{key} {value:.4g}" for key, value in row.items()), sep=", ", flush=True)
print("median", *(f"{key} {median(row[key] for row in rows):.4g}" for key in rows[0]), sep=", ")
