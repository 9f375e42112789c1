"""Plan a rack: balance each tube by mass over the stocks, and say what to expect of it."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import nnls

from service.brine.limits import check_salinity
from service.context import Context
from service.errors import InvalidInput
from service.formulations.holds_for import total_salt_in_words
from service.microemulsion.rack.contents import Contents, contents_of
from service.microemulsion.rack.expectation import expectation
from service.microemulsion.rack.schemas import Addition, RackRequest, RackResult, RackTube, Stock
from service.microemulsion.rack.shelf import Composition, Shelf, salts_in
from service.microemulsion.rack.stocks import Solution, lab_stocks, new_stocks
from service.microemulsion.rack.warnings import lacks_alkali, precipitates, stand_ins, too_small, unused_options
from service.wording.notices import Notice, distinct

# A lab's stock of several things was weighed to a few figures, so its proportions may be this far off.
TOLERANCE = 0.005


def rack(request: RackRequest, context: Context) -> RackResult:
    notices: list[Notice] = []
    sent = request.chosen(context.catalog())
    for k, salinity in enumerate(request.salinities):
        check_salinity(salinity, sent.salinity_scale, f"salinities.{k}")
    formulation, optimum, dead_oil_optimum = expectation(sent, request, context.catalog(), notices)
    analysis = request.brine or sent.brine
    brine = None if analysis is None else analysis.read(notices)
    shelf = Shelf(sent, formulation, request)
    contents = contents_of(formulation, brine, shelf)
    wanted = [contents.of_tube(salinity, f"salinities.{k}") for k, salinity in enumerate(request.salinities)]
    own = lab_stocks(request.stocks, shelf)
    made, strength = new_stocks(request, contents, wanted, own)
    stocks = _in_order_of_adding(own, made)
    densities = [shelf.density(stock.composition) for stock in stocks]
    oil_ml = request.aqueous_volume_ml * formulation.oil_fraction / (1.0 - formulation.oil_fraction)
    tubes = []
    for salinity, composition in zip(request.salinities, wanted, strict=True):
        mass = request.aqueous_volume_ml * shelf.density(composition)
        shares = _balance(composition, stocks, contents, salinity)
        additions = [
            Addition(stock=stock.name, grams=mass * share, ml=mass * share / density)
            for stock, share, density in zip(stocks, shares, densities, strict=True)
        ]
        tubes.append(RackTube(salinity=salinity, oil_ml=oil_ml, additions=additions))
    notices += stand_ins(brine, contents) + precipitates(wanted) + too_small(tubes, request.least_addition_ml)
    notices += lacks_alkali(formulation, wanted) + unused_options(request, contents, made)
    return RackResult(
        salinity_unit=formulation.salinity_unit,
        salinity_of=_salinity_of(contents),
        brine=analysis,
        alkali=sent.alkali,
        optimum_salinity=optimum,
        dead_oil_optimum_salinity=dead_oil_optimum,
        oil=formulation.oil.name if formulation.oil else None,
        oil_fraction=formulation.oil_fraction,
        temperature_c=formulation.temperature_c,
        aqueous_volume_ml=request.aqueous_volume_ml,
        stock_strength=strength,
        stocks=[
            Stock(
                name=stock.name,
                ingredients=stock.ingredients,
                density_g_per_ml=densities[k],
                total_grams=sum(tube.additions[k].grams for tube in tubes),
            )
            for k, stock in enumerate(stocks)
        ],
        tubes=tubes,
        warnings=distinct(notices),
    )


def _in_order_of_adding(own: Sequence[Solution], made: Sequence[Solution]) -> list[Solution]:
    """Water goes first and chemicals last, so that no surfactant meets a strong brine."""
    stocks = list(own)
    water = [] if any(not stock.composition for stock in own) else [Solution("Water", {}, [])]
    for stock in (*water, *made):
        name = stock.name
        while any(name == other.name for other in stocks):
            name += " (new)"
        stocks.append(stock._replace(name=name))
    return sorted(stocks, key=lambda each: (bool(each.composition), salts_in(each.composition) != each.composition))


def _balance(tube: Composition, stocks: Sequence[Solution], contents: Contents, salinity: float) -> list[float]:
    """Each stock's share of the tube's mass. Rows are scaled by their targets, so a trace counts as much as salt."""
    substances = [substance for substance, share in tube.items() if share]
    usable = [k for k, stock in enumerate(stocks) if set(stock.composition) <= set(substances)]
    rows = [[stocks[k].composition.get(substance, 0.0) / tube[substance] for k in usable] for substance in substances]
    matrix = np.array([*rows, [1.0] * len(usable)])
    sizes = np.linalg.norm(matrix, axis=0)
    shares = np.zeros(len(stocks))
    shares[usable] = nnls(matrix / sizes, np.ones(len(matrix)))[0] / sizes
    shares[usable] *= (shares[usable] * sizes > 1e-12) / shares.sum()
    reached = matrix[:-1] @ shares[usable]
    if (np.abs(reached - 1.0) > TOLERANCE).any():
        worst = int(np.abs(reached - 1.0).argmax())
        message = (
            f"The stocks cannot make the tube at {contents.in_words(salinity)}: at best it gets {reached[worst]:.1%} "
            f"of its {contents.shelf.bottles[substances[worst]].label}. Use stronger stocks, or one per ingredient."
        )
        raise InvalidInput(message, "stocks")
    return [float(share) for share in shares]


def _salinity_of(contents: Contents) -> str:
    def brine(salts: Composition) -> str:
        formulas = list(salts_in(salts))
        if formulas == ["NaCl"]:
            return "NaCl"
        return f"the brine ({', '.join(formulas)}), counted as the NaCl with as many equivalents of anion"

    if not contents.is_alkali_scan:
        return brine(contents.varied)
    (alkali,) = salts_in(contents.varied)
    if not contents.fixed:
        return alkali
    return total_salt_in_words(alkali, contents.in_words(contents.background), brine(contents.fixed))
