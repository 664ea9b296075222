"""Draw the manual's pictures of textbook designs, lattices and the paper's families.

python benchmarks/families.py --seeds 4 --presets paper --out runs/families
python benchmarks/paper_pictures.py runs/families docs/images
"""

import argparse
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image
from sizes import RUN, size

from lindenform.experiments.breeding.breeder import Breeder
from lindenform.grammar.design import DesignLike, shipped_designs
from lindenform.render.renderer import portrait
from lindenform.render.sheets import contact_sheet
from lindenform.render.video import write_picture
from lindenform.structures.lattices.target import read_points
from lindenform.tasks import build, evolve, load_design, start_run
from lindenform.tasks.family.report import build_sizes, family_picture
from lindenform.tasks.family.settings import FamilySettings
from lindenform.tasks.lattice.body import LatticeBody
from lindenform.tasks.lattice.report import comparison


def row(designs: dict[str, DesignLike], yaw_deg: float, pitch_deg: float) -> np.ndarray:
    """Draw designs side by side."""
    views = [portrait(build(d).shapes(), (300, 340), yaw_deg, pitch_deg) for d in designs.values()]
    return contact_sheet(views, list(designs), len(views))


def textbook() -> np.ndarray:
    """The shipped textbook designs."""
    weed = load_design("weed").genome
    weeds = {f"weed, seed {seed}": replace(weed, seed=seed) for seed in (0, 1)}
    return row({"koch-island": "koch-island", "plant": "plant", **weeds}, 0, 5)


def lattices(scratch: Path) -> np.ndarray:
    """The paper's example, and its run towards an aspect ratio."""
    branch = load_design("coates-branch").genome
    designs: dict[str, DesignLike] = {
        "The example, clash: stay": replace(branch, clash="stay"),
        "The example, clash: pass": branch,
    }
    for generations, label in ((1, "1:10, generation 1"), (20, "1:10, generation 20")):
        out = scratch / str(generations)
        settings = {"generations": generations, "workers": 1} | RUN
        evolve("lattice", out, preset="paper", media=False, **settings)
        designs[label] = out
    return row(designs, 32, 22)


def first_sheet(scratch: Path) -> np.ndarray:
    """What a breeder sees first."""
    with start_run("lattice", scratch / "choice", preset="choice", workers=1, **RUN) as run:
        return np.asarray(Image.open(Breeder(run).sheet()).convert("RGB"))


def arch() -> np.ndarray:
    """The shipped champion, and its target."""
    target = read_points(shipped_designs()["arch"], 30)
    form = LatticeBody(load_design("sphere-arch").genome).lattice
    return comparison(target, {f"Champion: {target.distances(form).hausdorff:.2f}": form})


def families(runs: Path) -> np.ndarray:
    """The paper's champion above those of our first four seeds."""
    settings = FamilySettings(unseen_sizes=(8, 12, 17))
    designs = ["popovici-table", *(runs / f"paper-{seed}" for seed in range(size(4, 1)))]
    sizes = (build_sizes(load_design(design).genome, settings) for design in designs)
    return np.vstack([family_picture(bodies, settings, columns=6) for bodies in sizes])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runs", type=Path, help="the --out of benchmarks/families.py")
    parser.add_argument("images", type=Path)
    options = parser.parse_args()
    options.images.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as folder:
        for name, picture in {
            "language-textbook.jpg": textbook(),
            "lattices-paper.jpg": lattices(Path(folder)),
            "lattices-choice.jpg": first_sheet(Path(folder)),
            "lattices-hausdorff.jpg": arch(),
            "families-paper.png": families(options.runs),
        }.items():
            write_picture(options.images / name, picture)
