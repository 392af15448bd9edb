"""Loads the design methods of the modules that `method_modules` names."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import importlib
import os
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from types import ModuleType

import dsmcore
from dsmcore.methods.method import Method, MethodError
from dsmcore.methods.registry import RESERVED_IDS, built_in_methods, with_methods_of
from pipelines.errors import UserError
from pipelines.schema.fits import FITTED_MARK, is_fitted
from pipelines.settings import Settings


def load_methods(modules: Sequence[str]) -> dict[str, Method]:
    """The built-in methods, then each module's in the order it defines them."""
    built_in = built_in_methods()
    reserved = {id: built_in[id] for id in RESERVED_IDS}
    own: dict[str, Method] = {}
    for name in dict.fromkeys(modules):
        with plain_errors(f"method module {name}: "):
            module = _from_file(Path(name)) if name.endswith(".py") else _import_module(name)
            found = with_methods_of(module, {}, ignoring=built_in)
            if not found:
                raise MethodError("it defines no method: decorate a function with @dsmcore.design_method(...)")
            taken = {id: method for id, method in own.items() if not _is_same_rule(method, found.get(id))}
            with_methods_of(module, reserved | taken, ignoring=built_in)  # refuses an id that is taken
            for id in found:
                require_unreserved(id)
            own |= found
    return {id: method for id, method in built_in.items() if id not in own} | own


def _is_same_rule(one: Method, other: Method | None) -> bool:
    """Whether the two are one definition, whose file was run both for `method_modules` and by an import."""
    return other is not None and _definition(one) is not None and _definition(one) == _definition(other)


def _definition(method: Method) -> tuple[str, str] | None:
    """The file and the name under which a module defines the method; None if its function was made elsewhere."""
    function = method.strength.func if isinstance(method.strength, functools.partial) else method.strength
    names = getattr(function, "__globals__", {})
    name = next((name for name, value in names.items() if value is method), None)
    if name is None or not names.get("__file__"):
        return None
    return os.path.realpath(Path(names["__file__"]).expanduser()), name


def own_rules(settings: Settings) -> Callable[[], list[str]]:
    """Gives the ids of the user's own methods. Neither the settings nor the modules are read until it is called."""

    @functools.cache
    def ids() -> list[str]:
        loaded = load_methods(settings.method_modules)
        return [id for id, method in loaded.items() if method is not built_in_methods().get(id)]

    return ids


def require_unreserved(id: str) -> None:
    if is_fitted(id):
        raise MethodError(f"{id} cannot be a method's id: {FITTED_MARK} marks the fits that a run makes")


@contextlib.contextmanager
def plain_errors(prefix: str = "") -> Iterator[None]:
    """Turn a method's fault into a message with the line at fault. What a method prints stays out of the results."""
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    except MethodError as error:
        raise UserError(f"{prefix}{error}{_user_line(error.__cause__)}") from error


def _from_file(path: Path) -> ModuleType:
    """Load a module by running its file afresh, so that a long-lived process sees every edit."""
    try:
        source = path.expanduser().read_bytes()
    except OSError as error:
        raise MethodError(f"it cannot be read: {error.strerror}") from None
    module = ModuleType(f"_dsmcal_methods_{hashlib.sha256(bytes(path)).hexdigest()[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look their module up there
    with _catch_load_errors():
        exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    return module


def _import_module(name: str) -> ModuleType:
    with _catch_load_errors():
        try:
            return importlib.import_module(name)
        except ModuleNotFoundError as error:
            if f"{name}.".startswith(f"{error.name}."):
                raise MethodError("no such module is installed: for a file, give its path, ending in .py") from None
            raise


@contextlib.contextmanager
def _catch_load_errors() -> Iterator[None]:
    """Turn any failure of a user's module as it loads, even `sys.exit`, into a MethodError."""
    try:
        yield
    except MethodError:
        raise
    except (Exception, SystemExit) as error:
        raise MethodError(f"it failed to load: {type(error).__name__}: {error}") from error


def _user_line(error: BaseException | None) -> str:
    """The outermost frame that is not ours, which is the user's own line."""
    folders = [f"{Path(file).parent}{os.sep}" for file in (dsmcore.__file__, __file__, importlib.__file__)]
    ours = (*folders, "<", contextlib.__file__)  # "<" begins the name of a frozen module
    frames = traceback.extract_tb(error.__traceback__) if error else []
    for frame in frames:
        if not frame.filename.startswith(ours):
            return f" ({frame.filename}, line {frame.lineno})"
    return ""
