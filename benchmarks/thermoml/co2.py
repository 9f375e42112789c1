"""The tension between a paraffin and pure CO2, against each paper's measurements.

The paper doi:10.1016/j.fluid.2017.02.012 is by the correlation's authors, and so is no test of it.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.report import Row
from service.datasets.schemas import TensionData
from service.ift.co2 import Co2Coefficients
from service.importing.thermoml.paper import Paper
from service.importing.thermoml.tensions import tension_systems


def rows(papers: list[Paper]) -> Iterator[Row]:
    datasets = [each.data for paper in papers for each in tension_systems(paper) if isinstance(each.data, TensionData)]
    for data in datasets:
        points = [each for each in data.observations if each.ethanol_mole_fraction == 0.0]
        n, t, p, measured = np.array(
            [(each.carbon_number, each.temperature_c, each.pressure_mpa, each.ift_mn_per_m) for each in points]
        ).T
        errors = Co2Coefficients().tension(n, t, p, np.zeros_like(p)) - measured
        yield Row(
            f"Tension of pure CO2, {data.doi}: C{n.min():g} to C{n.max():g}, {t.min():.0f} to {t.max():.0f} °C",
            f"{len(points)} points, mean {errors.mean():+.2f}, RMS {np.sqrt(np.mean(errors**2)):.2f}, "
            f"worst {max(errors, key=abs):+.1f} mN/m",
        )
