"""Blank workbooks for a lab to fill in."""

from fastapi import Response

from api.routing import new_router, policy
from service.datasets.schemas import DataType
from service.importing.templates import blank_workbook

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# Some generators return bytes only for the first.
MEDIA_TYPES = ("application/octet-stream", XLSX)

router = new_router("/v1/templates", "store")


@router.get(
    "/{type}",
    response_class=Response,
    responses={200: {"content": {each: {"schema": {"type": "string", "format": "binary"}} for each in MEDIA_TYPES}}},
)
@policy("read", "light")
def read_template(type: DataType) -> Response:
    """A blank xlsx workbook for one kind of dataset."""
    headers = {"Content-Disposition": f'attachment; filename="winsor-{type}.xlsx"'}
    return Response(blank_workbook(type), media_type=XLSX, headers=headers)
