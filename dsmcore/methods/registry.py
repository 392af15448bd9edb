"""Finds the methods that modules define: those of the catalogue, and those of a user, in the same way."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Mapping
from functools import cache
from types import MappingProxyType, ModuleType

from dsmcore.methods import catalogue
from dsmcore.methods.method import Method, MethodError

RESERVED_IDS = frozenset(
    [f"yr{number:02}" for number in range(1, 20)]
    + ["yr18_085", "s100_07_dsm", "s100_07_ewm", "s100_07_ewm_l1000", "s100_16_dsm", "s100_24_dsm", "dinis_global"]
    + ["dinis_global_rack", "landesmann", "landesmann_1", "landesmann_2", "en1993_1_1", "bs5950"]
)
"""The built-in methods of the first release. Any later one gives way to a user's method or ratio of the same id,
which may be older than it. So this list never grows."""


def with_methods_of(
    module: ModuleType, known: Mapping[str, Method], ignoring: Mapping[str, Method] | None = None
) -> dict[str, Method]:
    """`known` and every `Method` that the module names, alone or in a list. One that it imports is no duplicate."""
    methods = dict(known)
    for value in vars(module).values():
        candidates = value if isinstance(value, list | tuple) else [value]
        for method in candidates:
            if not isinstance(method, Method) or (ignoring and ignoring.get(method.id) is method):
                continue
            if methods.setdefault(method.id, method) is not method:
                raise MethodError(f"there is a method {method.id} already: give this one another id")
    return methods


@cache
def built_in_methods() -> Mapping[str, Method]:
    """The catalogue's methods by id, in alphabetical order."""
    methods: dict[str, Method] = {}
    for found in pkgutil.iter_modules(catalogue.__path__, f"{catalogue.__name__}."):
        methods = with_methods_of(importlib.import_module(found.name), methods)
    return MappingProxyType(dict(sorted(methods.items())))
