"""Whether a body's bars and servo cases clear one another in given poses.

This is kinematics alone, which is good for rejecting a body and too easily cheated to rank one.
"""

from typing import NamedTuple

import numpy as np

from lindenform.creatures.collision import capsules
from lindenform.creatures.morphology import Array, Morphology


class Clash(NamedTuple):
    """Two links that come too close, and the least gap between them."""

    link_a: int
    link_b: int
    gap_m: float


def posed_bars(creature: Morphology, positions: Array) -> Array:
    """The two ends of each bar in each pose, as (poses, bars, 2, 3), with the base held still."""
    ends = np.array([bar[:2] for bar in creature.bars])
    return _posed(creature, positions, ends, np.array([bar.link for bar in creature.bars]))


def closest_approach(body: Morphology, positions: Array | None = None) -> Clash:
    """The least gap between two of a body's `capsules`, which is negative if they overlap.

    Args:
        body: The body.
        positions: The joints' positions, a row a pose. By default the rest pose.
    """
    ends, links, pairs, needed_m = capsules(body)
    if not len(pairs):
        return Clash(0, 0, np.inf)
    gaps = np.full(len(pairs), np.inf)
    for pose in ends[None] if positions is None else _posed(body, positions, ends, links):
        gaps = np.minimum(gaps, segment_gaps(pose[pairs[:, 0]], pose[pairs[:, 1]]) - needed_m)
    first, second = sorted(links[pairs[gaps.argmin()]].tolist())
    return Clash(first, second, float(gaps.min()))


def overlap_at_rest(body: Morphology) -> str | None:
    """Which parts of a body leave no room for one another as it is built, if any."""
    first, second, gap_m = closest_approach(body)
    if gap_m >= 0:
        return None
    links = f"link l{first}" if first == second else f"links l{first} and l{second}"
    return f"the servo cases or bars of its {links} overlap, so it could not be built"


def _posed(creature: Morphology, positions: Array, segments: Array, owners: np.ndarray) -> Array:
    turns = np.tile(np.eye(3), (creature.links, len(positions), 1, 1))
    shifts = np.zeros((creature.links, len(positions), 3, 1))
    for child, joint in enumerate(creature.joints, start=1):
        x, y, z = joint.axis
        moved, parent = positions[:, child - 1, None, None], joint.parent
        if joint.slides:
            turns[child] = turns[parent]
            shifts[child] = shifts[parent] + moved * turns[parent] @ [[x], [y], [z]]
            continue
        cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
        turn = np.eye(3) + np.sin(moved) * cross + (1 - np.cos(moved)) * (cross @ cross)
        turns[child] = turns[parent] @ turn
        pivot = np.array(joint.position)[:, None]
        shifts[child] = shifts[parent] + (turns[parent] - turns[child]) @ pivot
    ends = segments.transpose(0, 2, 1)[:, None]
    return (turns[owners] @ ends + shifts[owners]).transpose(1, 0, 3, 2)


def segment_gaps(first: Array, second: Array) -> Array:
    """The least distance between each of two lists of segments, given as (n, 2, 3)."""
    u, v = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0]
    w = first[:, 0] - second[:, 0]
    uu, uv, vv, uw, vw = (
        np.einsum("ij,ij->i", p, q) for p, q in ((u, u), (u, v), (v, v), (u, w), (v, w))
    )
    # The nearest point of the first to the second's line, then each in turn to the other's.
    s = np.clip((uv * vw - vv * uw) / np.maximum(uu * vv - uv * uv, 1e-18), 0, 1)
    t = np.clip((uv * s + vw) / vv, 0, 1)
    s = np.clip((uv * t - uw) / uu, 0, 1)
    return np.linalg.norm(w + s[:, None] * u - t[:, None] * v, axis=1)
