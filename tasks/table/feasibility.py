"""What rules a furniture brief out by its sizes alone."""

import math

from lindenform.core.errors import InputError

Sizes = tuple[float, float, float]


def check_sizes(
    size_mm: Sizes, knee_room_mm: Sizes, tilt_deg: float, top_mm: float, leg_mm: float
) -> None:
    """Refuse a knee room or a tilt that no table of this size can give, with the thinnest parts.

    Raises:
        InputError: With the part of the brief that cannot be met.
    """
    (width, depth, height), (wide, deep, high) = size_mm, knee_room_mm
    if wide > width - 2 * leg_mm:
        raise cannot_be_met(
            f"knee room {wide / 10:g} cm wide leaves no room for legs under a top "
            f"{width / 10:g} cm wide; the most is {(width - 2 * leg_mm) / 10:g} cm"
        )
    if deep > depth:
        raise cannot_be_met(
            f"knee room {deep / 10:g} cm deep is deeper than the top's {depth / 10:g} cm"
        )
    if high > height - top_mm:
        raise cannot_be_met(
            f"knee room {high / 10:g} cm high leaves no room for the top of a table "
            f"{height / 10:g} cm high; the most is {(height - top_mm) / 10:g} cm"
        )
    if tilt_deg > math.degrees(math.atan2(depth / 2, height / 3)):
        raise cannot_be_met(
            f"a table {depth / 10:g} cm deep and {height / 10:g} cm high stands a tilt of "
            f"{tilt_deg:g}° only with ballast; lower duty.tilt_deg"
        )


def cannot_be_met(cause: str) -> InputError:
    """The refusal of a brief."""
    return InputError(f"the brief cannot be met: {cause}")
