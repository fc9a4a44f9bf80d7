"""What every call passes through: its token is checked, and its failure becomes a status."""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import aclosing, asynccontextmanager
from contextvars import ContextVar
from typing import Any

import grpc
from google.protobuf.message import DecodeError

from fairline_coordinator.service import logs
from fairline_coordinator.service.api.access import Access
from fairline_coordinator.service.errors import Refusal, invalid
from fairline_coordinator.service.metrics import Metrics
from fairline_coordinator.service.storage.database import DiskFull, StoreError
from fairline_proto.v1.fields import InvalidMessage

TENANT: ContextVar[str] = ContextVar("tenant")

_HEALTH, _OURS = "/grpc.health.v1.Health/", "/fairline."


class Gate(grpc.aio.ServerInterceptor):
    def __init__(self, access: Access, metrics: Metrics) -> None:
        self._access, self._metrics = access, metrics

    async def intercept_service(self, continuation: Callable[[Any], Awaitable[Any]], details: Any) -> Any:
        handler = await continuation(details)
        if handler is None or details.method.startswith(_HEALTH):
            return handler
        method = details.method.rpartition("/")[2]
        authorization = dict(details.invocation_metadata).get("authorization", "")
        try:
            tenant = self._access.tenant_of(authorization)
        except Refusal as refusal:
            return self._refusing(method, refusal)
        is_ours = details.method.startswith(_OURS)
        return self._serving(method, tenant, authorization, handler) if is_ours else handler

    def _refusing(self, method: str, refusal: Refusal) -> Any:
        async def refuse(_requests: object, context: Any) -> None:
            async with self._answering(method, None, context):
                raise refusal

        # As a stream, so that a stranger's message is never read.
        return grpc.stream_stream_rpc_method_handler(refuse)

    def _serving(self, method: str, tenant: str, authorization: str, handler: Any) -> Any:
        """Requests are parsed here, because gRPC would call a malformed one an error of the server."""

        async def answer(request: bytes, context: Any) -> Any:
            TENANT.set(tenant)
            async with self._answering(method, tenant, context):
                self._confirm(tenant, authorization)  # A client may send its request long after its token.
                return await handler.unary_unary(handler.request_deserializer(request), context)

        async def stream(request: bytes, context: Any) -> None:
            TENANT.set(tenant)
            async with (
                self._answering(method, tenant, context),
                aclosing(handler.unary_stream(handler.request_deserializer(request), context)) as responses,
            ):
                async for response in responses:
                    self._confirm(tenant, authorization)  # Heartbeats bring a quiet watch here too.
                    await _write(context, response)

        if handler.response_streaming:
            return grpc.unary_stream_rpc_method_handler(stream, None, handler.response_serializer)
        return grpc.unary_unary_rpc_method_handler(answer, None, handler.response_serializer)

    def _confirm(self, tenant: str, authorization: str) -> None:
        """The tokens may have been reloaded since the call began."""
        if self._access.tenant_of(authorization) != tenant:
            raise Refusal(grpc.StatusCode.UNAUTHENTICATED, "the token has changed hands since the call began")

    @asynccontextmanager
    async def _answering(self, method: str, tenant: str | None, context: Any) -> AsyncIterator[None]:
        began, code = time.perf_counter(), grpc.StatusCode.CANCELLED
        try:
            yield
            code = grpc.StatusCode.OK
        except Exception as error:
            refusal = _as_refusal(error)
            code, status = refusal.code, refusal.status()
            if code == grpc.StatusCode.INTERNAL:
                logs.error("call failed", error, method=method, tenant=tenant)
            else:
                fields = {"method": method, "tenant": tenant, "peer": context.peer()}
                logs.warning("call refused", **fields, code=code.name, reason=status.details)
            await context.abort(status.code, status.details, status.trailing_metadata)
        finally:
            self._metrics.call_ended(method, code.name, time.perf_counter() - began)


async def _write(context: Any, response: object) -> None:
    try:
        await context.write(response)
    except grpc.aio.InternalError:
        raise asyncio.CancelledError from None  # The client has gone, which is no failure of ours.


def _as_refusal(error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case InvalidMessage():
            return invalid(error.violations)
        case DecodeError():
            return Refusal(grpc.StatusCode.INVALID_ARGUMENT, f"the request is malformed: {error}")
        case DiskFull():
            return Refusal(grpc.StatusCode.RESOURCE_EXHAUSTED, str(error))
        case StoreError():
            return Refusal(grpc.StatusCode.INTERNAL, str(error))
    return Refusal(grpc.StatusCode.INTERNAL, "the server failed: its log says why")
