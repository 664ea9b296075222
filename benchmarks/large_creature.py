"""Evolve a creature of 300 bars in the open plan: python benchmarks/large_creature.py FOLDER.

Random bodies of that size hardly move. So this starts from three creatures of the zoos, on lighter
bars. Each short run begins with the best of the one before, and asks for a quarter more bars.
"""

import sys
from dataclasses import replace
from pathlib import Path

from sizes import WALKER_RUN, size

from lindenform.tasks import finish, load_design, start_run

FOUNDERS, BAR_KG, POPULATION = ("paddlewheel", "bounder", "millipede"), 0.01, size(48, 3)
LEAST_BARS = size((50, 63, 79, 98, 123, 154, 192, 240, 300), (10,))
BODY = {"max_bars": 450, "max_joints": 24, "max_reach_m": 3.5}
SETTINGS = {"genome.max_steps": 20_000, "scoring.confirmations": 1, "protection.tuning": 0.1}

best = [load_design(name).genome for name in FOUNDERS]
best = [replace(genome, bar=genome.bar._replace(mass_kg=BAR_KG)) for genome in best]
for bars in LEAST_BARS:
    last = bars == LEAST_BARS[-1]
    step = {
        "population": POPULATION,
        "generations": 8 if last else 3,
        "body": BODY | {"min_bars": bars},
    }
    designs = best * (POPULATION // len(best))
    with start_run(
        "walker", Path(sys.argv[1], str(bars)), designs=designs, **step | SETTINGS | WALKER_RUN
    ) as run:
        run.advance()
        distinct = {m.score.fitness: m.genome for m in run.population}
        best = [distinct[fitness] for fitness in sorted(distinct, reverse=True)[:3]]
        print(f"{bars} bars or more: {max(distinct):.2f}", flush=True)
        if last:
            print(finish(run, media=False).figures)
