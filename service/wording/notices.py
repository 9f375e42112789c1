"""A result's warnings."""

from collections.abc import Iterable

from service.schema import Result


class Notice(Result):
    """Something to know before acting on a result."""

    code: str
    message: str


def distinct(notices: Iterable[Notice]) -> list[Notice]:
    return list({notice.message: notice for notice in notices}.values())
