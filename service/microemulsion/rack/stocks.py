"""The stocks of a rack: the lab's own, and new ones for whatever those lack."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from models.brine.lab_salts import HARD_SALTS, SALTS, saturation
from service.errors import InvalidInput
from service.microemulsion.rack.contents import Contents
from service.microemulsion.rack.schemas import Ingredient, LabStock, RackRequest
from service.microemulsion.rack.shelf import Composition, Shelf, salts_in, saturation_of, scaled
from service.schema import as_typed

USUAL_STRENGTH = 4.0
# A stock with more active matter than this is apt to gel.
MOST_ACTIVE_MATTER = 0.4
# A new stock stays this far from saturation, so that it dissolves, and stays dissolved on a cold night.
MOST_SATURATION = 0.95
# The share of a tube's spare room that goes to making the salt stocks weaker, and so their additions larger.
SPARE_USED = 0.75
CHEMICALS = "Chemical stock"


class Solution(NamedTuple):
    name: str
    composition: Composition
    ingredients: list[Ingredient]


def lab_stocks(sent: Sequence[LabStock], shelf: Shelf) -> list[Solution]:
    stocks: list[Solution] = []
    for k, stock in enumerate(sent):
        field = f"stocks.{k}"
        if any(stock.name == other.name for other in stocks):
            raise InvalidInput(f"Two stocks are named {stock.name!r}.", f"{field}.name", stock.name)
        if (total := sum(each.wt_pct for each in stock.ingredients)) > 100.0 + 1e-9:
            raise InvalidInput(f"The ingredients of {stock.name!r} sum to {total:g} wt%.", field, total)
        solution = Solution(stock.name, {}, [])
        for j, each in enumerate(stock.ingredients):
            substance, share, ingredient = shelf.read(each, f"{field}.ingredients.{j}.name")
            solution.ingredients.append(ingredient)
            if share:
                solution.composition[substance] = solution.composition.get(substance, 0.0) + share
        _check_dissolves(repr(stock.name), solution.composition, field)
        stocks.append(solution)
    return stocks


def new_stocks(
    request: RackRequest, contents: Contents, tubes: Sequence[Composition], own: Sequence[Solution]
) -> tuple[list[Solution], float | None]:
    """With the chemical stock's strength.

    A stock's room is the share of a tube's mass that it takes, in the tube that needs most of it. Each stock gets the
    least room in which it dissolves, and then a part of what is left.
    """
    shelf = contents.shelf
    held = {substance for stock in own for substance in stock.composition}
    most = {substance: max(tube[substance] for tube in tubes) for substance in tubes[0]}
    wanted = {substance: share for substance, share in most.items() if share and substance not in held}
    groups = _salt_groups(contents, wanted)
    rooms = {name: _least_room(salts) for name, salts in groups.items()}
    adjustable = list(groups)
    if request.stock_salinity is not None and groups and set(groups[adjustable[0]]) <= set(contents.varied):
        name = adjustable.pop(0)
        asked = {
            salt: share for salt, share in contents.of_stock(request.stock_salinity).items() if salt in groups[name]
        }
        _check_dissolves(f"A stock of {contents.in_words(request.stock_salinity)}", asked, "stock_salinity")
        rooms[name] = sum(groups[name].values()) / sum(asked.values())
    free = 1.0 - _room_of(own, most) - sum(rooms.values())
    strength = None
    if chemicals := {substance: share for substance, share in wanted.items() if isinstance(substance, int)}:
        groups[CHEMICALS] = dict(chemicals.items())
        strength = _strength(request.stock_strength, groups[CHEMICALS], shelf, free)
        rooms[CHEMICALS] = 1.0 / strength
        free -= rooms[CHEMICALS]
    if free < -1e-9:
        raise _no_room(request)
    for name in adjustable:
        total = sum(groups[name].values())
        weakest = total / (rooms[name] + SPARE_USED * free / len(adjustable))
        rooms[name] = max(rooms[name], total / _rounded_up(weakest))
    compositions = {name: scaled(group, 1.0 / rooms[name]) for name, group in groups.items()}
    return [Solution(name, each, shelf.ingredients(each)) for name, each in compositions.items()], strength


def _salt_groups(contents: Contents, wanted: Composition) -> dict[str, Composition]:
    """The salts that share a stock, with the varied ones first.

    Sulfate and carbonates are kept from the hardness, since a strong stock of both would drop gypsum or calcite.
    """
    groups: dict[str, Composition] = {}
    is_hard = any(salt in wanted for salt in HARD_SALTS)
    is_mixed = len(contents.fixed or contents.varied) > 1
    for formula, share in salts_in(wanted).items():
        if not is_mixed or (contents.fixed and formula in contents.varied):
            name = f"{formula} stock"
        elif is_hard and SALTS[formula].anion != "chloride":
            name = "Brine stock B"
        else:
            name = "Brine stock"
        groups.setdefault(name, {})[formula] = share
    return groups


def _least_room(salts: Composition) -> float:
    return sum(salts.values()) + saturation(salts_in(salts), 1.0) / MOST_SATURATION


def _room_of(own: Sequence[Solution], most: Composition) -> float:
    """Each substance is taken from the stock that is richest in it."""
    rooms: dict[str, float] = {}
    for substance, share in most.items():
        if holders := [stock for stock in own if substance in stock.composition]:
            richest = max(holders, key=lambda stock: stock.composition[substance])
            rooms[richest.name] = max(rooms.get(richest.name, 0.0), share / richest.composition[substance])
    return sum(rooms.values())


def _strength(asked: float | None, chemicals: Composition, shelf: Shelf, free: float) -> float:
    undiluted = 1.0 / shelf.weighed(chemicals)
    if asked is None:
        usual = max(min(USUAL_STRENGTH, MOST_ACTIVE_MATTER / sum(chemicals.values())), 1.0)
        needed = 1.0 / max(free, 1e-9)
        return min(usual if usual >= needed else float(math.ceil(needed)), undiluted)
    if asked > undiluted * (1.0 + 1e-9):
        message = f"Undiluted, the chemicals as supplied are only {undiluted:.3g} times as strong as a tube."
        raise InvalidInput(message, "stock_strength", asked)
    return asked


def _no_room(request: RackRequest) -> InvalidInput:
    if request.stock_salinity is not None:
        message = "The stock is too weak for the saltiest tube. Use a saltier one, or stronger chemicals."
        return InvalidInput(message, "stock_salinity", request.stock_salinity)
    if request.stocks:
        message = "The stocks are too weak: together they overfill the saltiest tube. Use stronger ones."
        return InvalidInput(message, "stocks")
    message = "The saltiest tube would need a brine stock past saturation."
    if request.stock_strength is not None:
        return InvalidInput(f"{message} Use stronger chemicals.", "stock_strength", request.stock_strength)
    return InvalidInput(f"{message} Weigh its salt in dry, or leave it out.", "salinities", max(request.salinities))


def _check_dissolves(what: str, composition: Composition, field: str) -> None:
    if (degree := saturation_of(composition)) > 1.0:
        message = f"{what} is past saturation: it has {degree:.3g} times the salt that its water dissolves at 20 °C."
        raise InvalidInput(message, field)


def _rounded_up(value: float) -> float:
    """To two figures."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return as_typed(math.ceil(value / step - 1e-9) * step)
