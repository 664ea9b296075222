"""Film the gallery's creatures from their shipped designs: python benchmarks/gallery.py [NAME ...].

Each clip is the start of the scored walk, at a size that keeps the repository small.
"""

import sys
from functools import cache
from pathlib import Path

from sizes import kept_in, size

from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.envs.locomotion.body_sets import SHIPPED_SUITE
from lindenform.render.video import tile, write_picture, write_video
from lindenform.sim.locomotion.settings import SETTLE_TICKS
from lindenform.tasks.walker.film import Recording, drawn, film
from lindenform.tasks.walker.loading import load_evaluation

VIDEOS, IMAGES = kept_in("videos"), kept_in("docs/images")
SPECIES = (
    *("paddlewheel", "bounder", "looper", "starfish", "raft", "scorpion"),
    *("stilts", "squid", "pinwheel", "millipede", "flipper", "corkscrew"),
)
OTHERS = ("eel", "scuttler", "turner", "jumper", "carrier")
# The conditions that a creature evolved under, where they are not the defaults.
CONDITIONS = {"carrier": {"payload_kg": 3.0}}
PAPERS_GAITS = {
    "paddlewheel": "Rolling",
    "eel": "Undulating",
    "looper": "Inching",
    "flipper": "Flipping",
    "stilts": "Walking",
    "corkscrew": "300 bars",
}


@cache
def recorded(design: str | Path, seconds: float = 3) -> Recording:
    """Two seconds to settle, and some that count."""
    changes = {**CONDITIONS.get(design, {}), "seconds": seconds}
    return Recording.of(load_evaluation(design, None, changes).walked(0))


def front_page(tick: int) -> object:
    """One frame of the README's picture."""
    return tile([walks[name].frame(tick, (272, 168), name) for name in SPECIES[:6]], 3, 4)


# In a tiny run, one small creature stands for them all.
walks = {name: recorded(size(name, "flipper")) for name in (*SPECIES, *OTHERS)}
moment = SETTLE_TICKS + 45
for name in sys.argv[1:] or walks:
    frames = film([walks[name]], (384, 216), first_tick=SETTLE_TICKS)
    write_video(VIDEOS / f"{name}.mp4", frames, CONTROL_HZ)
stills = [walks[name].frame(moment, (400, 260), name) for name in SPECIES[: size(None, 1)]]
write_picture(VIDEOS / "gallery.jpg", tile(stills, 4, 4))
ticks = range(SETTLE_TICKS + CONTROL_HZ, SETTLE_TICKS + 3 * CONTROL_HZ, 2)
write_video(VIDEOS / "walkers.gif", drawn(front_page, ticks), CONTROL_HZ / 2)
strips = [
    walks[name].frame(moment + 3 * step, (240, 160), gait * (not step))
    for name, gait in PAPERS_GAITS.items()
    for step in range(size(5, 1))
]
write_picture(IMAGES / "gaits.jpg", tile(strips, 5, 4))
if not sys.argv[1:]:
    bodies = sorted(SHIPPED_SUITE.glob("test/*.lsys"))[:15]
    stills = [recorded(p, 0.5).frame(SETTLE_TICKS + 15, (320, 180), p.stem) for p in bodies]
    write_picture(IMAGES / "suite.jpg", tile(stills, 5, 4))
