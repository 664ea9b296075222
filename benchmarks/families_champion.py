"""Under which reading of its fitness is the champion that Popovici prints near an optimum?

python benchmarks/families_champion.py

A best-of-run design should have few mutants that beat it under the fitness that it evolved for.
"""

import random
from contextlib import suppress
from dataclasses import replace

from sizes import size

from lindenform.core.errors import LimitError
from lindenform.core.settings import configure
from lindenform.grammar.derivation import derive
from lindenform.grammar.genome import Genome
from lindenform.structures.families.fitness import seen_from_above, summed
from lindenform.structures.families.member import SIDE_LIMIT, Measures
from lindenform.structures.families.turtle import draw_member
from lindenform.tasks import load_design
from lindenform.tasks.family.task import FamilyTask

MUTANTS = size(3000, 5)
SIZES, HEIGHTS = (5, 10, 15), (20, 40, 60)


def tables(genome: Genome) -> list[Measures]:
    """The measures at the training sizes, or none past a limit."""
    with suppress(LimitError):
        return [draw_member(derive(genome, 20_000, n), 2, SIDE_LIMIT, True).measures for n in SIZES]
    return []


if __name__ == "__main__":
    genetics = FamilyTask(configure(FamilyTask.defaults, FamilyTask.presets["paper"])).genetics
    shipped = load_design("popovici-table").genome
    turn, call = shipped.start
    for way_up, start in (("as shipped", (turn, call)), ("upside down", (turn, turn, turn, call))):
        random.seed(0)
        champion = replace(shipped, start=start)
        mutants = (genetics.mutate(champion) for _ in range(MUTANTS))
        families = [family for genome in (champion, *mutants) if (family := tables(genome))]
        for centre in ("high", "low"):
            seen = [list(map(seen_from_above, f)) if centre == "low" else f for f in families]
            for weight in (1, 0.01):
                own, *others = (summed(family, HEIGHTS, weight) for family in seen)
                better = sum(other > own + 1e-9 for other in others)
                best = [table.height for table in seen[1 + others.index(max(others))]]
                print(f"{way_up}, {centre}, weight {weight}: {better} are better; best {best}")
