"""Many states of a formulation, as columns."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from models.arrays import Floats, Integers
from models.microemulsion.state import ATMOSPHERE_MPA
from service.formulations.brine import background_anions, calcium_per_anion, with_constants
from service.formulations.crude import soap_per_oil
from service.formulations.schema import Formulation, Oil
from service.scans.state import CompletedState


class States(NamedTuple):
    """A column for each state. NaN marks what is not known.

    `crude` is an index among the oils whose EACN is fitted, or -1. `eacn` is that with gas, less the part of such an
    oil, whose share is `dead_share`. `gas_eacn` is the gas's part of it. `soap_per_oil` is at full conversion. States
    that are flashed together share one `micelle_constant`.
    """

    wt_pct: Floats
    oil_fraction: Floats
    temperature_c: Floats
    pressure_mpa: Floats
    eacn: Floats
    crude: Integers
    dead_share: Floats
    gas_eacn: Floats
    gas_oil_ratio: Floats
    soap_per_oil: Floats
    calcium_per_anion: Floats
    background_anions: Floats
    micelle_constant: Floats
    alkali: NDArray[np.str_]
    background_salinity: Floats

    @classmethod
    def of(cls, states: Sequence[CompletedState], formulation: Formulation, crudes: Sequence[str]) -> Self:
        soap = None if formulation.soap is None else formulation.soap.model_copy(update={"conversion": 1.0})
        oils = [state.oil or Oil() for state in states]
        crude = [crudes.index(oil.name) if oil.name in crudes else -1 for oil in oils]
        dead = [0.0 if oil.name in crudes else _or_nan(oil.eacn) for oil in oils]
        exchanges = [with_constants(formulation.exchange, state.exchange) for state in states]
        return cls(
            wt_pct=np.array([list(state.wt_pct.values()) for state in states], dtype=float).T.copy(),
            oil_fraction=np.array([state.oil_fraction for state in states], dtype=float),
            temperature_c=np.array([state.temperature_c for state in states], dtype=float),
            pressure_mpa=np.array(
                [ATMOSPHERE_MPA if each.pressure_mpa is None else each.pressure_mpa for each in states]
            ),
            eacn=np.array([oil.with_gas(eacn) for oil, eacn in zip(oils, dead, strict=True)]),
            crude=np.array(crude),
            dead_share=np.array([1.0 - oil.gas_share for oil in oils]),
            gas_eacn=np.array([oil.with_gas(0.0) for oil in oils]),
            gas_oil_ratio=np.array([oil.gas_oil_ratio_sm3_per_sm3 or 0.0 for oil in oils]),
            soap_per_oil=np.array([0.0 if soap is None else soap_per_oil(soap, oil) for oil in oils]),
            calcium_per_anion=np.array([calcium_per_anion(state) for state in states]),
            background_anions=np.array([background_anions(state, formulation.salinity_scale) for state in states]),
            micelle_constant=np.array(
                [np.nan if each is None else _or_nan(each.micelle_constant_ml_per_meq) for each in exchanges]
            ),
            alkali=np.array([state.alkali.salt if state.alkali else "" for state in states]),
            background_salinity=np.array(
                [np.nan if each.alkali is None else each.alkali.background_salinity for each in states]
            ),
        )

    @property
    def size(self) -> int:
        return self.oil_fraction.size

    def repeated(self, count: int) -> "States":
        """Each state that many times in a row."""
        return self.take(np.repeat(np.arange(self.size), count))

    def take(self, index: Integers) -> "States":
        return States._make(np.ascontiguousarray(column[..., index]) for column in self)


def _or_nan(value: float | None) -> float:
    return np.nan if value is None else value
