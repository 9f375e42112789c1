"""What NRTL and UNIQUAC share: a τ for each ordered pair, given in one of four forms."""

from typing import ClassVar, Self

import numpy as np

from models.arrays import Floats
from models.lle.mixture import Mixtures
from service.errors import InvalidInput
from service.lle.activity_models import conventions
from service.lle.activity_models.base import ActivityModel, Matrix, Surroundings
from service.lle.activity_models.conventions import AspenPairs, Dechema, Energies, Notation
from service.lle.activity_models.pair_table import CONSTANT, PairTable
from service.lle.components import Components

FORMS = ("tau", "energies", "aspen", "dechema")


class PairModel(ActivityModel):
    notation: ClassVar[Notation]
    # Most published exponents lie here, so most of a search's starts do.
    usual_exponents: ClassVar[tuple[float, float]]

    tau: Matrix | None = None
    """τ_ij in row i and column j. The diagonal is 0 for NRTL, and 1 for UNIQUAC."""
    energies: Energies | None = None
    """In place of `tau`. NRTL has τ = Δ/RT, and UNIQUAC τ = exp(-Δ/RT)."""
    aspen: AspenPairs | None = None
    """In place of `tau`: each pair as Aspen Plus lists it."""
    dechema: Dechema | None = None
    """In place of `tau`: each pair as DECHEMA prints it."""

    def set_pairs(self, mixtures: Mixtures, exponents: Floats, alphas: Floats) -> None:
        """Replace the pair parameters of mixtures that this model has built."""
        raise NotImplementedError

    def exponents_of_tau(self, n: int) -> Floats:
        raise NotImplementedError

    @property
    def form(self) -> str | None:
        given = [name for name in FORMS if getattr(self, name)]
        if len(given) > 1:
            raise InvalidInput(f"Give {given[0]} or {given[1]}, not both.", f"model.{given[1]}")
        return given[0] if given else None

    def table(self, components: Components) -> PairTable:
        """What was given, which for a fit may be nothing."""
        table = self._blank_table(len(components))
        form = self.form
        if form == "tau":
            table.coefficients[CONSTANT] = self.exponents_of_tau(len(components))
            table.is_given[:] = True
        elif self.energies:
            conventions.read_energies(self.energies, self.notation, table)
        elif self.aspen:
            conventions.read_aspen(self.aspen, self.notation, components, table)
        elif self.dechema:
            conventions.read_dechema(self.dechema, self.notation, components, table)
        if self.notation.has_alpha and np.isnan(table.alpha_at_0_c).any():
            pair = components.pair_label(*np.argwhere(np.isnan(table.alpha_at_0_c))[0])
            raise InvalidInput(f"NRTL needs alpha, and has none for {pair}. A usual value is 0.2.", "model.alpha")
        return table

    def whole_table(self, components: Components) -> PairTable:
        if self.form is None:
            raise InvalidInput("The model needs tau, or else energies, aspen or dechema.", "model.tau")
        table = self.table(components)
        if not table.is_given.all():
            pair = components.pair_label(*np.argwhere(~table.is_given)[0])
            message = f"The pair {pair} is missing. If it is to be ideal, list it with zeros."
            raise InvalidInput(message, f"model.{self.form}")
        return table

    def with_table(self, table: PairTable, components: Components) -> Self:
        """With these parameters: in Aspen's form if this model is, and otherwise as energies."""
        changes: dict[str, object] = dict.fromkeys(FORMS)
        if self.aspen:
            changes["aspen"] = conventions.write_aspen(table, self.notation, components.names)
        else:
            changes["energies"] = conventions.write_energies(table, self.notation)
        return self.model_copy(update=changes | self._alpha_fields(table))

    def for_any_notation(self, n: int) -> Self:
        """With every default written out that depends on the form in which τ is given."""
        return self

    def varies_with_temperature(self, components: Components) -> bool:
        return not self.table(components).is_constant

    def _blank_table(self, n: int) -> PairTable:
        return PairTable.blank(n)

    def _alpha_fields(self, table: PairTable) -> dict[str, object]:
        return {}

    def _exponents_and_alphas(self, at: Surroundings) -> tuple[Floats, Floats]:
        table = self.whole_table(at.components)
        return table.exponents(at.temperature_k), table.alphas(at.temperature_k)
