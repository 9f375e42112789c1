"""HLD-NAC and Hand in plain vectorised NumPy, written from the equations and sharing no code with the kernels.

Each takes one co-solvent with fixed coefficients, and returns the type's code and the three phase volumes.
"""

import numpy as np


def _pseudo_components(oil, surfactant, alcohol, k_oil, k_surfactant):
    brine = 1 - oil - surfactant - alcohol
    per_brine = alcohol / (brine + k_oil * oil + k_surfactant * surfactant)
    return brine * (1 + per_brine), oil * (1 + k_oil * per_brine), surfactant * (1 + k_surfactant * per_brine)


def _result(excess_oil, excess_brine):
    code = (excess_oil > 0) + 2 * (excess_brine > 0).astype(np.int8)
    return np.where(code == 0, 4, code), excess_oil, 1 - excess_oil - excess_brine, excess_brine


def net_curvature(oil, surfactant, alcohol, salinity, *, k, areas, optimum, length, characteristic_length, h=0.5):
    water, oleic, film = _pseudo_components(oil, surfactant, alcohol, *k)
    i_ratio = film / ((surfactant * areas[0] + (film - surfactant) * areas[1]) * length)
    hld = np.log(salinity / optimum)
    salty, net = hld > 0, 3 * i_ratio * np.abs(hld)
    outer, inner = np.where(salty, oleic, water), np.where(salty, water, oleic)
    u_feed = 1 / (outer / film + h)
    u_limit = i_ratio * (3 * length / characteristic_length) - 0.5 * net
    u_outer = np.maximum(u_feed, u_limit)
    outer_held = np.where(u_feed < u_limit, film * np.maximum(1 / u_outer - h, 0), outer)
    inner_held = np.minimum(film * np.maximum(1 / (u_outer + net) - h, 0), inner)
    inverted = (inner_held == inner) & (outer_held > 3 * inner_held)
    outer_excess, inner_excess = np.where(inverted, 0, outer - outer_held), inner - inner_held
    return _result(np.where(salty, outer_excess, inner_excess), np.where(salty, inner_excess, outer_excess))


def hand(oil, surfactant, alcohol, salinity, *, k, salinities, heights):
    """For B = -1 and corner plait points, up to twice the optimum."""
    water, oleic, film = _pseudo_components(oil, surfactant, alcohol, *k)
    lower, optimum, upper = salinities
    a0, a1, a2 = ((2 * height / (1 - height)) ** 2 for height in heights)
    s = salinity / optimum
    a = np.where(s <= 1, a0 + (a1 - a0) * s, a1 + (a2 - a1) * (s - 1))
    m2 = np.clip((salinity - lower) / (upper - lower), 0, 1)
    am = a * m2
    m3 = 0.5 * (np.sqrt(am * am + 4 * am * (1 - m2)) - am)
    product = film * film / a
    with np.errstate(all="ignore"):
        middle = film / m3
        spare_water, spare_oil = water - middle * (1 - m2 - m3), oleic - middle * m2
    windowed = (m2 > 0) & (m2 < 1)
    splits = product < water * oleic
    three = windowed & (spare_water > 0) & (spare_oil > 0)
    left = (m2 == 1) | (windowed & (spare_oil <= 0))
    excess_oil = np.where(three, spare_oil, np.where(splits & ~left, oleic - product / water, 0))
    excess_brine = np.where(three, spare_water, np.where(splits & left, water - product / oleic, 0))
    return _result(excess_oil, excess_brine)
