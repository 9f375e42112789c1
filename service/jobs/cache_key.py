"""The key under which a fit is cached: what it computes, and not what anything is called."""

import hashlib
import json
from typing import Any

from service.fitting.requests import MODEL_VERSION, FitRequest, fitted_kind

_NAMES_OF_FITS: dict[str, Any] = {"name": True, "candidates": {"__all__": {"fit": {"name"}}}}


def cache_key(completed: FitRequest) -> str:
    is_named = fitted_kind(completed).goes_by_names
    described = completed.model_dump(mode="json", exclude=_NAMES_OF_FITS, exclude_none=is_named)
    canonical = json.dumps([MODEL_VERSION, described if is_named else _anonymous(described)], sort_keys=True)
    return hashlib.sha256(canonical.encode()).hexdigest()


def _anonymous(value: Any) -> Any:
    if isinstance(value, list):
        return [_anonymous(item) for item in value]
    if not isinstance(value, dict):
        # So that 1 and 1.0 have one key, and 0.0 and -0.0.
        return float(value) + 0.0 if type(value) in (int, float) else value
    if isinstance(model := value.get("model"), dict) and model.get("optimum_wt_pct"):
        # The reference doses go by name, so here the names are part of what is computed.
        return value
    # A parameter's name says what is fitted, so it stays. Null fields are dropped so that adding one keeps old keys.
    return {
        key: item if key == "parameters" else _anonymous(item)
        for key, item in value.items()
        if key != "name" and item is not None
    }
