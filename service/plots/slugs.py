"""The trade-off between a slug's cost and its chance, above the doses that each slug has."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from service.planning.doubts import in_steps
from service.planning.schemas import SlugTradeOff
from service.plots.canvas import label, say_what_for, series_style
from service.plots.colours import COLOURS


def draw(figure: Figure, result: SlugTradeOff) -> None:
    say_what_for(figure, result.slugs[0].holds_for)
    leanest, oiliest = result.oil_fraction_range
    across = f", from {leanest:.0%} to {oiliest:.0%} oil" if oiliest > leanest else ""
    goal = f"staying under {result.target_ift_mn_per_m:g} mN/m{across}"
    if len(result.slugs) == 1:
        _one_slug(figure, result, goal)
    else:
        _trade_off(figure, result, goal)


def _one_slug(figure: Figure, result: SlugTradeOff, goal: str) -> None:
    """It is both the cheapest and the likeliest, so there is nothing to trade."""
    (slug,) = result.slugs
    figure.set_size_inches(6.4, 1.6 + 0.4 * len(slug.wt_pct))
    axes = figure.subplots()
    places = range(len(slug.wt_pct))
    bars = axes.barh(places, list(slug.wt_pct.values()), 0.6, color=[series_style(k)["color"] for k in places])
    axes.bar_label(bars, padding=4)
    axes.set_yticks(places, [label(name, 26) for name in slug.wt_pct])
    axes.invert_yaxis()
    axes.margins(x=0.1)
    axes.set_xlabel(f"Dose (wt%). The chemicals in 100 kg cost {slug.cost:.3g}.")
    axes.set_title(f"One slug is best, with a {slug.chance_pct:g} % chance of\n{goal}")


def _trade_off(figure: Figure, result: SlugTradeOff, goal: str) -> None:
    figure.set_size_inches(6.4, 5.8)
    chances, doses = figure.subplots(2, sharex=True, height_ratios=(1.6, 1))
    slugs = result.slugs
    costs = [slug.cost for slug in result.slugs]
    has_stability = slugs[0].probability_of_clear_slug is not None
    if has_stability:
        chances.plot(
            costs,
            [in_steps(slug.probability_of_low_tension) for slug in slugs],
            "--",
            color=COLOURS.guide,
            label="Low tension",
        )
        chances.plot(
            costs,
            [in_steps(slug.probability_of_clear_slug or 0.0) for slug in slugs],
            ":",
            color=COLOURS.guide,
            label="Clear",
        )
    chances.plot(costs, [slug.chance_pct for slug in slugs], "o-", color=COLOURS.model, label="Both")
    chances.set(title=f"The chance of {goal}", ylabel="Chance, in steps of 5 %")
    chances.yaxis.set_major_locator(MaxNLocator(5, steps=[5, 10], integer=True))
    chances.yaxis.set_major_formatter(PercentFormatter(decimals=0))
    if has_stability:
        chances.legend(loc="best")
    lines = [
        doses.plot(costs, [slug.wt_pct[name] for slug in slugs], markersize=4, **series_style(k))[0]
        for k, name in enumerate(slugs[0].wt_pct)
    ]
    doses.set(xlabel="Cost of the chemicals in 100 kg of slug", ylabel="Dose (wt%)", ylim=(0, None))
    figure.legend(lines, [label(name, 26) for name in slugs[0].wt_pct], loc="outside lower center", ncols=3)
    for axes in (chances, doses):
        axes.grid(axis="y")
