"""L-systems against a direct encoding, and MAP-Elites against a plain search, in the open plan.

    python benchmarks/encodings_and_search.py FOLDER [--arms ARM ...] [--seeds SEED ...]

Each trial is saved as it ends, so the same command goes on after a stop, and several can share it.
"""

import argparse
import json
import time
from pathlib import Path
from statistics import median

from scipy.stats import mannwhitneyu
from sizes import WALKER_RUN, size

from lindenform.creatures.body_figures import symmetry_class
from lindenform.creatures.geometry import repetition
from lindenform.evolve.search import Search
from lindenform.evolve.workers import Workers
from lindenform.tasks.configuring import new_task
from lindenform.tasks.walker.task import WalkerTask

SHARED = {
    "body.plan": "open",
    "population": 200,
    "max_redraws": 9,
    "initial_threshold": 1.0,
    "recombination": 0.1,
    "scoring": {"tuning_rounds": 2, "tuning_seconds": 2, "solver_iterations": 20},
    "walk.solver_iterations": 20,
}
# Every child has a change to its body, and all the tuning of gaits is the scorer's.
PLAIN = {"protection.tuning": 0, "protection.widening": 2}
ARMS = {
    "l-systems": PLAIN,
    "direct": PLAIN | {"encoding": "direct"},
    "map-elites": {"selection": "niches", "tournament": 2},
}
AUDITS = size(3, 1)


def trial(arm: str, seed: int, bodies: int) -> dict:
    """Search until this many bodies were simulated, and audit the best until one passes."""
    task = new_task(WalkerTask, [], None, SHARED | ARMS[arm] | {"seed": seed} | WALKER_RUN)
    start = time.process_time()
    search = Search(task, Workers(1))
    state = search.first()
    while state.counts.get("bodies", 0) < bodies:
        state = search.next(state)
    distinct = {member.score: member for member in state.population if member.score.measures}
    for best in sorted(distinct.values(), key=lambda member: -member.fitness)[:AUDITS]:
        if (audit := task.evaluation(best.genome).audits([best.genome])[0]).passed:
            break
    body = task.scorer.robot(best.genome).body
    return {
        "audited_m": audit.audited_m * audit.passed,
        "fitness": best.fitness,
        "bars": len(body.bars),
        "joints": len(body.joints),
        "repetition": repetition(body),
        "symmetric": float(symmetry_class(body) != "none"),
        "bodies": state.counts["bodies"],
        "cpu_s": time.process_time() - start,
        "design": task.design(best.genome).text,
    }


parser = argparse.ArgumentParser()
parser.add_argument("folder", type=Path)
parser.add_argument("--arms", nargs="*", choices=ARMS, default=ARMS)
parser.add_argument("--seeds", type=int, nargs="*", default=range(size(10, 1)))
parser.add_argument("--bodies", type=int, default=size(10_000, 4))
given = parser.parse_args()
given.folder.mkdir(parents=True, exist_ok=True)
for seed in given.seeds:
    for arm in given.arms:
        if not (saved := given.folder / f"{arm}-{seed}.json").exists():
            saved.write_text(json.dumps(trial(arm, seed, given.bodies)))
rows = {
    arm: [json.loads(path.read_text()) for path in sorted(given.folder.glob(f"{arm}-*.json"))]
    for arm in ARMS
}
ours = rows["l-systems"]
for arm, found in rows.items():
    for key in [key for key in found[0] if key != "design"] if found else ():
        values = [row[key] for row in found]
        line = f"{arm}, {key}: median {median(values):.2f} of {len(values)}"
        if ours and found is not ours:
            line += f", p = {mannwhitneyu(values, [row[key] for row in ours]).pvalue:.3f}"
        print(line, [round(value, 2) for value in values])
