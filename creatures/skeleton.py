"""The turtle that lays bars: from commands to a graph of nodes, in its own y-up lattice units."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lindenform.core.errors import LimitError
from lindenform.creatures.body import BAR_LENGTH_M, FASTEST_HZ, SLOWEST_HZ, Bar, Joint, Vector
from lindenform.creatures.brain import NO_NEURON, Wiring
from lindenform.creatures.gait_state import GaitState
from lindenform.grammar.commands import GAIT, NEURAL, TURNS, Commands, Op, count
from lindenform.grammar.genome import MAX_STEPS
from lindenform.grammar.turtle import rotation

# The turtle's axis (0 heading, 2 side), the oscillator's centre and its amplitude.
_JOINTS = {
    Op.REVOLUTE_1: (2, math.pi / 4, math.pi / 4),
    Op.REVOLUTE_2: (2, 0.0, math.pi / 4),
    Op.TWIST_90: (0, math.pi / 4, math.pi / 4),
    Op.TWIST_180: (0, 0.0, math.pi / 2),
    Op.LINEAR: (0, BAR_LENGTH_M / 2, BAR_LENGTH_M / 2),
}
_TURNS, _NEURAL = frozenset(map(int, TURNS)), frozenset(map(int, NEURAL))
_SHIFTS = {int(Op.INCREASE_OFFSET): 1, int(Op.DECREASE_OFFSET): -1}
_PUSH, _POP, _FORWARD, _BACKWARD = int(Op.PUSH), int(Op.POP), int(Op.FORWARD), int(Op.BACKWARD)
_MIRROR, _GAIT = int(Op.MIRROR), frozenset(map(int, GAIT))
_REFLECTION = np.diag([1.0, 1.0, -1.0])
# Working out a frame or a step for the first time costs this many lookups of one.
_NOVELTY_STEPS = 100


class Node(NamedTuple):
    """Where bars meet: its place, the node that it grew from, and the link of the bar between."""

    position: Vector
    parent: int
    link: int


# A rotation matrix, row by row.
Frame = tuple[float, ...]
_START: Frame = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0)


@lru_cache(maxsize=4096)
def _rounded(values: tuple) -> tuple:
    return tuple([round(value, 6) + 0.0 for value in values])


@lru_cache(maxsize=4096)
def _turned(frame: Frame, op: int, degrees: int) -> Frame:
    turn = rotation(Op(op), degrees) if op in _TURNS else _REFLECTION
    return tuple((np.reshape(frame, (3, 3)) @ turn).ravel().tolist())


def _is_right_handed(frame: Frame) -> bool:
    a, b, c, d, e, f, g, h, i = frame
    return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g) > 0


class Skeleton:
    """Bars, joints and loops, in the order in which the turtle made them.

    A joint exists only once a bar leaves it, and its link is numbered at that moment.

    Attributes:
        nodes: Every node, the start first.
        bars: Every bar.
        joints: Joint i starts link i + 1.
        closures: For each bar that reached an existing node, its link and that node.
        outgoing: For each node with a joint, the link of the bars that leave it.
        wiring: The neural network.
        motors: For each joint, the neuron that drives it.
    """

    def __init__(self, turn_deg: float, max_bars: int, max_joints: int) -> None:
        self.nodes = [Node((0.0, 0.0, 0.0), 0, 0)]
        self.bars: list[Bar] = []
        self.joints: list[Joint] = []
        self.closures: list[tuple[int, int]] = []
        self.outgoing: dict[int, int] = {}
        self.wiring = Wiring()
        self.motors: list[int] = []
        self._turn_deg, self._max_bars, self._max_joints = turn_deg, max_bars, max_joints
        self._waiting: dict[int, tuple[Joint, int]] = {}
        self._places = {self.nodes[0].position: 0}
        self._edges: set[frozenset[int]] = set()
        self._frames = [_START]
        self._frame_ids = {_START: 0}
        self._turned: dict[tuple[int, int, float], int] = {}
        self._stepped: dict[tuple[int, int], int] = {}
        self._work = 0

    def follow(self, commands: Commands) -> None:
        """Obey a command string."""
        node, frame, neuron, gait = 0, 0, NO_NEURON, GaitState()
        stack: list[tuple[int, int, int, GaitState, int]] = []
        ops, args, turned = commands.ops.tolist(), commands.args.tolist(), self._turned
        at, end = -1, len(ops)
        while (at := at + 1) < end:
            op, argument = ops[at], args[at]
            if op in _TURNS:
                key = frame, op, int(argument) * self._turn_deg % 360 if argument > 0 else 0
                frame = turned[key] if key in turned else self._turn(*key)
            elif op in (_PUSH, _MIRROR):
                stack.append((node, frame, neuron, gait, at if op == _MIRROR else -1))
            elif op == _POP:
                node, frame, neuron, gait, mirror = stack.pop()
                if mirror >= 0:
                    # Go through the brackets again, with the turtle's side reversed.
                    self._spend(at - mirror)
                    stack.append((node, frame, neuron, gait, -1))
                    at, frame = mirror, turned.get((frame, op, 0)) or self._turn(frame, op, 0)
                    gait = gait.shifted(-count(args[mirror]))
            elif op in _SHIFTS:
                gait = gait.shifted(count(argument) * _SHIFTS[op])
            elif op in _GAIT:
                gait = gait.obeying(op, argument)
            elif op == _FORWARD:
                for _ in range(count(argument)) if argument >= 1 else ():
                    node = self._step(node, frame)
            elif op == _BACKWARD:
                for _ in range(count(argument)) if node else ():
                    if node == 0:
                        break
                    self._spend(1)
                    node = self.nodes[node].parent
            elif op in _NEURAL:
                self._spend(_NOVELTY_STEPS)
                neuron = self.wiring.obey(Op(op), argument, neuron, self.nodes[node].link)
            else:
                known = len(self.nodes)
                node = self._step(node, frame)
                if node == known:
                    self._waiting[node] = self._joint(Op(op), node, frame, argument, gait), neuron

    def _spend(self, steps: int) -> None:
        self._work += steps
        if self._work > MAX_STEPS:
            raise LimitError(f"building takes more than the limit of {MAX_STEPS:,} steps")

    def _turn(self, frame: int, op: int, degrees: float) -> int:
        """Work out a turn or reflection that has not been made from this frame before."""
        self._spend(_NOVELTY_STEPS)
        matrix = _turned(self._frames[frame], op, degrees)
        number = self._frame_ids.setdefault(_rounded(matrix), len(self._frames))
        if number == len(self._frames):
            self._frames.append(matrix)
        self._turned[frame, op, degrees] = number
        return number

    def _step(self, node: int, frame: int) -> int:
        """Move one unit ahead, along the bar that is there or a new one."""
        self._spend(1)
        if (end := self._stepped.get((node, frame))) is not None:
            return end
        self._spend(_NOVELTY_STEPS)
        start, matrix = self.nodes[node].position, self._frames[frame]
        x, y, z = start[0] + matrix[0], start[1] + matrix[3], start[2] + matrix[6]
        end = self._stepped[node, frame] = self._places.setdefault(
            _rounded((x, y, z)), len(self.nodes)
        )
        if (edge := frozenset((node, end))) not in self._edges:
            if len(self.bars) == self._max_bars:
                raise LimitError(f"the creature has more than the limit of {self._max_bars:,} bars")
            link = self._link_leaving(node)
            if end == len(self.nodes):
                self.nodes.append(Node((x, y, z), node, link))
            else:
                self.closures.append((link, end))
            self._edges.add(edge)
            self.bars.append(Bar(start, self.nodes[end].position, link))
        return end

    def _link_leaving(self, node: int) -> int:
        if node in self._waiting:
            joint, neuron = self._waiting.pop(node)
            if len(self.joints) == self._max_joints:
                raise LimitError(
                    f"the creature has more than the limit of {len(self.joints)} joints"
                )
            self.joints.append(joint)
            self.motors.append(neuron)
            self.outgoing[node] = len(self.joints)
        return self.outgoing.get(node, self.nodes[node].link)

    def _joint(self, op: Op, node: int, frame: int, speed: float, gait: GaitState) -> Joint:
        column, center, amplitude = _JOINTS[op]
        slides, matrix = op == Op.LINEAR, self._frames[frame]
        unit = BAR_LENGTH_M if slides else 1.0
        # A reflected hinge turns the other way about its reflected axis.
        sign = 1 if slides or _is_right_handed(matrix) else -1
        return Joint(
            parent=self.nodes[node].link,
            position=self.nodes[node].position,
            axis=_rounded(tuple([sign * value for value in matrix[column::3]])),
            center=center if gait.center is None else gait.center * unit,
            amplitude=gait.amplitude * unit or amplitude,
            frequency_hz=gait.frequency_hz or min(max(count(speed), 1) * SLOWEST_HZ, FASTEST_HZ),
            phase=gait.quarters / 4,
            slides=slides,
        )
