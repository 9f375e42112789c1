"""The way of every request to its route: its access is checked, its body is read, and it waits for any turn."""

import asyncio
from collections.abc import Awaitable, Callable, Coroutine, Iterable
from contextlib import nullcontext
from functools import cached_property
from typing import Annotated, Any

from fastapi import APIRouter, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.bodies.compression import is_gzip, unpack
from api.bodies.multipart import MULTIPART
from api.bodies.reading import LIGHT_BYTES, Share, check_size, read_body
from api.call import Call
from api.policy import Policy, policy_of
from api.problems import EXPECTED, reply_to
from api.replies import wants_plot
from api.wire.conditional import unless_unchanged
from api.wire.query import refuse_body_fields, unread_parameters, warning_of
from api.wire.sending import send_paced
from service.errors import ServiceError
from service.settings import Settings
from service.store.changes import Author, acting_as
from solvers.deadline import Abandoned, OutOfTime

BATCH_PATH = "/v1/microemulsion/batch"
# On a first start, these wait for the kernels that are compiled after the port has opened.
LATE_PATHS = ("/v1/lle", "/v1/fits", BATCH_PATH)
KERNEL_POLL_S = 0.1

Handler = Callable[[Call], Awaitable[Response]]


class Route(APIRoute):
    @cached_property
    def policy(self) -> Policy:
        return policy_of(self.endpoint)

    @cached_property
    def takes_file(self) -> bool:
        return MULTIPART in (self.openapi_extra or {}).get("requestBody", {}).get("content", {})

    @cached_property
    def needs_all_kernels(self) -> bool:
        return self.path.startswith(LATE_PATHS)

    @cached_property
    def query_names(self) -> set[str]:
        names = set()
        for parameter in self.dependant.query_params:
            # A schema stands for all its fields.
            names |= set(getattr(parameter.field_info.annotation, "model_fields", [parameter.alias]))
        return names

    @cached_property
    def body_type(self) -> Any:
        assert self.body_field is not None
        return Annotated[self.body_field.field_info.annotation, self.body_field.field_info]

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["method"] not in (self.methods or ()):
            raise HTTPException(405)
        await self._admit(scope, receive, send, super().handle)

    async def handle_briefly(self, scope: Scope, receive: Receive, send: Send) -> None:
        scope["route"] = self
        try:
            await self._admit(scope, receive, send, self._call_endpoint)
        except EXPECTED as error:
            await reply_to(scope, error)(scope, receive, send)

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        solve = super().get_route_handler()
        takes_json = self.body_field is not None

        async def run(call: Call) -> Response:
            try:
                if takes_json and len(call.scope["body"]) > LIGHT_BYTES:
                    # FastAPI validates a body on the event loop, so a long one gets a loop of its own.
                    return await run_in_threadpool(lambda: asyncio.run(solve(call)))
                return await solve(call)
            except HTTPException as error:
                # FastAPI hides any error in reading a body behind a bare 400.
                if isinstance(error.__cause__, ServiceError | RequestValidationError | OutOfTime | Abandoned):
                    raise error.__cause__ from None
                raise

        async def handler(request: Request) -> Response:
            scope = request.scope
            if takes_json and request.headers.get("content-type") != "application/json":
                # `curl -d` calls its body a form. These routes take nothing but JSON, so read it as that.
                scope["headers"] = [(b"content-type", b"application/json"), *scope["headers"]]
            call = Call(scope, request.receive)
            # A read that draws a plot may first wait for a job, so it takes its own turn.
            draws = scope["method"] != "GET" and wants_plot(call)
            response = await self._schedule(call, run, draws)
            if scope["method"] == "GET":
                return await unless_unchanged(response, call.headers.get("if-none-match"))
            return response

        return handler

    async def _call_endpoint(self, scope: Scope, receive: Receive, send: Send) -> None:
        response = await self._schedule(Call(scope, receive), self.endpoint, draws=False)
        await response(scope, receive, send)

    async def _admit(self, scope: Scope, receive: Receive, send: Send, serve: ASGIApp) -> None:
        state = scope["app"].state
        headers = dict(scope["headers"])
        caller = state.access.check(headers, self.policy.access)
        if scope["query_string"] and (unread := unread_parameters(scope["query_string"], self.query_names)):
            if scope["method"] == "POST" and not self.takes_file:
                refuse_body_fields(unread)
            send = warning_of(unread, self.query_names, send)
        settings: Settings = state.context.settings
        scope["is_gzip"] = b"content-encoding" in headers and is_gzip(headers[b"content-encoding"])
        scope["share"] = share = Share(state.buffers)

        async def send_counted(message: Message) -> None:
            size = len(message.get("body", b""))
            if size <= LIGHT_BYTES:
                await send(message)
                return
            share.hold(len(scope["body"]) + size)
            await send_paced(send, message)

        try:
            declared = int(headers.get(b"content-length", 0))
            limit = self._size_limit(settings)
            scope["body"] = await read_body(receive, declared, limit, settings.body_timeout_s, share.claim)
            while state.kernels and not state.kernels.are_loaded() and self.needs_all_kernels:
                await asyncio.sleep(KERNEL_POLL_S)
            with acting_as(Author(caller, scope["request_id"])) if self.policy.access == "write" else nullcontext():
                await serve(scope, receive, send_counted)
        finally:
            share.hold(0)
            # The server keeps the scope until the connection's next request.
            scope.pop("body", None)

    async def _schedule(self, call: Call, run: Handler, draws: bool) -> Response:
        scope = call.scope
        if scope["is_gzip"] and len(scope["body"]) <= LIGHT_BYTES:
            body = await run_in_threadpool(unpack, scope["body"], LIGHT_BYTES)
            if len(body) <= LIGHT_BYTES:
                check_size(len(body), self._size_limit(call.context.settings))
                scope["body"], scope["is_gzip"] = body, False
        if not (self.policy.cost == "heavy" or draws or scope["is_gzip"] or len(scope["body"]) > LIGHT_BYTES):
            return await run(call)
        async with call.turn():
            if scope["is_gzip"]:
                limit = self._size_limit(call.context.settings)
                scope["body"] = await run_in_threadpool(unpack, scope["body"], limit)
                check_size(len(scope["body"]), limit)
                scope["share"].claim(len(scope["body"]))
            return await run(call)

    def _size_limit(self, settings: Settings) -> int:
        return settings.max_batch_bytes if self.path == BATCH_PATH else settings.max_body_bytes


class BriefRoutes:
    """Serves the brief routes directly. FastAPI's routing and dependencies would take as long as their work."""

    def __init__(self, app: ASGIApp, routers: Iterable[APIRouter], root_path: str) -> None:
        self._app = app
        self._routes = {
            (method, root_path + route.path): route
            for router in routers
            for route in router.routes
            if isinstance(route, Route) and route.policy.cost == "brief"
            for method in route.methods or ()
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        route = self._routes.get((scope["method"], scope["path"])) if scope["type"] == "http" else None
        if route:
            await route.handle_briefly(scope, receive, send)
        else:
            await self._app(scope, receive, send)
