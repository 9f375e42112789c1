"""One thread at a time in the libraries. They fill their tables on first use, and a second would read half of one."""

import threading
from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

ANSWERS_KEPT = 4096
_TURN = threading.RLock()


def guarded(function: Function) -> Function:
    """Its answers are kept too, so one that is known waits for no turn."""

    @lru_cache(ANSWERS_KEPT)
    @wraps(function)
    def in_turn(*arguments: Any) -> Any:
        with _TURN:
            return function(*arguments)

    return cast(Function, in_turn)
