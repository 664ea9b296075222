"""A brief in millimetres, and how a table's figures measure up to its limits."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lindenform.structures.furniture.pieces import Top
from lindenform.structures.furniture.stances import Makings
from lindenform.structures.furniture.stock import TUBE, Stock, stock_for
from lindenform.structures.strength.material_input import named_material
from lindenform.structures.strength.materials import Material
from lindenform.tasks.furniture.settings import BriefSettings
from lindenform.tasks.table.feasibility import cannot_be_met, check_sizes
from lindenform.tasks.table.stress.settings import StressSettings
from lindenform.tasks.table.stress.wording import rounded

RACKING_N = StressSettings.racking_n
# Stands for a load that nothing reaches, where a score's measures must be finite.
NEVER = 1e12


class Figures(NamedTuple):
    """What a brief asks about. The loads are on the worst spot of the top."""

    mass_kg: float
    sag_mm: float
    sway_mm: float
    failure_load_kg: float
    joint_load_kg: float
    breaking_push_n: float
    edge_load_kg: float
    push_tip_n: float
    tilt_angle_deg: float


class Limit(NamedTuple):
    """A bound on one of the `Figures`.

    Attributes:
        key: The figure's name.
        bound: The most that it may be, if `is_upper`, and otherwise the least.
        title: What a report calls the figure.
        unit: The figure's.
        fault: How the limit is broken, with `{}` for the figure.
    """

    key: str
    bound: float
    title: str
    unit: str
    fault: str

    @property
    def is_upper(self) -> bool:
        return self.unit == " mm"

    def usage(self, figures: Figures) -> float:
        """How much of the limit a table uses. Over 1 is a failure."""
        value = getattr(figures, self.key)
        return value / self.bound if self.is_upper else self.bound / max(value, 1e-9)

    def broken(self, figures: Figures) -> str:
        """Say that a table breaks the limit."""
        return self.fault.format(rounded(getattr(figures, self.key)))


@dataclass(frozen=True)
class Brief:
    """What follows from the settings of a brief."""

    duty: BriefSettings

    @cached_property
    def material(self) -> Material:
        return named_material(self.duty.material)

    @cached_property
    def top_material(self) -> Material:
        usual = "birch-plywood" if self.material.name == TUBE else self.duty.material
        return named_material(self.duty.top_material or usual)

    @cached_property
    def stock(self) -> Stock:
        duty = self.duty
        return stock_for(duty.stock, self.material, self.top_material, self.size_mm, duty.step_mm)

    @cached_property
    def makings(self) -> Makings:
        return Makings(self.material, self.top_material, self.stock.wall)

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

    def top(self, thickness: float) -> Top:
        """The top that the brief asks for."""
        return Top(*self.size_mm, thickness, self.duty.top_shape == "round")

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        """A limit for each of the `Figures` but the mass, in their order."""
        duty, load, push = self.duty, f"{self.duty.load_kg:.4g} kg", f"a push of {RACKING_N:g} N"
        strong = duty.safety_factor * duty.load_kg
        must_take = f"on one spot, and must take {duty.safety_factor:g} × {load}"
        return (
            Limit(
                "sag_mm",
                duty.deflection_mm,
                f"Sag under {load} on the softest spot",
                " mm",
                f"it sags {{}} mm under {load}, and the limit is {duty.deflection_mm:.4g} mm",
            ),
            Limit(
                "sway_mm",
                duty.sway_mm,
                f"Sway under {push}, with its feet held",
                " mm",
                f"it sways {{}} mm under {push}, and the limit is {duty.sway_mm:.4g} mm",
            ),
            Limit(
                "failure_load_kg",
                strong,
                "Load on one spot that breaks or buckles it",
                " kg",
                f"it breaks or buckles under {{}} kg {must_take}",
            ),
            Limit(
                "joint_load_kg",
                strong,
                "Load on one spot that breaks a joint",
                " kg",
                f"a joint breaks under {{}} kg {must_take}",
            ),
            Limit(
                "breaking_push_n",
                RACKING_N,
                "Push that breaks it, with its feet held",
                " N",
                f"a push of {{}} N breaks it with its feet held, and it must take {RACKING_N:g} N",
            ),
            Limit(
                "edge_load_kg",
                duty.tipping_factor * duty.load_kg,
                "Load on its edge that tips it",
                " kg",
                f"it tips with {{}} kg on its edge, and must take {duty.tipping_factor:g} × {load}",
            ),
            Limit(
                "push_tip_n",
                duty.push_n,
                "Push at the top that tips it, unloaded",
                " N",
                f"it tips under a push of {{}} N, and must stand {duty.push_n:.4g} N",
            ),
            Limit(
                "tilt_angle_deg",
                duty.tilt_deg,
                "Floor tilt that tips it",
                "°",
                f"it tips on a floor tilted by {{}}°, and must stand {duty.tilt_deg:.4g}°",
            ),
        )

    def unmet(self, figures: Figures, over: float = 1.0) -> list[str]:
        """Each limit that a table breaks, or uses more than `over` of, in words."""
        return [limit.broken(figures) for limit in self.limits if limit.usage(figures) > over]

    def check(self) -> None:
        """Refuse a brief whose sizes alone show that it cannot be met.

        Raises:
            InputError: With the part that cannot.
        """
        top, leg = self.stock.tops[0], min(thin for thin, _ in self.stock.sections)
        if min(self.size_mm) < 5 * max(leg, top):
            finer = "lower duty.step_mm" if self.duty.step_mm else "give duty.stock smaller sizes"
            raise cannot_be_met(
                f"the stock, of {max(leg, top):g} mm and more, is too coarse for its size; {finer}"
            )
        check_sizes(self.size_mm, self.knee_room_mm, self.duty.tilt_deg, top, leg)
