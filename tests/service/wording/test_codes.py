"""The table of warnings lists exactly the codes that the source can raise."""

import ast
import json
import re
from typing import get_args

from service.wording.codes import NOTICES
from service.wording.doubts import DOUBTS
from service.wording.notices import Notice
from solvers.fitting.tie_lines.faults import FaultKind
from tests.support.server import ROOT

# Each takes a code first. A question is a warning only where it is put with `ask`.
RAISERS = {"Notice", "warn", "warn_in_a_run", "_notice", "ask"}
QUESTIONS = {"question", "column_question"}


def name_of(call):
    return getattr(call.func, "attr", getattr(call.func, "id", None))


def code_of(call):
    return next((each.value for each in call.keywords if each.arg == "code"), None) or call.args[0]


def codes_in(expression, scope):
    """A variable stands for what its function assigns to it, or for any code in one of that function's tuples."""
    match expression:
        case ast.Constant(code):
            yield code
        case ast.Call() if name_of(expression) in QUESTIONS:
            yield from codes_in(code_of(expression), scope)
        case ast.Name(variable):
            for node in ast.walk(scope):
                if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", None) == variable:
                    yield from codes_in(node.value, scope)
                elif isinstance(node, ast.Tuple):
                    texts = [str(each.value) for each in node.elts if isinstance(each, ast.Constant)]
                    yield from (text for text in texts if re.fullmatch("[a-z]+(_[a-z]+)+", text))
        case _:
            assert getattr(expression, "attr", None) in ("code", "kind"), f"Spell out {ast.unparse(expression)}."


def raised_codes():
    codes = set(get_args(FaultKind))
    for path in (*(ROOT / "service").rglob("*.py"), *(ROOT / "api").rglob("*.py")):
        for statement in ast.parse(path.read_text(encoding="utf-8")).body:
            for scope in statement.body if isinstance(statement, ast.ClassDef) else [statement]:
                calls = (node for node in ast.walk(scope) if isinstance(node, ast.Call) and name_of(node) in RAISERS)
                codes.update(code for call in calls for code in codes_in(code_of(call), scope))
    return codes


def test_every_code_is_listed_and_every_listed_code_is_raised():
    assert raised_codes() == NOTICES.keys()


def test_every_field_in_the_table_is_a_name_of_the_api():
    document = (ROOT / "docs/openapi.json").read_text(encoding="utf-8")
    fields = {grade.field for grade in NOTICES.values() if grade.field}
    fields |= {doubt.remedy.field for doubt in DOUBTS.values() if doubt.remedy}
    assert {field for field in fields if json.dumps(field) not in document} == set()


def test_every_gist_is_of_a_doubt():
    assert {NOTICES[key.partition(" of ")[0]].level for key in DOUBTS} == {"doubt"}


def test_the_codes_that_releases_stored_are_listed():
    dumps = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests/data/releases").glob("*.sql"))
    stored = set(re.findall(r'"code": ?"(\w+)"', dumps))
    assert stored
    assert stored <= NOTICES.keys()


def test_a_stored_warning_gains_its_level_and_field_and_a_check_may_give_its_own():
    old = Notice.model_validate({"code": "ratio_held", "message": "Held."})
    assert (old.level, old.field) == ("doubt", "optimum_solubilization_ratio")
    own = Notice(code="ratio_held", message="Held.", level="note", field=None)
    assert Notice.model_validate_json(own.model_dump_json()) == own
    assert Notice(code="of_a_later_release", message="New.").level == "doubt"
