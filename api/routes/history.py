"""The log of changes."""

from typing import Annotated

from fastapi import Query, Response

from api.replies import as_json
from api.routing import Call, Limit, Offset, new_router, policy
from service.errors import InvalidInput
from service.schema import Page
from service.store import history

router = new_router("/v1/history", "store")

_COLLECTIONS = ", ".join(history.COLLECTIONS)


def _text(description: str) -> object:
    return Query(max_length=200, pattern=r"^[^\x00]*$", description=description)


@router.get("", response_model=Page[history.Change])
@policy("read", "light")
def list_changes(
    call: Call,
    limit: Limit = 100,
    offset: Offset = 0,
    collection: Annotated[str | None, _text(f"One of {_COLLECTIONS}.")] = None,
    record: Annotated[str | None, _text("An id, or any name that it has had. It may have been deleted.")] = None,
    changed_by: Annotated[str | None, _text("A key's name, whatever its case.")] = None,
) -> Response:
    """A page of the changes to stored records, newest first. The log starts with release 0.3."""
    if collection not in (None, *history.COLLECTIONS):
        raise InvalidInput(f"Give one of {_COLLECTIONS}.", "collection", collection)
    return as_json(history.page(call.context.database, limit, offset, collection, record, changed_by))
