"""Read a batch's input columns into the solver's cells."""

from collections.abc import Collection, Mapping
from typing import Any, Protocol

import numpy as np

from models.arrays import Floats, Integers
from models.errors import Fault, ImpossibleCell
from models.microemulsion.state import Conditions, State
from service.brine.exchange import WithExchangeConstants
from service.brine.limits import check_salinity, highest_salinity
from service.columns import common_length
from service.errors import InvalidInput, suggestions
from service.files.arrow import RangeColumn
from service.formulations.brine import calcium_per_anion, own_hardness
from service.formulations.checks.jumps import check_film_vanishes
from service.formulations.checks.plausibility import TRACE_WT_PCT, check_hand_range, check_trace
from service.formulations.checks.unknown_soap import unknown_soap_notices
from service.formulations.checks.unused_fields import no_effect
from service.formulations.prepared import Prepared
from service.microemulsion.batch.medium_schemas import DRIVE_RANGES, MEDIUM_COLUMNS, MOST_ADSORBED
from service.microemulsion.inputs.brine import CALCIUM_IGNORED, density_notices, exchange_in_use, feels_calcium
from service.schema import CONDITION_RANGES
from service.store.documents import name_key
from service.wording.notices import Notice, distinct
from solvers.microemulsion.derivatives import Input
from solvers.microemulsion.flow.medium import Medium
from solvers.microemulsion.kernels.partition import OVERFILL_TOLERANCE
from solvers.microemulsion.system import Cells, Hardness, System

HARDNESS_COLUMNS = ("calcium_meq_per_ml", "clay_capacity_meq_per_ml", "adsorbed_surfactant_meq_per_ml")
RANGES = {"oil": (0.0, 1.0), "surfactant": (0.0, 1.0), MOST_ADSORBED: (0.0, 1.0), **CONDITION_RANGES, **DRIVE_RANGES}
RANGES |= dict.fromkeys(HARDNESS_COLUMNS, (0.0, 20.0))
FLOAT32_ROUNDING = float(np.finfo(np.float32).eps)
CALCIUM_ROUNDING = 1e-15
# In °C, MPa or EACN.
SMALL_MOVE = 0.01
ROUNDED_TO_FULL = Notice(
    code="rounded_to_full",
    message="Some cells were full to within the rounding of float32, and were scaled to exactly full.",
)
SOAP_FROM_OIL = Notice(
    code="implied_soap",
    message="Without a soap column, each cell's oil makes its soap afresh. In a flood, transport soap and send it.",
)


class Column(Protocol):
    """A NumPy or an Arrow array."""

    def __len__(self) -> int: ...
    def __getitem__(self, part: slice, /) -> Any: ...


class CellReader:
    """Checks and converts one slice at a time, and remembers each column's extremes for the warnings."""

    def __init__(
        self,
        prepared: Prepared,
        given: Mapping[str, Column],
        exchange: WithExchangeConstants | None,
        derivatives: Collection[str],
        index: Collection[str] = (),
    ) -> None:
        self._prepared, self._system, self._exchange = prepared, prepared.system, exchange
        self._derivatives = derivatives
        self._constants = exchange_in_use(prepared.formulation.exchange, exchange)
        self._cosolvents = [cosolvent.name for cosolvent in self._system.recipe.cosolvents]
        self._ranges = RANGES | {"salinity": (0.0, highest_salinity(self._system.salinity_scale))}
        self._surfactants = _separate_surfactants(self._system, given)
        self._soap = ["soap"] if self._system.soap else []
        self._ranges |= dict.fromkeys([*self._cosolvents, *self._surfactants, *self._soap], (0.0, 1.0))
        if not self._system.recipe.surfactants:
            self._ranges["surfactant"] = (0.0, 0.0)
        self._notices: list[Notice] = []
        self._given = self._by_known_name(given, index)
        self._own_hardness = None if "calcium_meq_per_ml" in self._given else self._hardness_of_own_brine()
        self._column_notices = list(self._notices)
        self.count = common_length({name: len(column) for name, column in self._given.items()}, "cells.")
        self._extremes: dict[str, list[float]] = {name: [] for name in self._given}
        self._extreme_doses: list[Floats] = []
        self._extreme_blends: list[Floats] = []
        self._per_surfactant = self._implied_cosolvents(bool(derivatives))

    @property
    def inputs(self) -> dict[str, Input]:
        """What a derivative can be taken by."""
        inputs = {"oil": Input("oil"), "surfactant": Input("surfactant"), "salinity": Input("salinity")}
        inputs |= {name: Input("surfactants", k) for k, name in enumerate(self._surfactants)}
        inputs |= {name: Input("cosolvents", k) for k, name in enumerate(self._cosolvents)}
        inputs |= {name: Input("soap") for name in self._soap if name in self._given}
        if "calcium_meq_per_ml" in self._given:
            inputs["calcium_meq_per_ml"] = Input("calcium")
        for condition in (Input("temperature_c"), Input("pressure_mpa"), Input("eacn")):
            if condition.field in self._given or getattr(self._system.conditions, condition.field) is not None:
                inputs[condition.field] = condition
        return inputs

    @property
    def names(self) -> Collection[str]:
        return self._given.keys()

    def only(self, part: slice, rows: Integers) -> "CellReader":
        """A fresh reader of these rows of a slice, whose warnings know nothing of the other cells."""
        given = {name: np.asarray(column[part])[rows] for name, column in self._given.items()}
        reader = CellReader(self._prepared, given, self._exchange, self._derivatives)
        reader._notices += self._column_notices
        return reader

    def medium_in(self, medium: Medium, part: slice) -> Medium:
        """The medium, with what the cells' own columns say of it."""
        sent = {name: self._checked(name, self._given[name][part]) for name in MEDIUM_COLUMNS if name in self._given}
        own: dict[str, Any] = {MEDIUM_COLUMNS[name]: values for name, values in sent.items()}
        return medium._replace(**own)

    def read(self, part: slice) -> Cells:
        sent = {name: column[part] for name, column in self._given.items() if name not in MEDIUM_COLUMNS}
        columns = {name: self._checked(name, values) for name, values in sent.items()}
        added = self._surfactants or ["surfactant"]
        volumes = [name for name in ("oil", *added, *self._cosolvents, *self._soap) if name in columns]
        if any(_is_float32(sent[name]) for name in volumes):
            self._undo_float32_rounding([columns[name] for name in volumes])
        oil = columns["oil"]
        soap = columns.get("soap") if self._soap else None
        surfactants = np.array([columns[name] for name in added]) if self._surfactants else None
        surfactant = columns["surfactant"] if surfactants is None else self._total(surfactants, columns)
        cosolvents = np.zeros((len(self._cosolvents), oil.size))
        for row, name in enumerate(self._cosolvents):
            if name in columns:
                cosolvents[row] = columns[name]
        if self._per_surfactant is not None:
            room = np.maximum(1.0 - oil - surfactant - cosolvents.sum(axis=0) - (0.0 if soap is None else soap), 0.0)
            cosolvents += self._per_surfactant * np.minimum(surfactant, room / self._per_surfactant.sum())
        conditions = Conditions(columns.get("temperature_c"), columns.get("pressure_mpa"), columns.get("eacn"))
        hardness = self._hardness(columns)
        cells = Cells(
            oil, surfactant, cosolvents, columns["salinity"], conditions, hardness, surfactants=surfactants, soap=soap
        )
        self._note_doses(cells)
        self._notices += check_film_vanishes(self._system, cells)
        if surfactants is not None:
            self._extreme_blends.append(self._nearest_and_farthest(self._system.blend_in(cells).mole_fractions))
        return cells

    def warnings(self, medium: Medium) -> list[Notice]:
        system, formulation = self._system, self._prepared.formulation
        if not self.count:
            return distinct([*self._prepared.notices, *self._notices])
        seen = {name: np.array([min(values), max(values)]) for name, values in self._extremes.items()}
        conditions = Conditions(seen.get("temperature_c"), seen.get("pressure_mpa"), seen.get("eacn"))
        doses = np.column_stack([np.min(self._extreme_doses, axis=0), np.max(self._extreme_doses, axis=0)])
        blends = self._nearest_and_farthest(np.hstack(self._extreme_blends or [system.recipe.blend.mole_fractions]))
        extremes = State(self._as_differentiated(conditions.or_else(system.conditions)), blends, doses)
        has_calcium = "calcium_meq_per_ml" in self._given or self._own_hardness is not None
        saltiest = float(seen["salinity"][1])
        notices = self._prepared.notices_at(extremes) + self._notices
        notices += check_salinity(saltiest, system.salinity_scale, "cells.salinity")
        notices += check_hand_range(system, saltiest) + unknown_soap_notices(formulation, seen["oil"], None)
        by_volume = has_calcium or bool(medium.adsorption and medium.adsorption.salinity_slope)
        notices += density_notices(formulation, seen["salinity"], by_volume, medium.oil_density is not None)
        if self._soap and "soap" not in self._given:
            notices.append(SOAP_FROM_OIL)
        if self._exchange and not has_calcium:
            notices.append(no_effect(["exchange"], "the cells have no calcium_meq_per_ml"))
        elif self._exchange and self._exchange.clay_constant_ml_per_meq and "clay_capacity_meq_per_ml" not in seen:
            notices.append(no_effect(["exchange.clay_constant_ml_per_meq"], "the cells have no clay"))
        return distinct(notices)

    def _as_differentiated(self, conditions: Conditions) -> Conditions:
        """A derivative rests on the same typical and held values as a small move does, and needs the same warnings."""
        moved = {
            name: np.array([np.min(value), np.max(value) + SMALL_MOVE])
            for name, value in conditions._asdict().items()
            if name in self._derivatives
        }
        return conditions._replace(**moved)

    def _total(self, surfactants: Floats, columns: dict[str, Floats]) -> Floats:
        total: Floats = surfactants.sum(axis=0)
        if "surfactant" in columns and "surfactant" not in self._surfactants:
            differs = ~np.isclose(columns["surfactant"], total, rtol=8 * FLOAT32_ROUNDING, atol=OVERFILL_TOLERANCE)
            if differs.any():
                cause = "surfactant is not the sum of the surfactants' own columns"
                raise ImpossibleCell(
                    int(differs.argmax()), "surfactant", f"{cause}. Leave it out.", Fault(cause, differs)
                )
        return total

    def _nearest_and_farthest(self, mole_fractions: Floats) -> Floats:
        """Of these blends, from the formulation's own."""
        distances = np.abs(mole_fractions - self._system.recipe.blend.mole_fractions).sum(axis=0)
        return mole_fractions[:, [distances.argmin(), distances.argmax()]]

    def _undo_float32_rounding(self, volumes: list[Floats]) -> None:
        """A full cell sums to a little over one, which is refused, or under, which makes a trace of brine."""
        total = np.sum(volumes, axis=0)
        miss = np.abs(total - 1.0)
        rounded = (miss > 0.0) & (miss <= len(volumes) * FLOAT32_ROUNDING)
        if rounded.any():
            for volume in volumes:
                volume[rounded] /= total[rounded]
            self._notices.append(ROUNDED_TO_FULL)

    def _hardness_of_own_brine(self) -> Hardness | None:
        formulation = self._prepared.formulation
        if not feels_calcium(self._system) and calcium_per_anion(formulation):
            self._notices.append(CALCIUM_IGNORED)
        return own_hardness(formulation.model_copy(update={"exchange": self._constants}))

    def _hardness(self, columns: dict[str, Floats]) -> Hardness | None:
        if "calcium_meq_per_ml" not in columns:
            return self._own_hardness
        if not feels_calcium(self._system):
            self._notices.append(CALCIUM_IGNORED)
            return None
        calcium, clay, adsorbed = (columns.get(name, 0.0) for name in HARDNESS_COLUMNS)
        constants = self._constants.constants(has_surfactant=True, has_clay=bool(np.any(clay)), prefix="exchange.")
        # What rounding leaves of no calcium would be too much for a cell with no salt.
        calcium = np.where(np.less(calcium, CALCIUM_ROUNDING), 0.0, calcium)
        return Hardness(constants, calcium, clay, adsorbed)

    def _note_doses(self, cells: Cells) -> None:
        recipe = self._system.recipe
        doses = recipe.doses_of(cells.cosolvents, cells.oil_with_soap)
        self._extreme_doses += [doses.min(axis=1), doses.max(axis=1)]
        # No cell with more volume than this can be under the trace's wt%.
        if (scant := 100.0 * recipe.blend.density * cells.surfactant < TRACE_WT_PCT).any():
            wt_pct = recipe.wt_pct_of(cells.surfactant[scant], recipe.blend.density, cells.oil[scant])
            self._notices += check_trace(self._system, wt_pct)

    def _by_known_name(self, given: Mapping[str, Column], index: Collection[str]) -> dict[str, Column]:
        known = {name_key(name): name for name in self._ranges}
        columns: dict[str, Column] = {}
        for name, column in given.items():
            if (own := known.get(name_key(name))) is None:
                if name_key(name) == "soap":
                    raise InvalidInput("A soap column needs the formulation's soap.", "formulation.soap")
                if name not in index:
                    raise InvalidInput(f"Unknown column {name!r}.{suggestions(name, self._ranges)}", f"cells.{name}")
                self._notices.append(no_effect([f"cells.{name}"], "it is the frame's index, and names no input"))
            elif columns.setdefault(own, column) is not column:
                raise InvalidInput(f"The column {own!r} is given twice.", f"cells.{name}")
            elif isinstance(column, RangeColumn):
                self._notices.append(column.notice)
        hard = ["calcium_meq_per_ml"] if columns.keys() & HARDNESS_COLUMNS else []
        for name in ("oil", *(self._surfactants or ["surfactant"]), "salinity", *hard):
            if name not in columns:
                raise InvalidInput(f"The cells need the column {name!r}.", f"cells.{name}")
        return columns

    def _implied_cosolvents(self, derivatives: bool) -> Floats | None:
        """A co-solvent without a column travels with the surfactant, in the recipe's proportion."""
        _, surfactant, own = self._system.recipe.own_volumes
        implied: Floats = own * np.array([name not in self._given for name in self._cosolvents]).reshape(-1, 1)
        names = [name for name, volume in zip(self._cosolvents, implied[:, 0], strict=True) if volume > 1e-100]
        if not names:
            return None
        if derivatives or surfactant[0] < 1e-100:
            reason = "Derivatives need" if derivatives else "A recipe without surfactant needs"
            raise InvalidInput(f"{reason} a column for each co-solvent.", f"cells.{names[0]}")
        message = (
            f"Without a column, {', '.join(names)} follows the surfactant in the recipe's proportion, "
            "as far as room allows."
        )
        self._notices.append(Notice(code="implied_cosolvent", message=message))
        return implied / float(surfactant[0])

    def _checked(self, name: str, sent: Any) -> Floats:
        """A value that is past a bound by no more than rounding is taken to be on it."""
        values = np.array(sent, dtype=float)
        lowest, highest = self._ranges[name]
        least, most = float(values.min()), float(values.max())
        if not (least >= lowest and most <= highest):
            slack = (FLOAT32_ROUNDING if _is_float32(sent) else OVERFILL_TOLERANCE) * self._size_of(name)
            if (bad := ~((values >= lowest - slack) & (values <= highest + slack))).any():
                index = int(bad.argmax())
                limits = f"from {lowest:g} to {highest:g}"
                reason = f"{name} is {values[index]:.12g}, and must be {limits}."
                raise ImpossibleCell(index, name, reason, Fault(f"{name} is not a number {limits}", bad))
            values.clip(lowest, highest, out=values)
            least, most = float(values.min()), float(values.max())
        self._extremes[name] += [least, most]
        return values

    def _size_of(self, name: str) -> float:
        """Of the numbers whose rounding may show in this column."""
        return 1.0 if name in DRIVE_RANGES else max(self._ranges[name][1], 1.0)


def _is_float32(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.dtype == np.float32


def _separate_surfactants(system: System, given: Collection[str]) -> list[str]:
    """All their names, if any has a column of its own."""
    names = [surfactant.name for surfactant in system.recipe.surfactants]
    return names if (set(map(name_key, names)) - {"surfactant"}) & set(map(name_key, given)) else []
