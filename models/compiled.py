"""The two decorators that compile code, and a disk cache that cannot go stale.

Numba checks only a kernel's own file before it reuses cached code, so an edit to a function that the
kernel calls would go unnoticed. Each subject's kernels are therefore cached in a folder named after a
digest of that subject's models and compiled solvers.
"""

import hashlib
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
from numba.core import caching, codegen, compiler
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime (_nrt) a kernel cannot allocate, and passing an array costs no reference count.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_ROOT = Path(__file__).parent.parent

# Most loops here run over three or four components. Unrolling them triples the compile time for no gain.
llvmlite.binding.set_option("winsor", "-unroll-runtime=false")


class _Locator(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """Always the subject's folder. Numba's own locator passes over a folder that it cannot write to."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._folder = cache_folder(function.__module__.split(".")[1]) / self.get_suitable_cache_subpath(file)

    def get_cache_path(self) -> str:
        return str(self._folder)

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)


class _Storage(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = [_Locator]


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """A cache that cannot be read or written costs a compilation, and stops nothing."""

    _impl_class = _Storage

    def load_overload(self, signature: Any, target: Any) -> Any:
        with suppress(OSError):
            return super().load_overload(signature, target)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:
            _warn_once(f"kernels cannot be saved ({error.strerror}); set WINSOR_KERNEL_CACHE to a writable folder")


@cache
def _warn_once(message: str) -> None:
    logging.getLogger("winsor").warning(message)


class _PartOfKernels(codegen.JITCodeLibrary):  # type: ignore[misc]
    """The code of a function that only kernels call. Each kernel optimises a copy, and makes machine code of that.

    Numba would also do both for the function itself, with all that it calls, and so again at every level of calls.
    """

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for copy, own in zip(self._shared_module.functions, self._final_module.functions, strict=True):
            if not own.is_declaration:
                # A kernel keeps one such copy, however many callers bring it. The original gets no machine code.
                copy.linkage, own.linkage = "linkonce_odr", "available_externally"


class _PartCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _PartOfKernels(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def kernel(function: Function) -> Function:
    """Compile an entry point that Python calls. It releases the GIL and is cached on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    # What `cache=True` does, with the cache above.
    dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def equation(function: Function) -> Function:
    """Let kernels inline a small function. Called from Python, it stays plain Python."""
    return cast(Function, register_jitable(forceinline=True, pipeline_class=_PartCompiler, **_OPTIONS)(function))


def routine(function: Function) -> Function:
    """As `equation`, for a function too large to inline."""
    return cast(Function, register_jitable(forceinline=False, pipeline_class=_PartCompiler, **_OPTIONS)(function))


@cache
def cache_folder(subject: str) -> Path:
    digest = hashlib.sha256()
    for pattern in ("models/*.py", f"models/{subject}/*.py", f"solvers/{subject}/**/*.py"):
        for path in sorted(_ROOT.glob(pattern)):
            source = path.read_bytes()
            if pattern.startswith("models") or __name__.encode() in source:
                digest.update(source)
    return _cache_root() / f"{subject}-{digest.hexdigest()[:16]}"


def _cache_root() -> Path:
    if chosen := os.environ.get("WINSOR_KERNEL_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "winsor"
