"""Create, read, list, update and delete for each collection, and sheets in and out."""

from typing import Annotated, Any

from fastapi import APIRouter, Header, Query, Response
from pydantic import create_model
from starlette.convertors import PathConvertor, register_url_convertor

from api.replies import CSV, JSON, also, as_json, preferred
from api.routing import FILE_BODY, Call, Limit, Offset, new_router, policy
from api.wire.conditional import names_tag
from service.catalog import entries
from service.catalog.spreadsheet import CatalogImport, CatalogImportOptions, export_table, import_table
from service.context import Context
from service.datasets.saved import DATASETS, DatasetEntry, DatasetUpdate, check_dataset
from service.errors import StaleVersion, VersionRequired
from service.formulations.chemicals_in_use import protecting_formulations
from service.formulations.saved import FORMULATIONS, FormulationEntry, FormulationUpdate, check_saved_formulation
from service.importing import datasets as importing
from service.importing.layouts.saved import LAYOUTS, LayoutEntry, LayoutRecord, LayoutUpdate, check_layout
from service.importing.teaching import TeachingOptions, teach_layout
from service.schema import Page
from service.store.documents import Collection, Named, Order, Stored, check_name
from service.store.history import read_version

IfMatch = Annotated[str | None, Header(description="The ETag of the version that this change is based on.")]
Search = Annotated[str, Query(max_length=200, pattern=r"^[^\x00]*$", description="Part of a name.")]
Version = Annotated[int | None, Query(ge=1, le=2**31 - 2, description="An earlier one, even of a deleted record.")]
Ordering = Annotated[Order, Query(description="By name, or with the latest change first.")]


class _NameConvertor(PathConvertor):
    """A name may hold slashes, and a proxy may have decoded them."""

    regex = "(?s:.+)"


register_url_convertor("name", _NameConvertor())


def _key(call: Call, key: str) -> str:
    """A bare slash at the end of a path is no part of the name. An encoded one is."""
    return key.removesuffix("/") if call.scope["raw_path"].endswith(b"/") else key


def _check_if_none_match(call: Call, collection: Collection[Any], key: str) -> None:
    tags = call.headers.get("if-none-match")
    if tags is not None and names_tag(tags, collection.read(call.context.database, key).etag):
        raise StaleVersion(f"If-None-Match names this {collection.noun} as it is now, so it was left alone.")


def _precondition(call: Call, if_match: str | None, version: int | None = None) -> str | None:
    if call.context.settings.require_if_match and if_match is None and version is None:
        raise VersionRequired("Send If-Match with the ETag that you read, so that no one's edit is overwritten.")
    return if_match


def _check(entry: Named, context: Context) -> None:
    """What an entry must satisfy beyond its schema."""
    check_name(entry)
    if isinstance(entry, FormulationEntry):
        check_saved_formulation(entry, context)
    elif isinstance(entry, DatasetEntry):
        check_dataset(entry, context.settings)
    elif isinstance(entry, LayoutEntry):
        check_layout(entry)


def _with_etag(record: Stored, status: int = 200, **headers: str) -> Response:
    return as_json(record, status, {"ETag": record.etag, **headers})


def _router(singular: str, collection: Collection[Any], entry: Any, revised: Any, is_table: bool = False) -> APIRouter:
    """The schemas are arguments, so the routes' annotations are values that only FastAPI can follow."""
    collection = protecting_formulations(collection)
    router = new_router(f"/v1/{singular}s", "store")
    record = collection.record
    noun = collection.noun
    # A post takes all that a read gives, under the name that generated clients know its body by.
    posted = create_model(
        entry.__name__, __base__=revised, __doc__=entry.__doc__, __cls_kwargs__={"use_attribute_docstrings": False}
    )
    _add_create(router, singular, collection, entry, posted)

    listing = f"A page of {noun}s." + (" `text/csv` gives the whole table." if is_table else "")

    @router.get(
        "",
        name=f"list_{singular}s",
        response_model=Page.__class_getitem__(record),
        responses=also(CSV) if is_table else None,
        description=listing,
    )
    @policy("read", "light")
    def list_page(
        call: Call, limit: Limit = 100, offset: Offset = 0, search: Search = "", order: Ordering = "name"
    ) -> Response:
        if is_table and preferred(call, (JSON, CSV)) == CSV:
            return Response(export_table(collection, entry, call.context.database), media_type=CSV)
        return as_json(collection.page(call.context.database, limit, offset, search, order))

    @router.get(
        "/{key:name}",
        name=f"read_{singular}",
        response_model=record,
        description=f"One {noun}, by its id or name.",
    )
    @policy("read", "light")
    def read(key: str, call: Call, version: Version = None) -> Response:
        database = call.context.database
        key = _key(call, key)
        return _with_etag(
            read_version(database, collection, key, version) if version else collection.read(database, key)
        )

    @router.put("/{key:name}", name=f"update_{singular}", response_model=record, description=f"Replace one {noun}.")
    @policy("write", "light")
    def update(key: str, body: revised, call: Call, if_match: IfMatch = None) -> Response:
        key = _key(call, key)
        _check_if_none_match(call, collection, key)
        _check(body, call.context)
        return _with_etag(
            collection.update(call.context.database, key, body, _precondition(call, if_match, body.version))
        )

    @router.delete("/{key:name}", name=f"delete_{singular}", status_code=204, description=f"Remove one {noun}.")
    @policy("write", "light")
    def delete(key: str, call: Call, if_match: IfMatch = None) -> None:
        key = _key(call, key)
        _check_if_none_match(call, collection, key)
        collection.delete(call.context.database, key, _precondition(call, if_match))

    if is_table:
        _add_import(router, singular, collection, entry)
    return router


def _add_create(router: APIRouter, singular: str, collection: Collection[Any], entry: type[Named], posted: Any) -> None:
    record, noun = collection.record, collection.noun
    adding = f"Add one {noun}. To undo a delete, post the {noun} as an earlier `version` had it, with its `id`."

    @router.post("", name=f"create_{singular}", status_code=201, response_model=record, description=adding)
    @policy("write", "light")
    def create(body: posted, call: Call) -> Response:
        _check(body, call.context)
        database = call.context.database
        created = collection.undelete(database, body.id, body) if body.id else None
        if created is None:
            own_fields = {name: getattr(body, name) for name in entry.model_fields}
            created = collection.create(database, entry.model_construct(**own_fields))
        return _with_etag(created, 201, Location=f"{router.prefix}/{created.id}")


def _add_import(router: APIRouter, singular: str, collection: Collection[Any], entry: type[Named]) -> None:
    @router.post("/import", name=f"import_{singular}s", response_model=CatalogImport, openapi_extra=FILE_BODY)
    @policy("write", "heavy")
    def import_sheet(options: Annotated[CatalogImportOptions, Query()], call: Call) -> Response:
        """Add the rows of a CSV, TSV, xlsx, xls or ods file: all of them or none.

        Head the columns with the fields' names, and write a list or an object as JSON. Totals, and rows that have
        only a name, are set aside.
        """
        return as_json(
            import_table(call.content, options, collection, entry, call.context.database, call.context.settings)
        )


datasets = _router("dataset", DATASETS, DatasetEntry, DatasetUpdate)


@datasets.post("/preview", response_model=importing.Preview, openapi_extra=FILE_BODY)
@policy("read", "heavy")
def preview_dataset(options: Annotated[importing.PreviewOptions, Query()], call: Call) -> Response:
    """Read a lab's CSV, TSV, xlsx, xls or ods file, or ThermoML, and say how it was read, without storing it.

    An xls file may take 20 s to read and, on Linux, 512 MB. A layout is sought in the first 300 rows of each worksheet.
    At most 12 warnings of a kind are given.
    """
    return as_json(importing.preview(call.content, options, call.context.settings, LAYOUTS.all(call.context.database)))


@datasets.post("/import", status_code=201, response_model=importing.ImportedDataset, openapi_extra=FILE_BODY)
@policy("write", "heavy")
def import_dataset(options: Annotated[importing.ImportOptions, Query()], call: Call) -> Response:
    """Store a lab's CSV, TSV, xlsx, xls or ods file, or ThermoML, as a dataset, and say how it was read."""
    imported = importing.import_dataset(call.content, options, call.context.database, call.context.settings)
    return as_json(imported, 201, {"Location": f"/v1/datasets/{imported.dataset.id}"})


layouts = _router("layout", LAYOUTS, LayoutEntry, LayoutUpdate)


@layouts.post("/teach", name="teach_layout", status_code=201, response_model=LayoutRecord, openapi_extra=FILE_BODY)
@policy("write", "heavy")
def teach(options: Annotated[TeachingOptions, Query()], call: Call, if_match: IfMatch = None) -> Response:
    """Save what these options say of a lab's file as a layout, by which its next file is recognised and read.

    It keeps `columns`, `labels`, `rows` and `words`, with `salinity_unit`, `decimal_mark`, `date_order`, `basis`
    and `scale_end_ml`. It keeps none of one file's facts, such as a temperature or a skipped tube.
    """
    version = _precondition(call, if_match) if options.replace else None
    layout = teach_layout(call.content, options, call.context.database, call.context.settings, version)
    return _with_etag(layout, 201, Location=f"/v1/layouts/{layout.id}")


routers = (
    _router(
        "surfactant",
        entries.SURFACTANTS,
        entries.SurfactantEntry,
        entries.SurfactantUpdate,
        is_table=True,
    ),
    _router("cosolvent", entries.COSOLVENTS, entries.CosolventEntry, entries.CosolventUpdate, is_table=True),
    _router("oil", entries.OILS, entries.OilEntry, entries.OilUpdate, is_table=True),
    _router("formulation", FORMULATIONS, FormulationEntry, FormulationUpdate),
    datasets,
    layouts,
)
