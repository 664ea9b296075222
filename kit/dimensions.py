"""The sizes of what is bought and of the family of printed parts, in millimetres and grams.

In a servo's frame the origin is on the output's axis, in the middle of the case. The horn is on +z,
the idler and the plugs are on -z, and the case reaches back along -x.

The servo is measured from `sts3215_03a_v1.stl` in TheRobotStudio's SO-ARM100 (Apache-2.0), and the
adapter's holes from that project's mounting plate.
"""

from typing import NamedTuple

Corner = tuple[float, float, float]
# The least and the greatest corner.
Box = tuple[Corner, Corner]

SERVO = "sts3215"
SERVO_G = 55.0
CASE_BACK, CASE_HALF_WIDTH, CASE_HALF_HEIGHT = -35.2, 12.4, 15.9
CASE: Box = (CASE_BACK, -CASE_HALF_WIDTH, -14.4), (10.2, CASE_HALF_WIDTH, 14.4)
COVERS: Box = (CASE_BACK, -12.4, -CASE_HALF_HEIGHT), (-5.6, 12.4, CASE_HALF_HEIGHT)
RIDGE: Box = (-35.0, -7.0, 0.0), (-9.0, 7.0, 17.0)
BULGE: Box = (-29.9, -9.2, -17.7), (-16.5, 9.2, 0.0)
# The two plugs, with room for their wires to bend.
PLUGS: Box = (-16.6, -10.0, -24.0), (-11.5, 10.0, 0.0)
HORN_RADIUS, HORN_FACE, IDLER_FACE = 10.0, 18.7, -17.7
HORN_HOLES = [(x, y) for x in (-4.95, 4.95) for y in (-4.95, 4.95)]
# The rear pair on each face, as x, y and the side.
CASE_HOLES = [(x, y, side) for x, side in ((-29.0, 1), (-32.8, -1)) for y in (-10.25, 10.25)]


class ScrewSize(NamedTuple):
    """A screw, and the clearance hole that is printed for it."""

    name: str
    diameter: float
    hole: float
    head_diameter: float
    head_height: float
    mass_g: float


M3 = ScrewSize("M3 x 6 screw", 3.0, 3.3, 5.4, 2.0, 0.55)
M2 = ScrewSize("M2 x 6 self-tapping screw", 2.0, 2.2, 3.8, 1.5, 0.2)
# A screwdriver's shaft, and the clear length that an offset one and a straight one need.
DRIVER_RADIUS, OFFSET_DRIVER, STRAIGHT_DRIVER = 2.0, 25.0, 100.0

# Square aluminium tube. Its flats carry torsion, and set the angle between the parts at its ends.
ROD_SIDE, ROD_WALL, ALUMINIUM_G_MM3 = 10.0, 1.0, 2.7e-3
PLA_G_MM3 = 1.24e-3
BED, WALL = 200.0, 2.4
USUAL_FIT, FITS = 0.2, (0.05, 0.5)
SOCKET_DEPTH, EPOXY_G = 15.0, 0.25
# The circles about a socket's bore and about its outside, at the loosest fit.
BORE_RADIUS, SOCKET_RADIUS = 7.8, 10.0
STRUT_RADIUS, FOOT_RADIUS = 6.0, 10.5

CRADLE_FRONT, CRADLE_PLATE = -18.0, 3.0
# With arms this thick, an M3 x 6 screw ends at the back of the horn.
ARM, ARM_RADIUS, BRIDGE_INSIDE, BRIDGE = 3.5, 10.5, 16.5, 4.0
# A yoke meets the plugs this far from straight.
YOKE_SWING_DEG = 92.0
# Struts meet this far behind the inner face of a cradle's plate, a yoke's bridge or the tray.
STANDOFF = 7.0

# In the tray's frame the battery stands on its edge on z = 0, and lies along x.
BATTERY: Box = (-37.5, -9.5, 0.0), (37.5, 9.5, 37.0)
TRAY_HALF_LENGTH, TRAY_WALL, TRAY_FLOOR, POST = 34.0, 2.0, 3.0, 4.0
BATTERY_G, HARNESS_G = 60.0, 25.0


class Board(NamedTuple):
    """A circuit board, on posts on one side of the tray."""

    name: str
    size: Corner
    holes: tuple[float, float]
    mass_g: float
    side: int


BOARDS = (
    Board("Raspberry Pi Zero 2 W", (65.0, 30.0, 6.0), (58.0, 23.0), 11.0, 1),
    Board("Waveshare Bus Servo Adapter (A)", (42.0, 33.0, 13.0), (37.0, 28.0), 16.0, -1),
)
# What stands for the battery, the boards, the harness and the tray in a search.
PAYLOAD_KG = 0.14
