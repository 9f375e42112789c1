import gc

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import providers

from service.context import Context
from service.processes import collect_garbage_seldom
from service.settings import Settings
from service.startup.seed import prepare_store
from service.startup.warm_up import warm_up
from tests.support.calls import Api
from tests.support.server import Server
from tests.support.services import Postgres, Redis

collect_garbage_seldom()
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=150,
    database=None,
    suppress_health_check=list(HealthCheck),
    # Shrinking a failure can take minutes.
    phases=[Phase.explicit, Phase.generate],
)
settings.load_profile("seeded")
# Hypothesis draws on the constants of whatever modules are loaded, so its examples would change with the tests' order.
providers._get_local_constants = providers.Constants

# Each of these takes half a minute or more. Begun last, it would leave the other process idle.
LONGEST_FILES = ("test_jobs.py", "test_campaign_fits.py", "test_contract.py", "test_scan_fits.py", "test_manual.py")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in LONGEST_FILES)


@pytest.fixture(scope="session", autouse=True)
def _kernels():
    warm_up()
    # All that is loaded by now lives for good, and each collection would walk it.
    gc.freeze()


@pytest.fixture(scope="session")
def context(tmp_path_factory):
    """A seeded store, for use cases that are called directly."""
    context = Context(Settings(database_url=f"sqlite:///{tmp_path_factory.mktemp('store') / 'winsor.db'}"))
    prepare_store(context.database)
    return context


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def api(server):
    return Api(server.client)


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as running:
        yield running


@pytest.fixture
def redis(tmp_path):
    with Redis(tmp_path) as running:
        yield running


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'winsor.db'}"
    return request.getfixturevalue("postgres").new_database()
