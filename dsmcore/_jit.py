"""The one way that kernels are compiled.

Numba keeps machine code in `NUMBA_CACHE_DIR` if that is set, else beside the source, else (where the package's folder
is read-only) in the user's cache folder. By itself it notices a change only in the file that defines a kernel, and
trusts what it finds. Here a kernel's code is known by all that is compiled into it, and is checked when it is read.
"""

import gc
import hashlib
import inspect
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile

Function = TypeVar("Function", bound=Callable[..., Any])

# Division follows IEEE 754 (no test for zero, so loops vectorise) and a·b + c may fuse. Nothing is reordered.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}, "nogil": True}
_OPTIONS["no_cfunc_wrapper"] = True  # no kernel is passed to another as a value
_LIBRARIES = {"numba", "numpy", "llvmlite", *sys.stdlib_module_names}

# Each module's source as it was when imported: a file edited later must not lend its digest to the code that runs.
_digests: dict[str, str] = {}


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, and keep the machine code for later processes."""
    _record_source_digests(function)
    compiled = _quick_to_compile(numba.njit(**_OPTIONS)(function))
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:
        warnings.warn(
            "No folder can be written to keep compiled code in, so every process compiles it again. "
            "Set NUMBA_CACHE_DIR to a folder of your own.",
            RuntimeWarning,
            stacklevel=1,
        )
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """Mark `function` as a helper that is compiled into the kernels that call it, and cached with them."""
    _record_source_digests(function)
    compiled = numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    return cast(Function, _quick_to_compile(compiled))


def _quick_to_compile(dispatcher: Any) -> Any:
    """Spare Numba two kinds of work that change no result.

    It would compile a function again for each whole-number constant that it is called with. And the garbage collector
    would search the compiler's many objects again and again.
    """
    if numba.config.DISABLE_JIT:
        return dispatcher
    template_for, compile_for = dispatcher.get_call_template, dispatcher.compile

    def template_for_any_integer(arguments: Any, keywords: Any) -> Any:
        return template_for(tuple(map(numba.types.unliteral, arguments)), keywords)

    def compile_without_collecting(signature: Any) -> Any:
        collecting = gc.isenabled()
        gc.disable()
        try:
            return compile_for(signature)
        finally:
            if collecting:
                gc.enable()

    dispatcher.get_call_template = template_for_any_integer
    dispatcher.compile = compile_without_collecting
    return dispatcher


class _Cache(FunctionCache):
    """Numba's cache of one kernel, which goes stale when any source or constant that the kernel uses changes."""

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        """Numba's key for a signature, after pointing the cache at files stamped with the kernel's digest.

        Every load and save starts here. The digest cannot be taken sooner, since a kernel's helpers may not all be
        defined until its first call.
        """
        parts = sorted({_digest(__name__), *_ingredients(self._py_func, set())})
        stamp = hashlib.sha256("\n".join(parts).encode()).hexdigest()
        self._cache_file = _CheckedFiles(self._cache_path, self._impl.filename_base, stamp)
        return super()._index_key(signature, codegen)


class _CheckedFiles(IndexDataCacheFile):
    """Cache files with a checksum. One that is damaged, or holds other code than its index says, counts as absent."""

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (self._source_stamp, key, data))

    def load(self, key: Any) -> Any:
        found = super().load(key)
        return found[2] if found and found[:2] == (self._source_stamp, key) else None

    def _dump(self, content: Any) -> bytes:
        """Pickle the content and append its checksum, which unpickling ignores."""
        body = super()._dump(content)
        return body + hashlib.sha256(body).digest()

    def _load_index(self) -> Any:
        try:
            with Path(self._index_path).open("rb") as file:
                pickle.load(file)  # Numba's version
                return super()._load_index() if _checksum_matches(file.read()) else {}
        except Exception:  # a damaged pickle can raise anything
            return {}

    def _load_data(self, name: str) -> Any:
        content = Path(self._data_path(name)).read_bytes()
        return pickle.loads(content) if _checksum_matches(content) else None


def _checksum_matches(content: bytes) -> bool:
    return hashlib.sha256(content[:-32]).digest() == content[-32:]


def _ingredients(thing: Any, seen: set[int]) -> Iterator[str]:
    """The digest of the file that defines `thing`, and the same for all that it uses. Constants count by value."""
    thing = _unwrapped(thing)
    module = _module_of(thing)
    if id(thing) in seen or not module:
        return
    seen.add(id(thing))
    yield _digest(module)
    if not isinstance(thing, FunctionType):
        return
    names = set(_names(thing.__code__))
    modules = [value for value in thing.__globals__.values() if isinstance(value, ModuleType) and _module_of(value)]
    for scope in (thing.__globals__, *map(vars, modules)):
        for name in names & scope.keys():
            value = scope[name]
            if isinstance(value, np.ndarray):
                yield f"{module}.{name} = {value.dtype} {value.tolist()}"
            elif _is_constant(value):
                yield f"{module}.{name} = {value!r}"
            else:
                yield from _ingredients(value, seen)


def _is_constant(value: Any) -> bool:
    if isinstance(value, tuple):
        return all(isinstance(item, np.ndarray) or _is_constant(item) for item in value)
    return value is None or isinstance(value, int | float | complex | str | np.generic)


def _names(code: CodeType) -> Iterator[str]:
    """The global and attribute names that this code uses, with those of the functions nested in it."""
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)


def _unwrapped(thing: Any) -> Any:
    """The Python function behind a kernel, a helper or an intrinsic."""
    return inspect.unwrap(thing) if callable(thing) else thing


def _module_of(thing: Any) -> str | None:
    """The name of the module that holds the source of a function, class or module; None for a library's."""
    if not isinstance(thing, FunctionType | type | ModuleType):
        return None
    name = thing.__name__ if isinstance(thing, ModuleType) else thing.__module__
    return None if name.partition(".")[0] in _LIBRARIES else name


def _digest(module: str) -> str:
    """The SHA-256 of a module's source, as it was when first asked for."""
    if module not in _digests:
        try:
            source = Path(inspect.getfile(sys.modules[module])).read_bytes()
        except (KeyError, TypeError, OSError):  # typed at a prompt, where Numba's own digest of the bytecode serves
            source = b""
        _digests[module] = hashlib.sha256(source).hexdigest()
    return _digests[module]


def _record_source_digests(function: Callable[..., Any]) -> None:
    _digests.pop(function.__module__, None)  # it may have been reloaded
    for thing in (function, *function.__globals__.values()):
        module = _module_of(_unwrapped(thing))
        if module:
            _digest(module)
