"""Film the gallery's three clips of reflexes at work: python benchmarks/reflex_clips.py."""

from typing import Any

from sizes import kept_in, size

from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.render.video import write_video
from lindenform.tasks.walker.film import Recording, film
from lindenform.tasks.walker.loading import load_evaluation

VIDEOS, STRIDE = kept_in("videos"), 2
CLIPS: dict[str, dict[str, Any]] = {
    "slalom": {"goals": [(2, 0.6), (3.7, -0.6), (5.4, 0.6)], "seconds": 6},
    "course": {"terrain": "course", "seconds": 4.5},
    "push": {"push": 6, "seconds": 2.5},
}

for name, conditions in CLIPS.items():
    walked = load_evaluation("scout", None, conditions | size({}, {"seconds": 0.2})).walked(0)
    print(
        name, {key: walked.result.figures()[key] for key in ("distance_m", "goals_reached", "fell")}
    )
    frames = film([Recording.of(walked)], (448, 252), stride=STRIDE, first_tick=3 * CONTROL_HZ // 2)
    write_video(VIDEOS / f"scout.{name}.mp4", frames, CONTROL_HZ / STRIDE)
