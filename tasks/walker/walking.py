"""Walking one creature, and filming it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lindenform.creatures.loading import load_walker
from lindenform.grammar.design import DesignLike
from lindenform.grammar.errors import InputError
from lindenform.grammar.files import replacing
from lindenform.grammar.settings import configure, given
from lindenform.sim.creature_film import Recording, film, record
from lindenform.sim.scoring import shared_world
from lindenform.sim.servos import CONTROL_HZ
from lindenform.sim.video import VIDEO_SUFFIXES, write_video
from lindenform.sim.walking import Trial, Walk, WalkSettings
from lindenform.structures.meshes import checked_suffix


def walk(
    design: DesignLike, *, seed: int = 0, video: str | Path | None = None, **settings: Any
) -> Walk:
    """Make one trial of a creature. The result has `distance_m`, `drag_m` and `fitness`.

    Args:
        design: A path, the name of a shipped design, or a genome.
        seed: Decides the joint noise, and the rough terrain.
        video: An `.mp4` or `.gif` file to film it into.
        **settings: Those of `WalkSettings`, such as `seconds`, `rate_hz`, `noise_rad`, `terrain`.
    """
    if seed < 0:
        raise InputError(f"the seed must be at least 0, not {seed}")
    conditions = configure(WalkSettings(), given(settings))
    trial = Trial(shared_world(), load_walker(design), conditions, seed)
    if video is None:
        return trial.run()
    checked_suffix(Path(video), VIDEO_SUFFIXES)
    save_film(Path(video), [record(trial)])
    return trial.result()


def save_film(
    path: Path, recordings: Sequence[Recording], labels: Sequence[str] = (), columns: int = 1
) -> None:
    """Film recordings side by side, at a size that suits the file's format."""
    small = path.suffix.lower() == ".gif"
    width = (560 if small else 1280) if columns == 1 else (720 if small else 1440) // columns
    size = (width, width * 9 // 32 * 2 if columns == 1 else width * 3 // 8 * 2)
    stride = 2 if small else 1
    with replacing(path) as scratch:
        write_video(scratch, film(recordings, size, labels, columns, stride), CONTROL_HZ / stride)
