"""`ServoModel` and `ServoBus` in lanes, with the gears' friction and the end stops."""

from lindenform.sim.engines.batch import layout as at
from lindenform.sim.engines.batch.algebra import accumulate, clip
from lindenform.sim.engines.batch.lanes import (
    Lanes,
    Rows,
    any_positive,
    broadcast,
    fabs,
    if_positive,
    inlined,
    load,
    maximum,
    store,
)
from lindenform.sim.engines.batch.layout import Constants, Table
from lindenform.sim.engines.servo_bus import KEPT_TICKS

# Below this speed, the gears' friction is viscous.
_CREEP_RAD_S = 0.2
# An end stop acts as an inertia that gives the stall torque at this acceleration, and it undoes
# this share of an overshoot in each step.
_STOP_RAD_S2, _RECOVERY = 10.0, 0.2


@inlined
def drive_servos(table: Table, servo: Constants, links: Rows, gain: Lanes, sent: float) -> None:
    """Set each joint's torque and implicit inertia, for the target sent at this time in ticks."""
    dt, stall = broadcast(servo.step_s), broadcast(servo.stall_nm)
    play, tick = broadcast(0.5 * servo.backlash_rad), int(sent)
    share = broadcast(sent - tick)
    for n in range(1, len(table)):
        link = n * at.LINK_ROWS
        before = load(links, link + at.TARGETS + tick % KEPT_TICKS)
        after = load(links, link + at.TARGETS + (tick + 1) % KEPT_TICKS)
        angle, speed = load(links, link + at.ANGLE), load(links, link + at.SPEED)
        error = before + share * (after - before) - angle
        strength = load(links, link + at.STRENGTH)
        asked = gain * (error - clip(error, -play, play)) + load(links, link + at.FED)
        drive = strength * clip(asked, -stall, stall)
        damping = strength * servo.damping_nm_s + servo.friction_nm / maximum(
            fabs(speed), _CREEP_RAD_S
        )
        torque, inertia = drive - damping * speed, servo.armature_kg_m2 + damping * dt
        lower, upper = broadcast(table[n, at.LOWER]), broadcast(table[n, at.UPPER])
        ahead = angle + speed * dt
        past = ahead - clip(ahead, lower, upper)
        if any_positive(fabs(past)):
            stop = if_positive(fabs(past), stall / _STOP_RAD_S2, 0)
            overshoot = angle - clip(angle, lower, upper)
            torque -= stop * (past - (1 - _RECOVERY) * overshoot) / (dt * dt)
            inertia += stop
        store(links, link + at.DRIVE, drive)
        store(links, link + at.TORQUE, torque)
        store(links, link + at.JOINT_INERTIA, inertia)


@inlined
def advance_joints(count: int, servo: Constants, links: Rows) -> None:
    """One semi-implicit Euler step of each joint. What its motor gave is added up."""
    for n in range(1, count):
        link = n * at.LINK_ROWS
        speed = load(links, link + at.SPEED) + load(links, link + at.ACCELERATION) * servo.step_s
        store(links, link + at.SPEED, speed)
        accumulate(links, link + at.ANGLE, speed * servo.step_s)
        back_emf = load(links, link + at.STRENGTH) * servo.damping_nm_s * speed
        torque = load(links, link + at.DRIVE) - back_emf
        accumulate(links, link + at.TORQUE_SUM, torque)
        accumulate(links, link + at.TORQUE_SQUARES, torque * torque)
