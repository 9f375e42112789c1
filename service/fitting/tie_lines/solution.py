"""What either search hands on to be reported."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from models.arrays import Floats
from service.fitting.problem import FitProblem
from service.wording.notices import Notice
from solvers.fitting.search import Optimum
from solvers.fitting.tie_lines.diagram_check import Verdict
from solvers.fitting.tie_lines.outliers import Stray
from solvers.fitting.tie_lines.pairs import Pair
from solvers.fitting.tie_lines.search import Candidate
from solvers.fitting.uncertainty import Profile


class Alternative(NamedTuple):
    candidate: Candidate
    fitted: Floats


class TieLineSolution(NamedTuple):
    """`fitted` holds the predicted liquids, [row, liquid, component], on the data's basis.

    `closest` has a smaller error than the optimum, and was passed over for its diagram. `is_restrained` says that
    the optimum stands at the edge of inventing a split. `unseen_pairs` split in the model, and in no line.
    """

    fit_problem: FitProblem
    optimum: Optimum
    fitted: Floats
    verdict: Verdict | None
    rivals: Sequence[Alternative] = ()
    closest: Alternative | None = None
    is_restrained: bool = False
    unseen_pairs: Collection[Pair] = ()
    strays: Sequence[Stray] = ()
    profile: Profile | None = None
    notices: Sequence[Notice] = ()
