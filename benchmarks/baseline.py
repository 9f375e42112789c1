"""A FastAPI server that does no work, to compare Winsor's routes with."""

import sys
from typing import Any

import uvicorn
from fastapi import FastAPI, Request, Response

app = FastAPI()


@app.get("/health")
async def health() -> None:
    pass


@app.post("/empty")
def empty(body: dict[str, Any]) -> dict[str, Any]:
    """Like Winsor's routes, it runs in the thread pool."""
    return {}


@app.post("/empty-async")
async def empty_on_the_loop(body: dict[str, Any]) -> dict[str, Any]:
    return {}


@app.post("/move")
async def move(request: Request, size: int) -> Response:
    """Takes a body in, and sends `size` bytes of it back."""
    return Response(memoryview(await request.body())[:size])


if __name__ == "__main__":
    uvicorn.run(app, port=int(sys.argv[-1]), log_level="error", access_log=False)
