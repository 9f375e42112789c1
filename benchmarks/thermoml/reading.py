"""How many papers on two or three liquids are read, and why the rest are not."""

from collections import Counter
from collections.abc import Iterator

from benchmarks.report import Row
from service.datasets.schemas import TieLineData
from service.importing.thermoml.liquids import liquid_systems
from service.importing.thermoml.paper import Paper

KINDS = {1: "cloud points", 2: "tie lines", 3: "triangles"}
NO_COMPOSITION = "Its two-liquid blocks hold no composition of a liquid, but tensions, densities or the like."


def rows(papers: list[Paper]) -> Iterator[Row]:
    unread, observations, set_aside = Counter[str](), Counter[str](), Counter[str]()
    systems = with_lines = lines_read = 0
    for paper in papers:
        found = liquid_systems(paper)
        datasets = [each.data for each in found if isinstance(each.data, TieLineData)]
        kinds = Counter(KINDS[len(each.whole_liquids)] for data in datasets for each in data.observations)
        reasons = Counter(_without_figures(point.reason) for each in found for point in each.set_aside)
        systems, observations, set_aside = systems + len(datasets), observations + kinds, set_aside + reasons
        if not datasets:
            unread[reasons.most_common(1)[0][0] if reasons else NO_COMPOSITION] += 1
        if _has_a_whole_tie_line(paper):
            with_lines += 1
            lines_read += bool(kinds["tie lines"] + kinds["triangles"])
    yield Row("Files read", f"{len(papers) - unread.total()} of {len(papers)}, with {systems:,} systems")
    yield Row("Observations", ", ".join(f"{count:,} {kind}" for kind, count in observations.most_common()))
    figure = f"{lines_read} of {with_lines}"
    yield Row("Files with whole tie lines, read as such", figure, "at least 97 %", lines_read >= 0.97 * with_lines)
    yield from (Row(f"Files not read: {reason}", str(count)) for reason, count in unread.most_common())
    yield from (Row(f"Points set aside: {reason}", str(count)) for reason, count in set_aside.most_common())


def _without_figures(reason: str) -> str:
    return "A liquid's fractions do not sum to 1." if "sum to" in reason else reason


def _has_a_whole_tie_line(paper: Paper) -> bool:
    """Judged without the importer's rules: one point has all but one of the fractions of each of two liquids."""
    for block in paper.blocks:
        for point in block.points:
            fractions = Counter(each.phase for each in point if each.name in ("Mole fraction", "Mass fraction"))
            whole = [phase for phase, count in fractions.items() if count >= len(block.components) - 1]
            if sum(phase.startswith("Liquid") for phase in whole) > 1:
                return True
    return False
