"""Shapes that move, as a binary glTF file with one animation."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lindenform.core.glb import Glb
from lindenform.render.scene import Shape

# glTF is y-up, so the root node makes a quarter turn about x.
_TO_Y_UP = [-(0.5**0.5), 0.0, 0.0, 0.5**0.5]


def animated_glb(
    parts: dict[str, Shape], poses: np.ndarray, fps: float, scenery: Sequence[Shape] = ()
) -> bytes:
    """Write rigid parts and their motion. All is given z-up, in metres.

    Args:
        parts: The shapes by name, each in its own frame.
        poses: (frames, parts, 7) Each frame's position and its x, y, z, w quaternion.
        fps: Frames a second.
        scenery: Shapes that stay still.
    """
    glb, still = Glb(), {f"scenery {at}": shape for at, shape in enumerate(scenery)}
    nodes = [_node(name, shape, glb) for name, shape in (parts | still).items()]
    times = glb.accessor(np.arange(len(poses)) / fps)
    samplers: list[dict[str, int]] = []
    channels = []
    for at, track in enumerate(poses.transpose(1, 0, 2)):
        turns = track[:, 3:] / np.linalg.norm(track[:, 3:], axis=1, keepdims=True)
        # q and -q are one rotation. Keep neighbours on one side, so no viewer goes the long way.
        turns[1:] *= np.cumprod(np.where((turns[1:] * turns[:-1]).sum(axis=1) < 0, -1, 1))[:, None]
        for path, values in (("translation", track[:, :3]), ("rotation", turns)):
            nodes[at][path] = values[0].tolist()
            channels.append({"sampler": len(samplers), "target": {"node": at, "path": path}})
            samplers.append({"input": times, "output": glb.accessor(values)})
    # Some readers take a node that is named "world" for their own root, and drop its rotation.
    root = {"name": "root", "rotation": _TO_Y_UP, "children": list(range(len(nodes)))}
    motion = {"name": "motion", "samplers": samplers, "channels": channels}
    return glb.finish([*nodes, root], animations=[motion])


def _node(name: str, shape: Shape, glb: Glb) -> dict[str, Any]:
    if not len(shape.faces):
        return {"name": name}
    colors = np.repeat(shape.colors, 3, axis=0) if shape.colors.ndim == 2 else shape.colors
    mesh = glb.mesh(shape.vertices, shape.faces, colors, two_sided=True, opacity=shape.opacity)
    return {"name": name, "mesh": mesh}
