"""What a use case needs from its surroundings: the limits, the store and the current catalog."""

from service.catalog.catalog import Catalog
from service.settings import Settings
from service.store.database import Database


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database_url.get_secret_value())
        self._catalog = Catalog(self.database, "")

    def catalog(self) -> Catalog:
        """Any process may have edited the store, so its revision is checked each time."""
        revision = self.database.revision()
        catalog = self._catalog
        if revision != catalog.revision:
            self._catalog = catalog = Catalog(self.database, revision)
        return catalog
