"""A furniture brief in millimetres, the grid that suits it, and how a table measures up to it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lindenform.structures.strength.legacy import released_material
from lindenform.structures.strength.materials import Material
from lindenform.tasks.table.duty import Duty
from lindenform.tasks.table.feasibility import cannot_be_met, check_sizes
from lindenform.tasks.table.stress.settings import StressSettings
from lindenform.tasks.table.stress.wording import rounded

PUSH_N = StressSettings.racking_n
# In steps of the grid. For a pine desk, these are a top of 12 to 75 mm, pieces of 18 to 180 mm,
# and legs that are at least 24 mm where other pieces join them.
TOP_STEPS, PIECE_STEPS, LEG_STEPS = (4, 25), (6, 60), 8
_STEPS_MM = (0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20)
_PINE_GPA, _PINE_STEPS_ACROSS = 9, 300


class Figures(NamedTuple):
    """What a brief asks about. The loads are on the worst spot of the top."""

    mass_kg: float
    sag_mm: float
    sway_mm: float
    failure_load_kg: float
    edge_load_kg: float
    tilt_angle_deg: float


@dataclass(frozen=True)
class Brief:
    """The parts of a duty that furniture must meet."""

    duty: Duty

    @cached_property
    def material(self) -> Material:
        return released_material(self.duty.material)

    @cached_property
    def size_mm(self) -> tuple[float, float, float]:
        """The long side, which is laid along x, the short side and the height."""
        *sides, height = (round(10 * side, 1) for side in self.duty.size_cm)
        return max(sides), min(sides), height

    @cached_property
    def knee_room_mm(self) -> tuple[float, float, float]:
        """All 0 if any is, so that the studio can take the three one at a time."""
        width, depth, height = (round(10 * side, 1) for side in self.duty.knee_room_cm)
        return (width, depth, height) if width and depth and height else (0.0, 0.0, 0.0)

    @cached_property
    def step_mm(self) -> float:
        """The grid: every thickness is a whole number of these. Stiffer stuff gets a finer one."""
        width, depth, height = self.size_mm
        span = min(max(math.sqrt(width * depth), height), 1000.0)
        ideal = span / _PINE_STEPS_ACROSS * (_PINE_GPA / self.material.modulus_gpa) ** (1 / 3)
        ideal = min(ideal, min(self.size_mm) / 60)
        return self.duty.step_mm or min(_STEPS_MM, key=lambda step: abs(math.log(step / ideal)))

    def check(self) -> None:
        """Refuse a brief whose sizes alone show that it cannot be met.

        Raises:
            InputError: With the part that cannot.
        """
        top, leg = TOP_STEPS[0] * self.step_mm, LEG_STEPS * self.step_mm
        if min(self.size_mm) < 6 * leg:
            raise cannot_be_met(
                f"a grid of {self.step_mm:g} mm is too coarse for its size; lower duty.step_mm"
            )
        check_sizes(self.size_mm, self.knee_room_mm, self.duty.tilt_deg, top, leg)

    def usage(self, figures: Figures) -> tuple[float, ...]:
        """How much of each limit a table uses, in the order of `Figures`. Over 1 is a failure."""
        duty = self.duty
        return (
            figures.sag_mm / duty.deflection_mm,
            figures.sway_mm / duty.sway_mm,
            duty.load_kg * duty.safety_factor / max(figures.failure_load_kg, 1e-9),
            duty.load_kg / max(figures.edge_load_kg, 1e-9),
            duty.tilt_deg / max(figures.tilt_angle_deg, 1e-9),
        )

    def unmet(self, figures: Figures, over: float = 1.0) -> list[str]:
        """Each limit that a table breaks, or uses more than `over` of, in words."""
        duty = self.duty
        _, sag, sway, failure, edge, tilt = (rounded(min(figure, 1e15)) for figure in figures)
        faults = (
            f"it sags {sag} mm under {duty.load_kg:g} kg, and the limit is "
            f"{duty.deflection_mm:g} mm",
            f"it sways {sway} mm under a push of {PUSH_N:g} N, and the limit is "
            f"{duty.sway_mm:g} mm",
            f"it yields or buckles under {failure} kg on one spot, and must take "
            f"{duty.safety_factor:g} × {duty.load_kg:g} kg",
            f"it tips with {edge} kg on its edge, and must take {duty.load_kg:g} kg",
            f"it tips on a floor tilted by {tilt}°, and must stand {duty.tilt_deg:g}°",
        )
        usage = zip(faults, self.usage(figures), strict=True)
        return [fault for fault, used in usage if used > over]
