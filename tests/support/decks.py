"""Calls and a plain parser that the tests of decks share."""

from typing import NamedTuple

import numpy as np

from models.brine.salinity import SalinityScale
from service.microemulsion.flash import FlashRequest, flash
from service.simulators.utchem import reading
from tests.support.calls import PHASES

EXPORT = "microemulsion/export"
VISCOSITY = {"water_mpa_s": 0.8, "oil_mpa_s": 5, "alphas": [2, 2.5, 0.4, 0.9, 0.7]}


def scan_volumes(api, recipe, salinities, **state):
    sweep = {"values": list(salinities)}
    points = api.post("microemulsion/scan", formulation=recipe, sweep=sweep, **state)["points"]
    return np.array([[point[name] for name in PHASES] for point in points])


def send_utchem(api, deck):
    return api.client.post("/v1/microemulsion/utchem", content=deck)


def read_utchem(api, deck):
    reply = send_utchem(api, deck)
    assert reply.is_success, reply.text
    return reply.json()


def utchem_fields(text):
    """An export's values as they are written, by position and apart from the service's reader. A drive is left out."""
    lines = text.partition("CC The drive")[0].splitlines()
    return {
        name: value
        for names, data in zip(lines[2::4], lines[3::4], strict=True)
        for name, value in zip(names.split()[1:], data.split(), strict=True)
    }


class DeckSlug(NamedTuple):
    """Salinities in the unit that was asked for, and the slug's calcium over its anions, in equivalents."""

    optimum_salinity: float
    salinity: float
    calcium_per_anion: float


def deck_slug(text, context, salinity_unit="ppm"):
    """S* and the injected slug, from a UTCHEM export's text alone: it is read back and flashed in its own slug."""
    deck, fields = reading.read_utchem(text.encode()), utchem_fields(text)
    flashed = flash(FlashRequest(formulation=deck.formulation, salinity=deck.salinity, exchange=deck.exchange), context)
    anions, calcium, scale = float(fields["C(M,5,1)"]), float(fields["C(M,6,1)"]), SalinityScale(salinity_unit)
    optimum, salinity = (scale.from_grams(5.844 * each) for each in (flashed.optimum_salinity, anions))
    return DeckSlug(optimum, salinity, calcium / anions)
