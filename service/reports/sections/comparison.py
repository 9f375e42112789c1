"""What a comparison adds to a report: its ranking, and the candidates that did not win."""

from service.fitting.comparison import Comparison, candidates_kind
from service.fitting.options import FitOptions
from service.fitting.results.fit import FitResult, FitSummary, Ranked
from service.reports.blocks import Block, Paragraph, Section, Table, table_of
from service.reports.labels import Labels
from service.reports.numbers import number
from service.reports.sections.findings import at_interface_blocks, other_fit_blocks
from service.reports.sections.inputs import input_blocks
from service.wording.terms import fields_in_words


def ranked_requests(comparison: Comparison, result: FitResult) -> list[FitOptions]:
    """Best first."""
    by_label = {candidate.label: candidate.fit for candidate in comparison.candidates}
    return [by_label[ranked.label] for ranked in result.ranking]


def ranking_blocks(comparison: Comparison, result: FitResult) -> list[Block]:
    best = f"The best is “{result.ranking[0].label}”. What follows is of that candidate, unless it names another."
    return [_ranking_table(comparison, result), Paragraph(best)]


def candidate_inputs(comparison: Comparison, request: FitOptions, fit: FitSummary | None) -> list[Block]:
    if len({each.label for each in comparison.candidates}) < len(comparison.candidates):
        return [Paragraph("Candidates share a label, so their inputs cannot be told apart. The last section has them.")]
    return input_blocks(request, fit)


def other_candidates(comparison: Comparison, result: FitResult) -> list[Section]:
    sections = []
    for ranked, request in zip(result.ranking[1:], ranked_requests(comparison, result)[1:], strict=True):
        blocks = other_fit_blocks(ranked.fit, Labels.of(request)) if ranked.fit else [Paragraph(_trouble(ranked))]
        blocks += at_interface_blocks(ranked.all_at_interface, Labels.of(request))
        inputs = candidate_inputs(comparison, request, ranked.fit)
        sections.append(Section(f"Another candidate: {ranked.label}", [*blocks, *inputs]))
    return sections


def _trouble(ranked: Ranked) -> str:
    return fields_in_words(ranked.error or ("Its diagram is wrong." if ranked.has_wrong_diagram else ""))


def _ranking_table(comparison: Comparison, result: FitResult) -> Table:
    # The first release did not record its measure, which was always the AAD for tie lines.
    first_measure = "mean_aad_pct" if candidates_kind(comparison).spans_decades else "rmse"
    measure = "RMSE" if (result.ranking[0].error_measure or first_measure) == "rmse" else "mean AAD, %"
    records = [
        {
            "Rank": str(rank),
            "Candidate": each.label,
            "Trouble": _trouble(each),
            "Parameters": str(each.parameter_count),
            f"Error on unseen points ({measure})": number(each.cross_validated_error, 3),
        }
        for rank, each in enumerate(result.ranking, start=1)
    ]
    note = f"The points were split into at most {comparison.folds} groups, and each was predicted from the others."
    return table_of("The candidates, best first", records, note, text_columns=3)
