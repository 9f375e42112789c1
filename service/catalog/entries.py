"""Schemas of the stored chemicals and formulations: an entry is sent, a record is returned."""

from typing import Annotated

from pydantic import ConfigDict, Field

from service.catalog.properties import (
    CosolventProperties,
    OilProperties,
    PartitionCoefficient,
    SurfactantProperties,
)
from service.microemulsion.formulation import Formulation
from service.schema import Celsius, Name, Schema, Text, between
from service.store.documents import Named, Revised, Stored

OPEN = ConfigDict(extra="ignore")


class ChemicalEntry(Named):
    aliases: Annotated[list[Name], Field(max_length=20)] = []
    notes: Text | None = None
    sources: Annotated[dict[Name, Text], Field(max_length=40)] = {}
    """Where each value came from, by property name."""


class SurfactantEntry(SurfactantProperties, ChemicalEntry):
    pass


class PartitionCoefficients(Schema):
    """K^O holds for an oil, and K^S for a set of surfactants. Leave either out if it holds for all."""

    k_oil: PartitionCoefficient | None = None
    k_surfactant: PartitionCoefficient | None = None
    oil: Name | None = None
    surfactants: Annotated[list[Name], Field(max_length=20)] = []
    source: Text | None = None


class CosolventEntry(CosolventProperties, ChemicalEntry):
    partition_coefficients: Annotated[list[PartitionCoefficients], Field(max_length=200)] = []


class OilEntry(OilProperties, ChemicalEntry):
    api_gravity: Annotated[float, between(-10, 120)] | None = None
    temperature_c: Celsius | None = None
    """The temperature at which the oil was characterised. It is for reference, and enters no calculation."""


class FormulationEntry(Named):
    formulation: Formulation
    notes: Text | None = None


class SurfactantUpdate(Revised, SurfactantEntry):
    pass


class CosolventUpdate(Revised, CosolventEntry):
    pass


class OilUpdate(Revised, OilEntry):
    pass


class FormulationUpdate(Revised, FormulationEntry):
    pass


class SurfactantRecord(Stored, SurfactantEntry):
    model_config = OPEN


class CosolventRecord(Stored, CosolventEntry):
    model_config = OPEN


class OilRecord(Stored, OilEntry):
    model_config = OPEN


class FormulationRecord(Stored, FormulationEntry):
    model_config = OPEN
