"""The dimensions of the built-in sector. They are illustrative, and belong to no real engine."""

import math
from dataclasses import dataclass, field, fields
from typing import Any

from ..errors import CaseError


def _length(default: float, doc: str) -> Any:
    return field(default=default, metadata={"unit": "m", "doc": doc})


def _angle(degrees: float, doc: str) -> Any:
    return field(default=math.radians(degrees), metadata={"unit": "rad", "doc": doc})


@dataclass(frozen=True)
class Geometry:
    """A disc of hub, web and rim with one blade per sector. Gas flows along +z; angles turn towards +θ."""

    sectors: int = field(default=40, metadata={"unit": "", "doc": "Number of blades"})
    bore_radius: float = _length(0.045, "Radius of the central hole")
    rim_radius: float = _length(0.25, "Radius of the platform on which the blades stand")
    tip_radius: float = _length(0.42, "Radius of the blade tips")
    hub_width: float = _length(0.08, "Axial width at the bore")
    hub_height: float = _length(0.04, "Radial height over which the hub keeps that width")
    web_width: float = _length(0.022, "Least axial width of the disc")
    rim_width: float = _length(0.058, "Axial width of the rim")
    rim_height: float = _length(0.012, "Radial height over which the rim keeps that width")
    axial_chord: float = _length(0.04, "Axial length of the camber line at the root")
    taper: float = field(
        default=0.85, metadata={"unit": "", "doc": "Axial chord at the tip over that at the root"}
    )
    root_thickness: float = _length(0.007, "Greatest thickness of the section at the root")
    tip_thickness: float = _length(0.0056, "Greatest thickness of the section at the tip")
    trailing_edge_thickness: float = _length(0.0016, "Diameter of the round trailing edge")
    inlet_angle: float = _angle(30, "Angle of the camber line from the axis at the root's leading edge")
    exit_angle: float = _angle(-42, "Angle of the camber line from the axis at the root's trailing edge")
    twist: float = _angle(-12, "Change of both angles from root to tip")
    lean: float = _angle(0.32, "Tilt of the line through the sections' centroids from the radial towards +θ")
    fillet_radius: float = _length(0.003, "Radius of the fillet between blade and platform")

    @property
    def span(self) -> float:
        """The blade's height in m."""
        return self.tip_radius - self.rim_radius

    @property
    def pitch(self) -> float:
        """The arc between two blades at the platform in m."""
        return 2 * math.pi * self.rim_radius / self.sectors


def check_geometry(shape: Geometry) -> None:
    """Refuse dimensions that give no part, or one that the structured mesh cannot follow."""
    for entry in fields(shape):
        value = getattr(shape, entry.name)
        if not math.isfinite(value) or (value <= 0 and entry.metadata["unit"] != "rad"):
            wanted = "finite" if entry.metadata["unit"] == "rad" else "positive"
            raise CaseError(f"geometry.{entry.name} is {value:g}, but must be {wanted}.")
    if shape.sectors != int(shape.sectors) or shape.sectors < 8:
        raise CaseError(f"geometry.sectors is {shape.sectors:g}, but must be a whole number of at least 8.")
    for holds, cause, remedy in _disc_rules(shape) + _blade_rules(shape):
        if not holds:
            raise CaseError(f"The geometry is impossible: {cause}. {remedy}.")


def _disc_rules(shape: Geometry) -> list[tuple[bool, str, str]]:
    web = shape.rim_radius - shape.rim_height - shape.bore_radius - shape.hub_height
    return [
        (
            shape.bore_radius < shape.rim_radius < shape.tip_radius,
            f"bore_radius ({shape.bore_radius:g} m), rim_radius ({shape.rim_radius:g} m) and "
            f"tip_radius ({shape.tip_radius:g} m) do not increase",
            "Check their values and units",
        ),
        (
            web > 0.1 * (shape.rim_radius - shape.bore_radius),
            "hub and rim leave no room for the web between bore_radius and rim_radius",
            "Lower hub_height or rim_height",
        ),
        (
            shape.rim_height > shape.fillet_radius,
            f"rim_height ({shape.rim_height:g} m) is not above fillet_radius ({shape.fillet_radius:g} m)",
            "Raise rim_height or lower fillet_radius",
        ),
    ]


def _blade_rules(shape: Geometry) -> list[tuple[bool, str, str]]:
    angles = [angle + turn for angle in (shape.inlet_angle, shape.exit_angle) for turn in (0, shape.twist)]
    steepest = max(abs(shape.inlet_angle), abs(shape.exit_angle))
    footprint = shape.axial_chord + 0.6 * shape.root_thickness + 2 * shape.fillet_radius
    return [
        (
            max(map(abs, angles)) <= math.radians(70) and abs(shape.lean) <= math.radians(15),
            "the camber line is more than 70° from the axis, or the lean is above 15°",
            "Check inlet_angle, exit_angle, twist and lean; a bare number is in radians",
        ),
        (
            shape.span > 4 * shape.fillet_radius,
            f"the blade ({shape.span:g} m high) is not four times as high as fillet_radius",
            "Raise tip_radius or lower fillet_radius",
        ),
        (
            shape.trailing_edge_thickness < 0.9 * min(shape.root_thickness, shape.tip_thickness),
            "trailing_edge_thickness is not below 90 % of root_thickness and tip_thickness",
            "Thin the trailing edge or thicken the blade",
        ),
        (
            max(shape.root_thickness, shape.tip_thickness / shape.taper) < 0.35 * shape.axial_chord,
            "the blade's thickness is above 35 % of its axial chord",
            "Lower root_thickness or tip_thickness, or raise axial_chord or taper",
        ),
        (
            footprint < shape.rim_width,
            f"the blade and its fillet ({footprint:g} m long) overhang rim_width ({shape.rim_width:g} m)",
            "Raise rim_width, or lower axial_chord or fillet_radius",
        ),
        (
            shape.root_thickness + 2 * shape.fillet_radius < 0.9 * shape.pitch * math.cos(steepest),
            f"the fillets of neighbouring blades, {shape.pitch:g} m apart, run into each other",
            "Lower sectors, root_thickness or fillet_radius",
        ),
    ]
