from functools import cache

import pytest

from tests.support.states import campaign_in


@pytest.fixture(scope="session")
def campaigns(context):
    return cache(lambda kind: campaign_in(context, kind))
