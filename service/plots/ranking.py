"""A comparison's candidates, from best to worst."""

from matplotlib.figure import Figure

from service.fitting.results.fit import Ranked
from service.plots.canvas import label
from service.plots.colours import COLOURS

MEASURES = {"mean_aad_pct": "mean AAD, %", "rmse": "root mean square"}


def draw_ranking(figure: Figure, ranking: list[Ranked]) -> None:
    figure.set_size_inches(6.4, 1.3 + 0.55 * len(ranking))
    axes = figure.subplots()
    errors = [entry.cross_validated_error or 0.0 for entry in ranking]
    names = [
        f"{place}. {label(entry.label, 32)}\n{entry.parameter_count} fitted" for place, entry in enumerate(ranking, 1)
    ]
    bars = axes.barh(names, errors, height=0.6, color=[COLOURS.model] + [COLOURS.guide] * (len(ranking) - 1))
    axes.bar_label(bars, list(map(_remark, ranking)), padding=4, fontsize=9)
    measure = MEASURES.get(ranking[0].error_measure or "")
    axes.set_xlabel("Error on points left out of the fit" + (f" ({measure})" if measure else ""))
    axes.set(xlim=(0, 1.45 * max(errors) or 1.0), title="Models, best first")
    axes.invert_yaxis()
    axes.tick_params(axis="y", length=0)


def _remark(entry: Ranked) -> str:
    if entry.cross_validated_error is None:
        return "could not be fitted" if entry.fit is None else "could not be validated"
    return f"{entry.cross_validated_error:.3g}" + (", wrong diagram" if entry.has_wrong_diagram else "")
