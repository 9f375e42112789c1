"""Export to UTCHEM: match Hand's parameters and then the tension, both as the written records read back."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from models.arrays import Floats
from models.microemulsion.hand import Hand
from models.microemulsion.tension import HEALY_REED, SIMULATOR_HUH
from service.catalog.catalog import Catalog
from service.errors import InvalidInput
from service.formulations.completion import dead_oil_density
from service.formulations.system import build_system
from service.microemulsion.inputs.sample import Sample
from service.simulators.hand_files import CHECK_POINTS, HandFile, best_hand, even_steps, write_and_measure
from service.simulators.options import critical_micelle_wt_pct, optimum_of, title_of
from service.simulators.schemas import ExportRequest, Written
from service.simulators.tension import matched_tension
from service.simulators.utchem.gradient import (
    MOST_TENSION_FACTOR,
    held_limit_notice,
    loses_gradient,
    lost_gradient_notice,
)
from service.simulators.utchem.reading import read_utchem
from service.simulators.utchem.waters import injections_of
from service.simulators.utchem.writing import TINY, UtchemWriter
from service.wording.notices import Notice
from solvers.microemulsion.hand_match import Match, Mixture, mismatch, tension_mismatch

TYPICAL_OIL_DENSITY = 0.85


class _Matched(NamedTuple):
    """`deck` is what `writer` makes of `hand`, read back."""

    writer: UtchemWriter
    hand: Hand
    deck: Mixture


def export_utchem(request: ExportRequest, sample: Sample, salinities: Floats, catalog: Catalog) -> Written:
    if (count := len(sample.system.recipe.cosolvents)) > 2:
        raise InvalidInput("UTCHEM holds at most two alcohols.", "formulation.cosolvents", count)
    optimum = optimum_of(sample)
    surfactant_density = sample.system.recipe.blend.density.item()
    adsorption = request.adsorption
    writer = UtchemWriter(
        sample=sample,
        title=title_of(request, sample),
        tension=sample.system.tension,
        critical_micelle_wt_pct=critical_micelle_wt_pct(request, sample),
        injections=injections_of(request, sample, optimum),
        isotherm=None if adsorption is None else adsorption.isotherm(surfactant_density, sample.notices),
        oil_density=_oil_density(sample, catalog),
        is_metric=request.unit_system in ("METRIC", "LAB"),
    )
    if sample.system.viscosity and min(sample.system.viscosity.alphas) < TINY:
        message = f"Line 3.4.80 wants all five ALPHAV positive, so each zero is written as {TINY:g}."
        sample.notices.append(Notice(code="zero_replaced", message=message))
    match = request.match or "balanced"
    writer, hand, _ = _matched_with_gradient(writer, salinities, match, request.drive_salinity)
    written = write_and_measure(sample, _file(writer), hand, salinities, match)
    return written._replace(
        losses=written.losses + list(_losses(writer, request.has_brine)), injections=writer.injections
    )


def _matched_with_gradient(writer: UtchemWriter, salinities: Floats, match: Match, drive: float | None) -> _Matched:
    """A `balanced` deck holds its lower limit above a Type I drive, if its tension can bear that."""
    source = Mixture(writer.sample.system, writer.sample.cell)
    free = _matched(writer, salinities, match)
    if drive is None or not loses_gradient(source, free.deck, drive):
        return free
    if match == "balanced":
        held = _matched(writer, salinities, match, type_i_at=drive)
        checked = even_steps(salinities, CHECK_POINTS)
        factor = tension_mismatch(source, held.deck, checked).largest_factor
        if factor <= MOST_TENSION_FACTOR and not loses_gradient(source, held.deck, drive):
            writer.sample.notices.append(held_limit_notice(mismatch(source, free.deck, checked).volume_fraction))
            return held
    lost = lost_gradient_notice(source, free.deck, drive, lambda: _matched(writer, salinities, "volumes").deck)
    writer.sample.notices.append(lost)
    return free


def _matched(writer: UtchemWriter, salinities: Floats, match: Match, type_i_at: float | None = None) -> _Matched:
    sample = writer.sample
    hand = best_hand(sample, _file(writer), salinities, match, type_i_at)
    tension = matched_tension(Mixture(sample.system, sample.cell), _file(writer).read_back(hand), optimum_of(sample))
    writer = replace(writer, tension=tension)
    return _Matched(writer, hand, _file(writer).read_back(hand))


def _file(writer: UtchemWriter) -> HandFile:
    def read(text: str) -> Mixture:
        deck = read_utchem(text.encode())
        hardness = writer.sample.cell.hardness
        # The amounts of calcium are a cell's, like its salinity. The constants are the deck's.
        if hardness is not None and deck.exchange is not None:
            clay = deck.exchange.clay_capacity_meq_per_ml
            constants = deck.exchange.constants(has_surfactant=True, has_clay=clay > 0.0)
            hardness = hardness._replace(constants=constants, clay=clay)
        system = build_system(deck.formulation)
        return Mixture(system, system.own_cell(hardness=hardness))

    return HandFile(writer.write, read, is_plain=True, has_tension=True)


def _oil_density(sample: Sample, catalog: Catalog) -> float:
    if (density := dead_oil_density(sample.prepared.formulation, catalog)) is not None:
        return density
    message = f"The oil's density_g_per_ml is not known, so DEN2 and DEN23 are a typical {TYPICAL_OIL_DENSITY:g} g/mL."
    sample.notices.append(Notice(code="typical_value", message=message))
    return TYPICAL_OIL_DENSITY


def _losses(writer: UtchemWriter, has_brine: bool) -> Iterator[str]:
    system, formulation = writer.sample.system, writer.sample.prepared.formulation
    yield "UTCHEM has not been run. The errors come from Winsor's own flash, and UTCHEM's formulas may differ."
    yield "The records assume an optimum midway between the limits, B = -1 and F = 1, and hold none of these."
    yield "Line 3.4.4 is left out, so the block suits isothermal runs (IENG = 0) only."
    if formulation.slopes.temperature_slope_per_k:
        yield "The temperature slope is built into the limits, which hold at this temperature only."
    if formulation.slopes.calcium_slope and writer.sample.cell.hardness is None:
        yield "BETA6 needs the constants of line 3.4.131, which is written when the request has exchange."
    if system.critical_micelle_wt_pct is None:
        yield "EPSME is the request's critical micelle concentration, since the formulation has none."
    if formulation.partitioning == "prouvost" and formulation.cosolvents:
        yield "Prouvost's partitioning becomes the fixed coefficients that it gives at this composition."
    if len(formulation.surfactants) > 1:
        yield "The surfactants become one, in this blend."
    if system.tension.kind not in (HEALY_REED, SIMULATOR_HUH):
        yield (
            f"The tension becomes UTCHEM's form of Huh, with AHUH = {writer.tension.huh_decay:g}. "
            "CHUH makes the higher tension at the optimum the formulation's."
        )
    elif not isinstance(system.model, Hand):
        yield "The tension's constants are moved so that it is the formulation's at the optimum."
    if system.viscosity is None:
        yield "VIS1, VIS2 and ALPHAV are left out, since the formulation has no viscosity."
    yield "DEN2 is the dead oil's, at any temperature and pressure. The slug holds no polymer."
    if writer.is_metric:
        yield "Densities are in g/mL. Some decks keep psi/ft with IUNIT = 1: see whether yours has a DEN1 near 0.433."
    if writer.has_effective_limits:
        yield (
            f"The slug's salinity is of {writer.injections.salinity_of}. The limits are effective salinities, "
            "which UTCHEM finds from a water's anions by the slopes of line 3.4.7."
        )
    else:
        yield f"The limits and the slug are salinities of {writer.injections.salinity_of}."
    if formulation.alkali:
        yield "The alkali counts as the same mass of NaCl among the anions. The deck has none of its reactions."
    if writer.isotherm is not None:
        yield "The adsorption record cannot say whether the rock gives surfactant back, and its polymer terms are zero."
    if not has_brine:
        yield "The slug's salinity is the optimum, since the request gives none."
