"""The columns that hold what was read from a tube, and what labs call them."""

from service.importing.units import LEVEL, ML, PHASE_VOLUME, RATIO, TENSION
from service.sheets.vocabulary import ColumnSpec

TENSION_NAMES = ("ift", "tension", "interfacial tension", "gamma")


def _placed(places: tuple[str, ...], liquids: tuple[str, ...]) -> list[str]:
    """A layer by its place and its liquid together, as in "lower aqueous"."""
    return [f"{place} {liquid}" for place in places for liquid in liquids]


def _volume_of(*phases: str) -> list[str]:
    labels = (
        "phase volume",
        "phase volumes",
        "volume fraction",
        "phase fraction",
        "height",
        "heights",
        "h",
        "thickness",
    )
    before = [f"{label} {phase}{noun}" for label in labels for phase in phases for noun in ("", " phase", " layer")]
    nouns = ("height", "thickness", "layer", "layer height", "phase height", "phase volume", "layer volume")
    return before + [f"{phase} {noun}" for phase in phases for noun in nouns]


READING_COLUMNS = (
    *(
        ColumnSpec(
            f"{liquid}_ratio",
            (
                f"{liquid} solubilization ratio",
                f"{liquid} solubilization",
                f"{liquid} sol ratio",
                f"solubilization ratio {liquid}",
                f"sigma {liquid}",
                f"sigma {liquid[0]}",
                f"V{liquid[0]}/Vs",
                f"SR {liquid}",
                f"SR{liquid[0]}",
                f"SP{liquid[0]}",
                f"{liquid} solubilization parameter",
                f"solubilization parameter {liquid}",
                f"solubilization {liquid}",
                f"sol ratio {liquid}",
                f"ratio {liquid}",
                f"{liquid} SR",
                f"{liquid} solubilized ratio",
                f"solubilized {liquid} ratio",
                # Over two columns, "Volume" and "Ratio".
                f"{liquid} solubilization ratio ratio",
            ),
            RATIO,
        )
        for liquid in ("oil", "water")
    ),
    # These only check the levels.
    *(
        ColumnSpec(
            f"{liquid}_solubilized_ml",
            [
                wording
                for what in (
                    f"{liquid} solubilized",
                    f"solubilized {liquid}",
                    f"{liquid} solubilization",
                    f"{liquid} sol",
                )
                for volume in ("", "vol", "volume")
                for wording in (f"{volume} {what}", f"{what} {volume}")
            ]
            + [f"V{liquid[0]}", f"{liquid} solubilization ratio volume"],
            ML,
        )
        for liquid in ("oil", "water")
    ),
    ColumnSpec(
        "ift_mn_per_m", (*TENSION_NAMES, "mean ift", "average ift", "avg ift", "ift mean", "equilibrium ift"), TENSION
    ),
    *(
        ColumnSpec(
            f"{liquid}_ift_mn_per_m",
            [
                wording
                for name in (*TENSION_NAMES, "sigma")
                for side in (liquid, liquid[0], f"m{liquid[0]}", f"{liquid[0]}m", f"{liquid}/ME", f"ME/{liquid}")
                for wording in (f"{name} {side}", f"{side} {name}")
            ],
            TENSION,
        )
        for liquid in ("oil", "water")
    ),
    ColumnSpec(
        "excess_oil",
        (
            "oil phase",
            "upper phase",
            "excess oil phase",
            *_volume_of("oil", "excess oil", "upper", *_placed(("upper", "top"), ("oil", "oleic", "excess oil"))),
        ),
        PHASE_VOLUME,
    ),
    ColumnSpec(
        "microemulsion",
        (
            "me",
            "me phase",
            "microemulsion phase",
            "middle phase",
            *_volume_of("me", "microemulsion", "middle", *_placed(("middle",), ("me", "microemulsion"))),
        ),
        PHASE_VOLUME,
    ),
    ColumnSpec(
        "excess_brine",
        (
            "excess water",
            "brine phase",
            "water phase",
            "lower phase",
            "excess brine phase",
            *_volume_of("brine", "water", "aqueous", "excess brine", "excess water", "excess aqueous", "lower"),
            *_volume_of(*_placed(("lower", "bottom"), ("aqueous", "brine", "water", "excess brine"))),
        ),
        PHASE_VOLUME,
    ),
    ColumnSpec(
        "aqueous_level_ml",
        ("aqueous level", "aq level", "water level", "initial aqueous level", "top of aqueous"),
        LEVEL,
    ),
    ColumnSpec("oil_level_ml", ("oil level", "top of oil", "hydrocarbon level"), LEVEL),
    ColumnSpec(
        "top_level_ml",
        (
            "top level",
            "top of microemulsion",
            "top of me",
            "top interface",
            "upper interface",
            "me top",
            "top",
        ),
        LEVEL,
    ),
    ColumnSpec(
        "bottom_level_ml",
        (
            "bottom level",
            "bottom of microemulsion",
            "bottom of me",
            "bottom interface",
            "lower interface",
            "me bottom",
            "bottom",
        ),
        LEVEL,
    ),
    ColumnSpec("aqueous_volume_ml", ("aqueous volume", "aq volume", "dispensed volume"), ML),
)
