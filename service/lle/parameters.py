"""A model's pair parameters in the conventions of Aspen Plus and DECHEMA."""

from collections.abc import Sequence

from service.errors import InvalidInput
from service.lle.activity_models.base import ActivityModel
from service.lle.activity_models.conventions import AspenPair, Dechema, write_aspen, write_dechema
from service.lle.activity_models.nrtl import NrtlModel
from service.lle.activity_models.uniquac import UniquacModel
from service.lle.components import Components, Identity
from service.lle.system import System, SystemRequest
from service.schema import Result
from service.wording.notices import Notice


class LleParametersRequest(SystemRequest):
    """An `nrtl` or `uniquac` model in any form, or `unifac`, which is converted to NRTL.

    `temperature_k` is where DECHEMA's values are wanted.
    """


class PairParameters(Result):
    """Either can be pasted back as a model's `aspen` or `dechema`. Both are empty for a model that they cannot hold."""

    aspen: list[AspenPair] = []
    dechema: list[Dechema] = []
    """One table for each temperature."""


class LleParametersResult(PairParameters):
    conversion_rmsd: float | None = None
    """For UNIFAC: how far the NRTL's tie lines are from its own, in mole fraction."""
    identities: list[Identity] = []
    """Of the components that were looked up."""
    warnings: list[Notice]

    def rows(self) -> list[dict[str, object]]:
        aspen = [{"convention": "aspen"} | pair.model_dump() for pair in self.aspen]
        return aspen + [
            {"convention": "dechema"} | pair.model_dump() | {"unit": table.unit, "temperature_k": table.temperature_k}
            for table in self.dechema
            for pair in table.pairs
        ]


def parameters(system: System) -> LleParametersResult:
    model, temperature_k = system.model, system.at.temperature_k
    if not isinstance(model, NrtlModel | UniquacModel):
        message = "Only nrtl, uniquac and unifac can be written in Aspen's and DECHEMA's conventions."
        raise InvalidInput(message, "model.type")
    written = pair_parameters(model, system.components, [temperature_k])
    if not model.varies_with_temperature(system.components):
        message = f"A fixed τ is written as b/T, as both conventions have it, and so holds at {temperature_k:g} K only."
        system.notices.append(Notice(code="holds_at_one_temperature", message=message))
    notices = [*system.notices, *portability_notices(model)]
    return LleParametersResult(**dict(written), identities=system.components.identities, warnings=notices)


def pair_parameters(model: ActivityModel, components: Components, temperatures: Sequence[float]) -> PairParameters:
    """A fixed τ that is wanted at one temperature becomes b/T, which is how such values are published."""
    if not isinstance(model, NrtlModel | UniquacModel):
        return PairParameters()
    table = model.whole_table(components)
    names = components.names
    if table.is_constant and len(temperatures) == 1:
        table = table.as_b_over_t(temperatures[0])
    return PairParameters(
        aspen=write_aspen(table, model.notation, names),
        dechema=[write_dechema(table, model.notation, names, temperature) for temperature in temperatures],
    )


def portability_notices(model: ActivityModel) -> list[Notice]:
    if not (isinstance(model, UniquacModel) and _has_own_q_prime(model)):
        return []
    message = (
        "This UNIQUAC has a q′ that differs from q, which the standard model lacks. "
        "Its Aspen and DECHEMA values hold only where the same q′ is entered too."
    )
    return [Notice(code="needs_q_prime", message=message)]


def _has_own_q_prime(model: UniquacModel) -> bool:
    _, q, q_prime = model.sizes(len(model.groups or model.q or []))
    return bool((q != q_prime).any())
