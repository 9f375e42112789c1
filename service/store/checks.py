"""What an entry must satisfy, beyond its schema, before it is stored."""

from service.catalog.entries import FormulationEntry
from service.context import Context
from service.datasets.schemas import DatasetEntry
from service.errors import InvalidInput, check_limit
from service.microemulsion.completion import complete
from service.microemulsion.plausibility import check_formulation
from service.store.documents import Named, name_key


def check_entry(entry: Named, context: Context) -> None:
    """A saved formulation must name real chemicals. Its model may still lack what a fit is to find."""
    if not name_key(entry.name):
        raise InvalidInput("A name needs more than spaces, hyphens and underscores.", "name", entry.name)
    if isinstance(entry, FormulationEntry):
        check_formulation(entry.formulation)
        complete(entry.formulation, context.catalog(), [], fitted=True)
    elif isinstance(entry, DatasetEntry):
        count = len(entry.data.observations)
        check_limit(count, context.settings.max_observations, "observations", "data.observations")
