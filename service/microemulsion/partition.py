"""How a formulation's co-solvents divide, and the pseudo-components that result."""

from models.microemulsion.nac import droplet_radius
from models.microemulsion.phases import BRINE, OIL, SURFACTANT
from models.microemulsion.recipe import Recipe
from service.context import Context
from service.formulations.prepared import FormulationRequest, prepare
from service.schema import Result, finite_or_none
from service.wording.notices import Notice, distinct
from solvers.microemulsion.kernels.partition import Partition
from solvers.microemulsion.system import Cells, HldNac, System


class PartitionRequest(FormulationRequest):
    pass


class CosolventSplit(Result):
    name: str
    in_brine: float
    """This and the next two are volume fractions of the whole mixture."""
    in_oil: float
    at_interface: float
    per_brine: float | None
    """λ. This and the next two are volumes per volume of that liquid, and null without it."""
    per_oil: float | None
    per_surfactant: float | None
    k_oil: float | None
    k_surfactant: float | None


class PseudoComponent(Result):
    volume_fraction: float
    composition: dict[str, float]


class PseudoComponents(Result):
    brine: PseudoComponent
    oil: PseudoComponent
    surfactant: PseudoComponent


class PartitionResult(Result):
    cosolvents: list[CosolventSplit]
    pseudo_components: PseudoComponents
    interfacial_area_m2_per_ml: float | None
    characteristic_length_angstrom: float | None
    warnings: list[Notice]


def partition(request: PartitionRequest, context: Context) -> PartitionResult:
    prepared = prepare(request, context.catalog())
    system = prepared.system
    cell = prepared.system.own_cell()
    divided = system.partition_in(cell)
    return PartitionResult(
        cosolvents=cosolvent_splits(system.recipe, divided),
        pseudo_components=pseudo_components(system, cell, divided),
        interfacial_area_m2_per_ml=finite_or_none(1e4 * float(divided.area[0])),
        characteristic_length_angstrom=_characteristic_length(system),
        warnings=distinct(prepared.notices_in(cell)),
    )


def _characteristic_length(system: System) -> float | None:
    model = system.model
    cell = system.with_film(system.own_cell())
    divided = system.partition_in(cell)
    if not (isinstance(model, HldNac) and divided.area.item() > 0.0):
        return None
    held = model.held_at_optimum(system.optimum_in(cell), divided).item()
    return droplet_radius(held, divided.pseudo.item(SURFACTANT, 0), divided.area.item(), model.nac.film_share)


def cosolvent_splits(recipe: Recipe, divided: Partition) -> list[CosolventSplit]:
    splits = []
    for cosolvent, held in zip(recipe.cosolvents, divided.held[:, :, 0].tolist(), strict=True):
        per_brine, per_oil, per_surfactant = map(_ratio, held, divided.neat[:, 0].tolist())
        splits.append(
            CosolventSplit(
                name=cosolvent.name,
                in_brine=held[BRINE],
                in_oil=held[OIL],
                at_interface=held[SURFACTANT],
                per_brine=per_brine,
                per_oil=per_oil,
                per_surfactant=per_surfactant,
                k_oil=_ratio(per_oil, per_brine),
                k_surfactant=_ratio(per_surfactant, per_brine),
            )
        )
    return splits


def pseudo_components(system: System, cell: Cells, divided: Partition) -> PseudoComponents:
    recipe = system.recipe
    shares = dict(zip(system.surfactant_names, system.surfactant_shares(cell)[:, 0], strict=True))
    described = []
    for component, makers in enumerate(({"brine": 1.0}, {"oil": 1.0}, shares)):
        volumes = {name: share * divided.neat[component, 0] for name, share in makers.items()}
        if component == BRINE and divided.monomer.size:
            volumes |= {name: share * divided.monomer[0] for name, share in shares.items()}
        volumes |= {
            cosolvent.name: held[component, 0] for cosolvent, held in zip(recipe.cosolvents, divided.held, strict=True)
        }
        total = divided.pseudo[component, 0]
        composition = {name: volume / total for name, volume in volumes.items() if volume > 0.0}
        described.append(PseudoComponent(volume_fraction=total, composition=composition))
    return PseudoComponents(brine=described[BRINE], oil=described[OIL], surfactant=described[SURFACTANT])


def _ratio(part: float | None, whole: float | None) -> float | None:
    return finite_or_none(part / whole) if part is not None and whole else None
