"""Drawing an episode, with its goal and any push."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from lindenform.creatures.controllers import CONTROL_HZ
from lindenform.envs.benchmark import rules
from lindenform.envs.benchmark.episodes import Episodes
from lindenform.envs.markings import NEXT_COLOR, PUSH_COLOR, arrow, goal_post
from lindenform.envs.shapes import PosableBody, ground_heights, ground_shapes
from lindenform.envs.views import FRAME_SIZE, picture
from lindenform.render.grid import Grid
from lindenform.render.renderer import render
from lindenform.render.scene import Camera
from lindenform.render.video import caption

_posable = lru_cache(maxsize=16)(PosableBody)


def episode_picture(episodes: Episodes, slot: int) -> NDArray[np.uint8]:
    """Draw one episode, from a camera that follows its centre of mass."""
    episode, goal = episodes.slots.episodes[slot], episodes.rules.goal
    body, terrain = episodes.built[episode["body"]], episodes.grounds[episode["ground"]]
    poses, center = episodes.poses(slot), episode["place"]
    if episode["blown"]:
        return picture([], "The simulation blew up")
    span = max(float(np.linalg.norm(np.ptp([bar[:2] for bar in body.bars], axis=(0, 1)))), 0.5)
    scenery, target = ground_shapes(terrain, center), episode["target"][:2]
    camera, progress = Camera(center, 2.4 * span + 0.6), f"{episodes.figures[slot, 0]:.2f} m"
    if goal == rules.POINT:
        scenery.append(goal_post(target, terrain, NEXT_COLOR))
        middle, apart = (center[:2] + target) / 2, float(np.hypot(*(target - center[:2])))
        camera = Camera((*middle, center[2]), camera.distance + 1.3 * apart)
        progress = f"{episode['reached']} reached"
    elif speed := float(np.hypot(*target)):
        tip = center[:2] + target / speed * (span / 2 + 0.5)
        ground = ground_heights(terrain, tip[None])[0]
        scenery.append(arrow(np.append(tip, ground), target / speed, NEXT_COLOR))
    if goal == rules.VELOCITY:
        progress = f"{np.hypot(*episode['smooth'][:2]):.2f} of {np.hypot(*target):.2f} m/s"
    if force := float(np.hypot(*(push := episodes.pushes_n[slot]))) * bool(episode["tick"]):
        scenery.append(arrow(poses[0, :3], push / force, PUSH_COLOR))
    shape = _posable(body).at(poses)
    frame = render([shape], camera, FRAME_SIZE, scenery=scenery, grid=Grid())
    return caption(frame, f"{episode['tick'] / CONTROL_HZ:.1f} s", progress)
