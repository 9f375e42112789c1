"""The ternary diagram of a formulation in one brine."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field

from models.arrays import Floats
from models.errors import InvalidState
from models.microemulsion.hand import Hand, with_film_of
from models.microemulsion.phases import WinsorType
from service.context import Context
from service.formulations.prepared import prepare
from service.microemulsion.flash import FlashRequest, describe
from service.microemulsion.inputs.sample import mix_sample
from service.microemulsion.partition import PseudoComponents, pseudo_components
from service.schema import Fraction, Result, Schema
from service.wording.notices import Notice
from solvers.microemulsion.diagrams.geometry import BRINE_CORNER, OIL_CORNER, Diagram, LobeName
from solvers.microemulsion.diagrams.hand import hand_diagram
from solvers.microemulsion.diagrams.nac import (
    catastrophic_diagram,
    khorsandi_johns_diagram,
    net_curvature_diagram,
)
from solvers.microemulsion.flash import flash


class MeasuredPoint(Schema):
    brine: Fraction
    oil: Fraction
    surfactant: Fraction


class DiagramRequest(FlashRequest):
    points: Annotated[int, Field(ge=5, le=1000, strict=True)] = 81
    """On each binodal."""
    tie_lines: Annotated[int, Field(ge=0, le=100, strict=True)] = 7
    """In each lobe."""
    measured: Annotated[list[MeasuredPoint], Field(max_length=2000)] = []
    """Points to draw on the plot."""


class TernaryPoint(Result):
    """Volume fractions of the pseudo-components, each with the co-solvent that it holds."""

    brine: float
    oil: float
    surfactant: float

    @classmethod
    def of(cls, fractions: Floats) -> Self:
        brine, oil, surfactant = fractions.tolist()
        return cls(brine=brine, oil=oil, surfactant=surfactant)


class Binodal(Result):
    lobe: LobeName
    points: list[TernaryPoint]
    """From the invariant point, or the opposite corner, toward the lobe's excess phase."""


class TieLine(Result):
    microemulsion: TernaryPoint
    excess: TernaryPoint


class Shape(NamedTuple):
    kind: str
    name: str
    points: list[TernaryPoint]


class Construction(Result):
    binodals: list[Binodal]
    tie_lines: list[TieLine]
    plait_points: list[TernaryPoint]
    invariant_point: TernaryPoint | None
    tie_triangle: list[TernaryPoint] | None

    def shapes(self) -> list[Shape]:
        shapes = [Shape("binodal", binodal.lobe, binodal.points) for binodal in self.binodals]
        for number, line in enumerate(self.tie_lines, start=1):
            shapes.append(Shape("tie_line", str(number), [line.microemulsion, line.excess]))
        shapes.append(Shape("plait_point", "", self.plait_points))
        shapes.append(Shape("invariant_point", "", [self.invariant_point] if self.invariant_point else []))
        shapes.append(Shape("tie_triangle", "", self.tie_triangle or []))
        return shapes


class DiagramResult(Construction):
    """The binodals are where the flash turns to one phase."""

    method: Literal["net_curvature", "khorsandi_johns", "hand"]
    catastrophic_inversion: Construction | None
    """For HLD-NAC, the thesis's straight-sided binodals. They hold the feed's ratio, which the flash does not."""
    winsor_type: WinsorType
    salinity_environment: Literal["I", "II", "III"]
    feed: TernaryPoint
    pseudo_components: PseudoComponents
    """What each corner is made of. The diagram holds for mixtures of these three."""
    measured: list[TernaryPoint]
    warnings: list[Notice]

    def rows(self) -> list[dict[str, object]]:
        """A row for each point. The points of one curve or line share their `kind` and `name`, and are in order."""
        shapes = self.shapes()
        shapes += [Shape("feed", "", [self.feed]), Shape("measured", "", self.measured)]
        if self.catastrophic_inversion:
            shapes += [
                shape._replace(kind=f"catastrophic_{shape.kind}") for shape in self.catastrophic_inversion.shapes()
            ]
        return [
            {"kind": shape.kind, "name": shape.name} | point.model_dump() for shape in shapes for point in shape.points
        ]


def diagram(request: DiagramRequest, context: Context) -> DiagramResult:
    sample = mix_sample(prepare(request, context.catalog()), request)
    system = sample.system
    model = sample.system.model
    counts = (request.points, request.tie_lines)
    equilibrium = flash(system, sample.cell)
    with_film = equilibrium.with_film()
    catastrophic = None
    if not with_film.split.winsor_type.item(0):
        raise InvalidState("A ternary diagram needs a surfactant, and room for it.")
    if isinstance(model, Hand):
        at_feed_film = with_film_of(model, with_film.partition.pseudo, with_film.partition.held)
        method = "hand"
        traced = hand_diagram(at_feed_film, with_film.salinity.item(0), *counts)
    else:
        film = with_film.film()
        assert film is not None
        catastrophic = _construction(catastrophic_diagram(film, with_film.partition.pseudo[:, 0], *counts))
        if model.lobes:
            method = "khorsandi_johns"
            traced = khorsandi_johns_diagram(film, model.lobes, *counts)
        else:
            method = "net_curvature"
            traced = net_curvature_diagram(film, model.nac.inverts, *counts)
    if sample.cell.hardness:
        message = "The whole diagram is at the feed's effective salinity."
        sample.notices.append(Notice(code="salinity_held", message=message))
    if not isinstance(model, Hand) and model.follows_doses:
        message = "The whole diagram has the optimum of the feed's co-solvent doses."
        sample.notices.append(Notice(code="optimum_held", message=message, level="assumption"))
    if system.soap:
        message = "The whole diagram has the feed's share of soap. A map over oil_fraction shows how that moves."
        sample.notices.append(Notice(code="optimum_held", message=message, level="assumption"))
    at_feed = describe(equilibrium, sample.warnings(sample.cell))
    return DiagramResult(
        **_construction(traced),
        method=method,
        catastrophic_inversion=catastrophic,
        winsor_type=at_feed.winsor_type,
        salinity_environment=at_feed.salinity_environment,
        feed=TernaryPoint.of(equilibrium.partition.pseudo[:, 0]),
        pseudo_components=pseudo_components(system, with_film.cells, with_film.partition),
        measured=[point.model_dump() for point in request.measured],
        warnings=at_feed.warnings,
    )


def _construction(traced: Diagram) -> dict[str, Any]:
    middle = traced.invariant_point
    return {
        "binodals": [
            Binodal(lobe=lobe, points=list(map(TernaryPoint.of, curve))) for lobe, curve in traced.binodals.items()
        ],
        "tie_lines": [
            TieLine(microemulsion=TernaryPoint.of(near), excess=TernaryPoint.of(far)) for near, far in traced.tie_lines
        ],
        "plait_points": list(map(TernaryPoint.of, traced.plait_points)),
        "invariant_point": None if middle is None else TernaryPoint.of(middle),
        "tie_triangle": None if middle is None else list(map(TernaryPoint.of, (BRINE_CORNER, middle, OIL_CORNER))),
    }
