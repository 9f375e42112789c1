"""Colours that mean different things look different, to readers with any common colour blindness too."""

import re
from itertools import combinations, product

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from service.plots.colours import COLOURS, SERIES_COLOURS, TYPE_COLOURS
from tests.support.server import ROOT

# On linear RGB, at full severity: Machado, Oliveira and Fernandes (2009), doi:10.1109/TVCG.2009.113.
VISIONS = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
# In CIELAB, where about 2 can just be noticed.
PLAINLY_DIFFERENT = 15
MEANINGS = [COLOURS.oil, COLOURS.brine, COLOURS.microemulsion, COLOURS.given, COLOURS.model, COLOURS.doubt]


def cielab(colour, vision):
    rgb = np.array(to_rgb(colour))
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = TO_XYZ @ np.clip(VISIONS[vision] @ linear, 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def too_alike(pairs, vision, least=PLAINLY_DIFFERENT):
    return [pair for pair in pairs if np.linalg.norm(cielab(pair[0], vision) - cielab(pair[1], vision)) < least]


@pytest.mark.parametrize("vision", VISIONS)
def test_colours_that_share_a_plot_can_be_told_apart(vision):
    for together in (MEANINGS, TYPE_COLOURS.values(), SERIES_COLOURS):
        assert not too_alike(combinations(together, 2), vision)


def test_no_series_borrows_a_meaning():
    assert not too_alike(product(SERIES_COLOURS, [*MEANINGS, *TYPE_COLOURS.values()]), "normal", 2 * PLAINLY_DIFFERENT)


def test_the_workbench_has_no_colours_of_its_own_for_plots():
    scripts = (ROOT / "api/workbench").rglob("*.js")
    assert not [path.name for path in scripts if re.search(r'"#[0-9a-fA-F]{6}"', path.read_text(encoding="utf-8"))]
