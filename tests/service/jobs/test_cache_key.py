"""A stored fit is reused only by the models that made it."""

from service.jobs import cache_key as keys
from tests.support.calls import example
from tests.support.synthetic import completed


def test_a_new_version_of_the_models_has_new_keys(context, monkeypatch):
    request = completed(context, **example("fits/co2_tension"))
    before = keys.cache_key(request)
    monkeypatch.setattr(keys, "MODEL_VERSION", keys.MODEL_VERSION + 1)
    assert keys.cache_key(request) != before
