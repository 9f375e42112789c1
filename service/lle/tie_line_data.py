"""Measured tie lines for a fit or a diagram: from the request or a dataset, in the components' order, in moles."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from models.arrays import Floats, Integers
from service.context import Context
from service.datasets.saved import load_observations
from service.datasets.schemas import Compound, MeasuredTieLine, TieLineData
from service.errors import InvalidInput, check_limit
from service.lle.components import Component, Components
from service.quantities import Basis
from service.store.documents import name_key
from service.wording.notices import Notice
from solvers.fitting.tie_lines.lines import centres

Entry = TypeVar("Entry")


class GivenLines(NamedTuple):
    components: list[Component]
    observations: list[MeasuredTieLine]
    basis: Basis
    solvent: str | None


class Measured(NamedTuple):
    """Arrays with a row for each observation, and NaN for what was not measured. `liquids` is [row, liquid, component].

    `printed` are the fractions as given. `liquids` has any single gap filled by difference, and sums to 1.
    Where the liquids were given by role, the aqueous one is first. `shares` are the second liquid's.
    `counts` is 1 for a cloud point, 2 for a tie line and 3 for a triangle. There is room for a third only if needed.
    """

    printed: Floats
    liquids: Floats
    feeds: Floats
    shares: Floats
    counts: Integers

    @property
    def has_both_liquids(self) -> bool:
        return bool(np.isfinite(self.liquids[self.counts > 1, :2]).all())


def given_lines(
    context: Context,
    dataset_id: str | None,
    observations: list[MeasuredTieLine] | None,
    basis: Basis | None,
    components: list[Component] | None,
    notices: list[Notice],
) -> GivenLines:
    """A dataset's columns are matched to the components by name. Without components, its own names serve."""
    observations, data = load_observations(
        context.database, context.settings, "tie_lines", dataset_id, observations, "this"
    )
    if isinstance(data, TieLineData):
        if basis not in (None, data.basis):
            raise InvalidInput(f"The dataset holds {data.basis} fractions. Leave basis out.", "basis", basis)
        components = components or [Component(name=name) for name in data.components]
    if not components:
        raise InvalidInput("Give components, or a preset.", "components")
    check_limit(len(components), context.settings.max_components, "components", "components")
    for k, line in enumerate(observations):
        if line.component_count != len(components):
            message = f"Each tie line needs {len(components)} fractions, one for each component."
            raise InvalidInput(f"{message} Line {k + 1} has {line.component_count}.", "observations")
        if any(phase and None not in phase and not any(phase) for phase in (line.aqueous_phase, line.oil_phase)):
            message = "A liquid's fractions are all zero. Leave it out if it was not measured."
            raise InvalidInput(message, f"observations.{k}")
    if not isinstance(data, TieLineData):
        return GivenLines(components, observations, basis or "mole", None)
    columns = _columns_of(components, data.components, notices)
    compounds = {each.name: each for each in data.compounds or []}
    components = [
        _as_recorded(each, compounds.get(data.components[column]))
        for each, column in zip(components, columns, strict=True)
    ]
    ours = {data.components[column]: each.name for each, column in zip(components, columns, strict=True)}
    return GivenLines(
        components, [reordered(line, columns) for line in observations], data.basis, ours.get(data.solvent or "")
    )


def _as_recorded(component: Component, compound: Compound | None) -> Component:
    """What the component does not state comes from the dataset."""
    if compound is None:
        return component
    mass = component.molar_mass_g_per_mol or compound.molar_mass_g_per_mol
    inchi = component.inchi if component.has_identifier else compound.inchi
    return component.model_copy(update={"molar_mass_g_per_mol": mass, "inchi": inchi})


def _columns_of(components: list[Component], headings: list[str], notices: list[Notice]) -> list[int]:
    """A name that the dataset lacks takes the column in its own place, or else the only one that is left."""
    theirs, ours = [name_key(heading) for heading in headings], [name_key(each.name) for each in components]
    columns = list(range(len(ours)))
    spare = [k for k, key in enumerate(theirs) if key not in ours]
    is_in_order = len(theirs) == len(ours) and all(key not in theirs or theirs[k] == key for k, key in enumerate(ours))
    if not is_in_order:
        if len(theirs) != len(ours) or len(spare) > 1 or len(set(ours)) < len(ours) or len(set(theirs)) < len(ours):
            raise InvalidInput(f"Name the components as the dataset does: {', '.join(headings)}.", "components")
        columns = [theirs.index(key) if key in theirs else spare[0] for key in ours]
    renamed = [
        f"{each.name!r} for {headings[column]!r}"
        for each, key, column in zip(components, ours, columns, strict=True)
        if key != theirs[column]
    ]
    if renamed:
        message = f"The dataset names its components otherwise. Winsor took {', '.join(renamed)}."
        notices.append(Notice(code="components_matched_by_place", message=message))
    return columns


def reordered(line: MeasuredTieLine, columns: list[int]) -> MeasuredTieLine:
    def ordered(fractions: Sequence[Entry] | None) -> list[Entry] | None:
        return None if fractions is None else [fractions[column] for column in columns]

    return line.model_copy(
        update={
            "feed": ordered(line.feed),
            "cloud_point": ordered(line.cloud_point),
            "aqueous_phase": ordered(line.aqueous_phase),
            "oil_phase": ordered(line.oil_phase),
            "liquids": None if line.liquids is None else [ordered(liquid) for liquid in line.liquids],
        }
    )


def as_arrays(observations: list[MeasuredTieLine]) -> Measured:
    """On the observations' own basis. A missing feed becomes the centre of the liquids."""
    blank = [None] * observations[0].component_count
    by_role = [[line.aqueous_phase or blank, line.oil_phase or blank] for line in observations]
    rows = [line.whole_liquids or roles for line, roles in zip(observations, by_role, strict=True)]
    counts = np.array([len(row) for row in rows])
    printed = np.array([[*row, *[blank] * (max(counts.max(), 2) - len(row))] for row in rows], dtype=float)
    is_gap = np.isnan(printed)
    rest = np.maximum(1.0 - np.nansum(printed, axis=2, keepdims=True), 0.0)
    liquids = normalised(np.where(is_gap & (is_gap.sum(axis=2, keepdims=True) == 1), rest, printed))
    feeds = np.array([line.feed or blank for line in observations], dtype=float)
    shares = np.array([line.oil_phase_fraction for line in observations], dtype=float)
    is_centred = np.isnan(feeds) | (counts == 3)[:, None]
    return Measured(printed, liquids, np.where(is_centred, centres(liquids, counts), normalised(feeds)), shares, counts)


def per_mole_of(components: Components, basis: Basis) -> Floats:
    return components.required(basis, f"Converting {basis} fractions")


def in_moles(measured: Measured, components: Components, basis: Basis) -> Measured:
    return measured if basis == "mole" else _converted(measured, per_mole_of(components, basis))


def _converted(measured: Measured, per_mole: Floats) -> Measured:
    moles, feed_moles = measured.liquids / per_mole, measured.feeds / per_mole
    liquids = normalised(moles)
    shares = np.minimum(measured.shares * moles[:, 1].sum(axis=1) / feed_moles.sum(axis=1), 1.0)
    if (lines := np.flatnonzero((np.isfinite(measured.printed) & np.isnan(liquids)).any(axis=(1, 2)))).size:
        raise InvalidInput("A liquid with fractions missing cannot be converted to moles.", f"observations.{lines[0]}")
    if (lines := np.flatnonzero(np.isfinite(measured.shares) & np.isnan(shares))).size:
        message = "Converting oil_phase_fraction to moles needs the oil phase's composition."
        raise InvalidInput(message, f"observations.{lines[0]}")
    printed = np.where(np.isnan(measured.printed), np.nan, liquids)
    return Measured(printed, liquids, normalised(feed_moles), shares, measured.counts)


def normalised(amounts: Floats) -> Floats:
    """Along the last axis. A row of zeros gives NaN."""
    with np.errstate(invalid="ignore"):
        return np.array(amounts / amounts.sum(axis=-1, keepdims=True))
