"""How a state's alkali compares with the scans'. The model counts any alkali as its mass of salt."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from models.arrays import Floats
from service.errors import InvalidInput
from service.fitting.campaign.states import States
from service.microemulsion.rack.shelf import salt_named
from service.store.documents import name_key


class Compared(NamedTuple):
    variable: str
    scanned: Floats
    asked: Floats


def alkali_variables(scans: States, states: States) -> Iterator[Compared]:
    """Over the scans and the states that have an alkali."""
    scanned, asked = scans.alkali != "", states.alkali != ""
    if not (scanned.any() and asked.any()):
        return
    yield Compared("background_salinity", scans.background_salinity[scanned], states.background_salinity[asked])
    known = set(map(salt_identity, np.unique(scans.alkali[scanned]).tolist()))
    for salt in np.unique(states.alkali[asked]).tolist():
        if salt_identity(salt) not in known:
            yield Compared(f"the share of {salt} in the alkali", np.zeros(1), np.ones(1))


def salt_identity(salt: str) -> str:
    """Its formula, if Winsor knows the salt by this name."""
    try:
        return salt_named(salt, "alkali.salt")[0]
    except InvalidInput:
        return name_key(salt)
