"""Finds the methods that modules define: those of the catalogue, and those of a user, in the same way."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from types import MappingProxyType, ModuleType

from dsmcore.methods import catalogue
from dsmcore.methods.method import Method, MethodError


def with_methods_of(module: ModuleType, known: Mapping[str, Method]) -> dict[str, Method]:
    """`known` and every `Method` that the module names, alone or in a list. One that it imports is no duplicate."""
    methods = dict(known)
    for value in vars(module).values():
        for method in value if isinstance(value, list | tuple) else [value]:
            if isinstance(method, Method) and methods.setdefault(method.id, method) is not method:
                raise MethodError(f"there is a method {method.id} already: give this one another id")
    return methods


@cache
def built_in_methods() -> Mapping[str, Method]:
    """The published methods by id, in alphabetical order."""
    methods: dict[str, Method] = {}
    for found in pkgutil.iter_modules(catalogue.__path__, f"{catalogue.__name__}."):
        methods = with_methods_of(importlib.import_module(found.name), methods)
    return MappingProxyType(dict(sorted(methods.items())))
