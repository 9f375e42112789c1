"""Labels for the paths of a fit's fields and parameters, such as `tau.0.1` or `eacn.Well 14 crude`."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from service.fitting.kinds import FitKind
from service.fitting.requests import FitRequest, kind_of
from service.fitting.scan.fit import TUBE
from service.paths import Path
from service.wording.terms import BINODAL_HEIGHTS, GROUPS, TERMS, capitalised, choice_in_words, in_words, unit_of

# A position in one of these lists stands for nothing but itself.
COUNTED = {"alphas", "salts", "reference_aad_pct", "parameters", "aspen", "pairs", "blend"}
COUNTED |= {"held_pairs", "miscible_pairs", "immiscible_pairs"}
# These are followed by the name of a chemical, an oil or a component, which may itself be a number.
BY_NAME = {"eacn", "own_ratio", "characteristic_curvature", "hld_per_wt_pct", "ratio_slope_per_wt_pct"}
BY_NAME |= {"aqueous_phase", "oil_phase", "raffinate", "extract", "middle_phase", "cloud_point"}
COMPOSITIONS = ("feed", "liquids", "cloud_point", "aqueous_phase", "oil_phase", "oil_phase_fraction")


class Name(str):
    """A step of a path that is a user's word, and is shown as typed."""


class Labels(NamedTuple):
    """`members` are what a position in a list stands for: a liquid's components, or a formulation's co-solvents."""

    salinity_unit: str
    members: Sequence[str]
    kind: FitKind[Any, Any]
    basis: str | None

    @classmethod
    def of(cls, request: FitRequest) -> Self:
        formulation = getattr(request, "formulation", None)
        unit = getattr(formulation or request, "salinity_unit", None) or ""
        members = formulation.cosolvents if formulation else getattr(request, "components", None) or []
        return cls(unit, [each.name for each in members], kind_of(request), getattr(request, "basis", None))

    @property
    def point(self) -> str:
        """What one observation is called."""
        return capitalised(self.kind.point_noun)

    @property
    def has_tubes(self) -> bool:
        """Whether the fit is of a scan or a campaign."""
        return self.kind.point_noun == TUBE

    def words(self, path: Path) -> str:
        steps = [step if isinstance(step, Name) else in_words(step) for step in path if isinstance(step, str)]
        text = ", ".join(filter(None, [*steps, " – ".join(self.members_in(path))]))
        return text if path and isinstance(path[0], Name) else capitalised(text)

    def members_in(self, path: Path) -> list[str]:
        """What each of its positions stands for."""
        return [self._position(path, step) for step in path if isinstance(step, int)]

    def unit(self, path: Path) -> str:
        if self.kind.name == "co2_tension" and path == ("b",):
            # That is an exponent. The glossary's b is another model's.
            return ""
        fields = [step for step in path if isinstance(step, str) and not isinstance(step, Name)]
        return unit_of(fields[-1], self.salinity_unit) if fields else ""

    def heading(self, path: Path) -> str:
        unit = self.unit(path)
        return f"{self.words(path)} ({unit})" if unit else self.words(path)

    def given_heading(self, path: Path) -> str:
        """Of an observation's field. Its compositions may be on another basis than the fit's."""
        basis = f" (by {self.basis})" if self.basis and path[0] in COMPOSITIONS else ""
        match path:
            case ("liquids", int(liquid), int(component)):
                return f"Liquid {liquid + 1}, {self.members[component]}{basis}"
        return self.heading(path) + basis

    def _position(self, path: Path, position: int) -> str:
        if "binodal_heights" in path:
            return BINODAL_HEIGHTS[position]
        return str(position + 1) if COUNTED & set(path) or position >= len(self.members) else self.members[position]


def path_of(name: str) -> Path:
    """Of a parameter or a series."""
    field, _, rest = name.partition(".")
    if not rest:
        return (field,)
    if field in GROUPS:
        return (field, *path_of(rest))
    steps = rest.split(".")
    if field in BY_NAME or not all(step.isdecimal() for step in steps):
        return (field, Name(rest))
    return (field, *map(int, steps))


def read_as(field: str) -> str:
    """What a sheet's column or cell was taken for."""
    name, _, rest = field.partition(":")
    liquid, _, component = name.partition(".")
    if component:
        return f"{in_words(liquid)}, {'component ' if component.isdecimal() else ''}{component}"
    return f"{in_words(name) if name in TERMS else choice_in_words(name)} {rest}".strip()
