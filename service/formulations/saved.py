"""Formulations that are saved in the store, and named in a request by `formulation_id`."""

import re
from collections.abc import Sequence
from typing import Self

from pydantic import ConfigDict, model_validator
from sqlalchemy.orm import Session

from service.catalog.catalog import Catalog
from service.context import Context
from service.errors import InvalidInput
from service.formulations.checks.plausibility import check_formulation
from service.formulations.completion import complete
from service.formulations.schema import Formulation
from service.schema import Name, Text
from service.store.database import Database
from service.store.documents import Collection, Named, Revised, Stored
from service.store.tables import FitJobRow, FormulationRow

# The workbench of release 0.2 kept a slug's campaign in this sentence.
_FIT_IN_NOTES = re.compile(r"From the campaign fit ([0-9a-f-]{36})\.")


class FormulationEntry(Named):
    formulation: Formulation
    notes: Text | None = None
    fit_id: Name | None = None
    """The fit that it came from, which `winsor prune` then keeps. It stays here if that fit is deleted."""


class FormulationUpdate(Revised, FormulationEntry):
    pass


class FormulationRecord(Stored, FormulationEntry):
    model_config = ConfigDict(extra="ignore")

    @model_validator(mode="after")
    def _with_the_fit_in_its_notes(self) -> Self:
        if self.fit_id is None and (found := _FIT_IN_NOTES.search(self.notes or "")):
            self.fit_id = found[1]
        return self


def _check_chemicals_remain(database: Database, _: Session, written: Sequence[FormulationEntry]) -> None:
    """Under the writers' lock, since a chemical may have been deleted since the request was first checked."""
    for entry in written:
        complete(entry.formulation, Catalog(database, "locked"), [], "fit")


def _check_fit_exists(session: Session, replaced: FormulationRecord | None, entry: FormulationEntry) -> None:
    """A formulation whose fit has since been deleted can still be edited."""
    is_new = entry.fit_id is not None and (replaced is None or entry.fit_id != replaced.fit_id)
    if is_new and session.get(FitJobRow, entry.fit_id) is None:
        raise InvalidInput("No fit has this id. Give a fit's id, or leave it out.", "fit_id", entry.fit_id)


FORMULATIONS = Collection(
    "formulation", FormulationRow, FormulationRecord, _check_chemicals_remain, check_links=_check_fit_exists
)


def check_saved_formulation(entry: FormulationEntry, context: Context) -> None:
    """It must name real chemicals. Its model may still lack what a fit is to find."""
    check_formulation(entry.formulation)
    complete(entry.formulation, context.catalog(), [], "fit")
