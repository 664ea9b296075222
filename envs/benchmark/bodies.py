"""A body of the benchmark, and several of them as the tables that compiled code reads."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lindenform.core.errors import InputError
from lindenform.creatures.collision import balls
from lindenform.creatures.growth import Robot, grow, require_joints
from lindenform.creatures.morphology import Morphology
from lindenform.grammar.design import Design, DesignLike, load_design
from lindenform.grammar.writer import write_genome
from lindenform.sim.engines.batch.model import mass_properties
from lindenform.sim.locomotion.settings import WalkSettings
from lindenform.sim.locomotion.trials import spin_limit_rad_s


class Body(NamedTuple):
    """A robot with its evolved controller. Only a legged one has a right way up, and can fall."""

    name: str
    robot: Robot
    can_fall: bool

    @property
    def joints(self) -> int:
        return len(self.robot.body.joints)


def on_measured_servos(design: Design) -> Design:
    """A design that has ideal motors gets the measured model of its servo."""
    if not design.genome.servo:
        advice = "add a line such as 'servo: xm430', or use Locomotion-v0"
        raise InputError(f"Locomotion-v1 needs a design that names a servo; {advice}", design.path)
    if design.genome.has_ideal_motors:
        design = Design(write_genome(replace(design.genome, servo_model="measured")), design.path)
    return design


def load_body(design: DesignLike) -> Body:
    """Grow a design, on measured servos."""
    design = on_measured_servos(load_design(design, "creature"))
    with design.error_context():
        require_joints((robot := grow(design.genome)).body)
    return Body(design.name, robot, design.genome.plan == "legged")


def record(whole: str = "", real: str = "", vectors: str = "") -> np.dtype:
    """A record with integers, floats and three-vectors of these names."""
    fields: list[Any] = [(name, np.int64) for name in whole.split()]
    fields += [(name, float) for name in real.split()]
    return np.dtype(fields + [(name, float, 3) for name in vectors.split()], align=True)


_BODY = record("joints balls can_fall", "stall_nm no_load rated_nm most_spin weight_n ball_m")
# A link, and the joint that carries it. `pivot` is from the link's centre of mass, and `beyond` is
# the mass that the joint moves, as a share of the body's.
_LINK = record(
    "parent slides is_tip depth",
    "share beyond middle half unit noise",
    "center pivot axis beyond_center",
)
# A ball is given from its link's centre of mass.
_BALL = record("link", vectors="center")


class Tables(NamedTuple):
    """B bodies at rest: (B,) records of the bodies, (B, L) of links and (B, K) of balls."""

    bodies: np.ndarray
    links: np.ndarray
    balls: np.ndarray


def tables_of(bodies: Sequence[Morphology], can_fall: Sequence[bool], walk: WalkSettings) -> Tables:
    """The tables of bodies that carry their payloads."""
    spheres = [balls(body) for body in bodies]
    shapes = (), (max(body.links for body in bodies),), (max(map(len, spheres)),)
    kinds = zip(shapes, (_BODY, _LINK, _BALL), strict=True)
    tables = Tables(*(np.zeros((len(bodies), *shape), kind) for shape, kind in kinds))
    for at, (body, falls, own) in enumerate(zip(bodies, can_fall, spheres, strict=True)):
        servo, weight_n = body.servo, body.mass_kg * walk.gravity_m_s2
        motor = servo.stall_nm, servo.no_load_rad_s, servo.rated_nm
        rest = spin_limit_rad_s(body, walk), weight_n, body.ball_radius_m
        tables.bodies[at] = len(body.joints), len(own), falls, *motor, *rest
        _describe_links(body, links := tables.links[at, : body.links])
        places, owners = map(np.array, zip(*own, strict=True))
        tables.balls["link"][at, : len(own)] = owners
        tables.balls["center"][at, : len(own)] = places - links["center"][owners]
    return tables


def _describe_links(body: Morphology, links: np.ndarray) -> None:
    (masses, centers, _), joints, moved = mass_properties(body), body.joints, links[1:]
    links["share"], links["center"], links["depth"] = masses / masses.sum(), centers, body.depths
    links["is_tip"][list(body.tips)] = 1
    moved["parent"], positions, moved["axis"], limits, moved["slides"], in_loop = zip(
        *joints, strict=True
    )
    moved["pivot"], moved["unit"] = positions - centers[1:], [joint.unit for joint in joints]
    moved["middle"], moved["half"] = np.mean(limits, axis=1), np.ptp(limits, axis=1) / 2
    moved["noise"] = moved["unit"] * np.logical_not(in_loop)
    middle = links["share"] @ centers
    moments = links["share"][:, None] * np.column_stack([np.ones(body.links), centers - middle])
    for child in range(body.links - 1, 0, -1):
        moments[joints[child - 1].parent] += moments[child]
    links["beyond"], links["beyond_center"] = moments[:, 0], moments[:, 1:] / moments[:, :1]
