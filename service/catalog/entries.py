"""The stored chemicals: an entry is sent, a record is returned."""

from typing import Annotated

from pydantic import ConfigDict, Field

from service.catalog.properties import (
    CosolventProperties,
    OilProperties,
    PartitionCoefficient,
    SurfactantProperties,
)
from service.schema import Celsius, Name, Schema, Smiles, Text, between
from service.store.documents import Collection, Named, Revised, Stored
from service.store.tables import CosolventRow, OilRow, SurfactantRow

OPEN = ConfigDict(extra="ignore")


class ChemicalEntry(Named):
    aliases: Annotated[list[Name], Field(max_length=20)] = []
    smiles: Smiles | None = None
    """Its structure, if it is one compound. The liquid-liquid routes look up its properties by this."""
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
    temperature_c: Celsius | None = None
    """Where K^O holds. Without it, K^O is taken to hold at each formulation's own temperature."""
    surfactants: Annotated[list[Name], Field(max_length=20)] = []
    source: Text | None = None


class CosolventEntry(CosolventProperties, ChemicalEntry):
    partition_coefficients: Annotated[list[PartitionCoefficients], Field(max_length=200)] = []
    """A formulation takes `k_surfactant` only from one for the same surfactants, or for none.

    Its `k_oil` is the one for its oil; else that for no oil; else the Dwarakanath-Pope estimate from both EACNs; else,
    if it has no oil, the one for its surfactants.
    """


class OilEntry(OilProperties, ChemicalEntry):
    api_gravity: Annotated[float, between(-10, 120)] | None = None
    temperature_c: Celsius | None = None
    """The temperature at which the oil was characterised. It is for reference, and enters no calculation."""


class SurfactantUpdate(Revised, SurfactantEntry):
    pass


class CosolventUpdate(Revised, CosolventEntry):
    pass


class OilUpdate(Revised, OilEntry):
    pass


class SurfactantRecord(Stored, SurfactantEntry):
    model_config = OPEN


class CosolventRecord(Stored, CosolventEntry):
    model_config = OPEN


class OilRecord(Stored, OilEntry):
    model_config = OPEN


SURFACTANTS = Collection("surfactant", SurfactantRow, SurfactantRecord)
COSOLVENTS = Collection("co-solvent", CosolventRow, CosolventRecord)
OILS = Collection("oil", OilRow, OilRecord)
