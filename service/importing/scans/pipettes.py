"""How much aqueous solution a scan's pipettes held, and whether their levels give the ratios that the sheet has."""

from collections.abc import Iterator
from itertools import combinations
from statistics import median
from typing import Any, NamedTuple

from service.errors import InvalidInput
from service.importing.options import PreviewOptions
from service.importing.text.recipe import DOSE, ROLE
from service.importing.vocabularies import INTERFACES, RATIOS, SOLUBILIZED, STARTING_LEVELS
from service.schema import as_typed
from service.sheets.reading_log import ReadingLog, question
from service.sheets.records import Record
from service.wording.terms import listed

# Labs take a surfactant's density as 1, round their ratios, and may use the nominal volume for every tube.
AGREES_WITHIN = 0.12
# A pipette is read to about half of this.
LEAST_DIFFERENCE_ML = 0.025
OIL_FRACTION_WITHIN = 0.05
MOST_DOSES_TRIED = 6
_LEVELS = ("aqueous_level_ml", "oil_level_ml", *INTERFACES)
_WHICH = {"levels": "The levels are right", "ratios": "The sheet's ratios are right"}


class _Shift(NamedTuple):
    """How far an interface is from the aqueous level, beside what the sheet makes of that."""

    record: Record
    ml: float
    ratio: float | None
    solubilized_ml: float | None
    is_water: bool

    def agrees_with(self, ml: float, surfactant_ml: float) -> bool:
        """Some labs take the surfactant's own volume off the water's, and some do not."""
        tried = (ml, ml + surfactant_ml) if self.is_water else (ml,)
        return any(abs(each - self.ml) <= max(LEAST_DIFFERENCE_ML, AGREES_WITHIN * self.ml) for each in tried)


def settle_pipettes(
    records: list[Record], conditions: dict[str, Any], options: PreviewOptions, log: ReadingLog
) -> None:
    """The records are one scan's. Each pipette gets its `aqueous_volume_ml`, if that can be known."""
    started = [each for each in records if "aqueous_level_ml" in each.values and "oil_level_ml" in each.values]
    pipettes = [each for each in started if each.values.keys() & INTERFACES]
    if options.trust == "ratios":
        for record in pipettes:
            if record.values.keys() & RATIOS:
                for name in record.values.keys() & {*INTERFACES, *STARTING_LEVELS}:
                    del record.values[name]
        pipettes = [record for record in pipettes if "oil_level_ml" in record.values]
    if not pipettes:
        return
    are_heights = _are_heights(pipettes, log)
    is_known = are_heights or _fill_volumes(pipettes, conditions, options, log)
    shifts = [shift for record in pipettes for shift in _shifts(record)]
    if options.trust == "levels":
        shifts = []
        for record in pipettes:
            for name in record.values.keys() & RATIOS:
                del record.values[name]
    per_ratio = [shift.ml / shift.ratio for shift in shifts if shift.ratio and shift.ratio > 0.0 and shift.ml > 0.0]
    surfactant_ml = median(per_ratio) if per_ratio else 0.0
    if not _levels_agree(
        [each._replace(solubilized_ml=None) for each in shifts] if are_heights else shifts, surfactant_ml, log
    ):
        return
    doses = _possible_doses(conditions)
    if not is_known and surfactant_ml and len(doses) == 1 and "oil_fraction" not in conditions:
        volume = as_typed(100.0 * surfactant_ml / doses[0], digits=3)
        for record in pipettes:
            record.values["aqueous_volume_ml"] = volume
        message = f"By the sheet's own ratios and doses, the pipettes held {volume:g} mL of aqueous solution."
        log.warn_in_a_run("condition_assumed", "aqueous volume", pipettes[0].place, message)
    elif (usual := _usual_volume(pipettes, conditions)) is None:
        finding = (
            "The pipettes' numbers grow downward, so they do not show how much aqueous solution there was. "
            "Every ratio is in inverse proportion to that."
        )
        how = "Set aqueous_volume_ml or scale_end_ml. Otherwise a fit takes it from its formulation's oil fraction."
        log.ask(question("aqueous_volume_assumed", finding, "aqueous_volume_ml", how=how))
    elif surfactant_ml and doses:
        _check_doses(pipettes[0], usual, doses, surfactant_ml, log)


def _are_heights(pipettes: list[Record], log: ReadingLog) -> bool:
    """In a straight tube a height stands for a volume, and the ratios do not depend on its bore."""
    units = {record.units[name] for record in pipettes for name in _LEVELS if name in record.units}
    if "cm" not in units:
        return False
    if len(units) > 1 or not all(map(_rises, pipettes)):
        message = (
            "Levels in cm or mm must all be heights above the bottom of the tube. These are mixed with mL, or fall."
        )
        raise InvalidInput(f"{message} Give them all in mL, or all as such heights.")
    for record in pipettes:
        record.values.pop("aqueous_volume_ml", None)
    log.warn(
        "condition_assumed", "The levels are heights, so the tubes were taken to be straight, with 1 mL in each cm."
    )
    return True


def _rises(record: Record) -> bool:
    return bool(record.values["oil_level_ml"] > record.values["aqueous_level_ml"])


def _oil_ml(record: Record) -> float:
    return float(abs(record.values["oil_level_ml"] - record.values["aqueous_level_ml"]))


def _fill_volumes(pipettes: list[Record], conditions: dict[str, Any], options: PreviewOptions, log: ReadingLog) -> bool:
    """Returns whether every pipette's is known."""
    size = _scale_end(pipettes, conditions)
    for record in pipettes:
        level = record.values["aqueous_level_ml"]
        by_option = None if options.scale_end_ml is None else abs(options.scale_end_ml - level)
        by_size = as_typed(size - level, digits=10) if size else None
        stated = record.values.get("aqueous_volume_ml") or options.aqueous_volume_ml or by_option
        stated = stated or conditions.get("aqueous_volume_ml")
        if stated or by_size:
            record.values["aqueous_volume_ml"] = stated or by_size
        if by_size and not stated:
            message = f"The pipettes' scale was taken to read {size:g} mL, their size, at the sealed tip."
            log.warn("condition_assumed", message, "assumption")
    return all(map(_volume_of, pipettes))


def _scale_end(pipettes: list[Record], conditions: dict[str, Any]) -> float | None:
    """A falling scale reads the pipette's size at its sealed tip, unless that belies the levels or the share of oil."""
    size: float | None = conditions.get("tube_size_ml")
    levels = [record.values.get(name, 0.0) for record in pipettes for name in _LEVELS]
    if size is None or any(map(_rises, pipettes)) or max(levels) >= size:
        return None
    fraction = median(_oil_ml(each) / (size - each.values["oil_level_ml"]) for each in pipettes)
    return size if abs(conditions.get("oil_fraction", fraction) - fraction) <= OIL_FRACTION_WITHIN else None


def _volume_of(record: Record) -> float | None:
    level = record.values["aqueous_level_ml"]
    volume: float | None = record.values.get("aqueous_volume_ml") or (level if _rises(record) and level > 0.0 else None)
    return volume


def _usual_volume(pipettes: list[Record], conditions: dict[str, Any]) -> float | None:
    fraction = conditions.get("oil_fraction")
    by_oil = (1.0 - fraction) / fraction if fraction and fraction < 1.0 else 0.0
    volumes = [_volume_of(record) or by_oil * _oil_ml(record) for record in pipettes]
    return median(volumes) if all(volumes) else None


def _shifts(record: Record) -> Iterator[_Shift]:
    """Where all the oil is taken up, its ratio is only a bound."""
    values = record.values
    upward = 1.0 if _rises(record) else -1.0
    for level, ratio, solubilized, sign in zip(INTERFACES, RATIOS, SOLUBILIZED, (upward, -upward), strict=True):
        if level in values and values[level] != values["oil_level_ml"]:
            ml = sign * (values[level] - values["aqueous_level_ml"])
            yield _Shift(record, ml, values.get(ratio), values.get(solubilized), is_water=ratio == "water_ratio")


def _levels_agree(shifts: list[_Shift], surfactant_ml: float, log: ReadingLog) -> bool:
    """With the sheet's solubilized volumes, and with its ratios for some one volume of surfactant."""
    stated = [(each, each.solubilized_ml) for each in shifts if each.solubilized_ml is not None]
    stated += [(each, each.ratio * surfactant_ml) for each in shifts if each.ratio is not None]
    wrong = [(shift, ml) for shift, ml in stated if not shift.agrees_with(ml, surfactant_ml)]
    if not wrong:
        return True
    first, ml = wrong[0]
    places = list(dict.fromkeys(shift.record.place for shift, _ in wrong))
    finding = (
        f"{listed(places)}: the levels do not give what the sheet has worked out from them. In the first, they show "
        f"{first.ml:.2f} mL of {'water' if first.is_water else 'oil'} taken up, where it has {ml:.2f}."
    )
    how = "The levels were used. Correct the sheet, or set trust."
    choices = _WHICH if any(shift.ratio is not None for shift in shifts) else {"levels": _WHICH["levels"]}
    log.ask(question("sheet_disagrees", finding, "trust", choices, first.record.cells.values(), how))
    return False


def _possible_doses(conditions: dict[str, Any]) -> list[float]:
    """Of all the surfactants together. A chemical whose role is not stated may or may not be one."""
    doses = {name.removeprefix(DOSE): dose for name, dose in conditions.items() if name.startswith(DOSE) and dose}
    known = sum(dose for name, dose in doses.items() if conditions.get(ROLE + name) == "surfactant")
    unclear = [dose for name, dose in doses.items() if ROLE + name not in conditions]
    if len(unclear) > MOST_DOSES_TRIED or not (known or len(unclear) > 1):
        return []
    totals = {known + sum(some) for count in range(len(unclear) + 1) for some in combinations(unclear, count)}
    return sorted(totals - {0.0})


def _check_doses(first: Record, volume: float, doses: list[float], surfactant_ml: float, log: ReadingLog) -> None:
    factor, dose = min(
        ((100.0 * surfactant_ml / (volume * each), each) for each in doses), key=lambda pair: abs(pair[0] - 1.0)
    )
    if abs(factor - 1.0) > AGREES_WITHIN:
        finding = (
            f"{first.place} and its scan: with {dose:g} wt% of surfactant in {volume:.3g} mL of aqueous solution, the "
            f"levels give ratios {factor:.2g} times the sheet's own. Those need {100.0 * surfactant_ml / dose:.3g} mL."
            " The levels were used."
        )
        how = "Check the doses, or set aqueous_volume_ml or trust."
        log.ask(question("sheet_disagrees", finding, "trust", _WHICH, first.cells.values(), how))
