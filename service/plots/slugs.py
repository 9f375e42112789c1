"""The trade-off between a slug's cost and its chance, above the doses that each slug has."""

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from service.planning.doubts import in_steps
from service.planning.schemas import SlugTradeOff
from service.plots.canvas import CYCLE, GREY, INK, MARKERS, label, say_what_for


def draw(figure: Figure, result: SlugTradeOff) -> None:
    figure.set_size_inches(6.4, 5.8)
    chances, doses = figure.subplots(2, sharex=True, height_ratios=(1.6, 1))
    slugs, costs = result.slugs, [slug.cost for slug in result.slugs]
    has_stability = slugs[0].probability_of_clear_slug is not None
    if has_stability:
        chances.plot(
            costs, [in_steps(slug.probability_of_low_tension) for slug in slugs], "--", color=GREY, label="Low tension"
        )
        chances.plot(
            costs, [in_steps(slug.probability_of_clear_slug or 0.0) for slug in slugs], ":", color=GREY, label="Clear"
        )
    chances.plot(costs, [slug.chance_pct for slug in slugs], "o-", color=INK, label="Both")
    leanest, oiliest = result.oil_fraction_range
    across = f", from {leanest:.0%} to {oiliest:.0%} oil" if oiliest > leanest else ""
    title = f"The chance of staying under {result.target_ift_mn_per_m:g} mN/m{across}"
    chances.set(title=title, ylim=(0, 100), ylabel="Chance, in steps of 5 %")
    chances.yaxis.set_major_formatter(PercentFormatter())
    if has_stability:
        chances.legend(loc="best")
    lines = [
        doses.plot(
            costs,
            [slug.wt_pct[name] for slug in slugs],
            marker=MARKERS[k % len(MARKERS)],
            markersize=4,
            color=CYCLE[k % len(CYCLE)],
        )[0]
        for k, name in enumerate(slugs[0].wt_pct)
    ]
    doses.set(xlabel="Cost of the chemicals in 100 kg of slug", ylabel="Dose (wt%)", ylim=(0, None))
    figure.legend(lines, [label(name, 26) for name in slugs[0].wt_pct], loc="outside lower center", ncols=3)
    say_what_for(figure, slugs[0].holds_for)
    for axes in (chances, doses):
        axes.grid(axis="y")
