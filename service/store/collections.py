"""The store's five collections."""

from service.catalog.entries import CosolventRecord, FormulationRecord, OilRecord, SurfactantRecord
from service.datasets.schemas import DatasetRecord
from service.store import tables
from service.store.documents import Collection

SURFACTANTS = Collection("surfactant", tables.SurfactantRow, SurfactantRecord)
COSOLVENTS = Collection("co-solvent", tables.CosolventRow, CosolventRecord)
OILS = Collection("oil", tables.OilRow, OilRecord)
FORMULATIONS = Collection("formulation", tables.FormulationRow, FormulationRecord)
DATASETS = Collection("dataset", tables.DatasetRow, DatasetRecord)
