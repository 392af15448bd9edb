"""A user's methods, known by what they return. So it does not matter how a method gets its numbers."""

from __future__ import annotations

import hashlib
import importlib
import inspect
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial

import numpy as np
import pandas as pd

from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.method import Method, MethodError, Prediction
from dsmcore.methods.registry import built_in_methods
from pipelines import digests
from pipelines.engine.inputs import method_files
from pipelines.lake import cached_tables
from pipelines.lake.result_cache import CachedTable
from pipelines.stages.common.array_tables import arrays_of
from pipelines.stages.common.doubts import Doubts
from pipelines.stages.common.loading import load_methods, plain_errors

TRIALS = 3
"""How many seeded sets of values a method's constants are tried at."""

# The modules that users' methods brought in during earlier runs of this process. Python would not read them again.
_imported: set[str] = set()


class OwnMethods:
    """The methods of the modules that `method_modules` names, loaded afresh and once for the whole run.

    `rules` holds them with the built-in ones, and `ids` names the user's. `declarations` is a digest of all that the
    table `methods` and the reader take from them. `files` holds the digest of each module's file.
    Raises `UserError` for a module that is faulty.
    """

    def __init__(self, modules: Sequence[str]) -> None:
        self._packages = {name.partition(".")[0] for name in modules if not name.endswith(".py")}
        self._has_modules = bool(modules)
        if modules:
            while _imported:
                sys.modules.pop(_imported.pop(), None)
            importlib.invalidate_caches()
        with self.noting_imports():
            self.files = method_files(modules)
            self.rules = load_methods(modules)
        self.ids = [id for id, method in self.rules.items() if method is not built_in_methods().get(id)]
        self.declarations = digests.digest([_declaration(self.rules[id]) for id in self.ids])
        self._sources = {id: _source_digest(self.rules[id]) for id in self.ids}

    def fingerprint(self, id: str, probes: Sequence[ColumnArrays]) -> str:
        """A digest of the method's source file, its declaration, and all that it returns for these columns."""
        method, found = self.rules[id], hashlib.sha256()
        with self.noting_imports(), plain_errors():
            for c in probes:
                for call in _calls(method, c):
                    for value in _returned(call):
                        found.update(np.ascontiguousarray(value).data)
        return digests.digest(self._sources[id], _declaration(method), found.hexdigest())

    @contextmanager
    def noting_imports(self) -> Iterator[None]:
        """Note the modules of the user's that are imported meanwhile, so that the next run imports them anew."""
        if not self._has_modules:
            yield
            return
        before = set(sys.modules)
        try:
            yield
        finally:
            _imported.update(filter(self._is_users, sys.modules.keys() - before))

    def _is_users(self, module: str) -> bool:
        """Whether a loaded module is the user's own: not Python's, not an installed library's and not dsmcal's."""
        package = module.partition(".")[0]
        file = getattr(sys.modules[module], "__file__", None)
        if package in self._packages:
            return True
        libraries = (sysconfig.get_path("stdlib"), *digests.library_folders())
        is_source = isinstance(file, str) and file.endswith(".py") and not file.startswith(libraries)
        return is_source and package not in (*digests.PACKAGES, "dsmcal")


def stored_probes(method_inputs: CachedTable, varied_inputs: CachedTable) -> list[ColumnArrays]:
    """All the columns that a run gives to a method, as `probes_of` finds them in a data set's cached tables."""
    table = cached_tables.read([method_inputs])
    return probes_of(arrays_of(table), table, varied_inputs)


def probes_of(c: ColumnArrays, buckling: pd.DataFrame, varied_inputs: CachedTable) -> list[ColumnArrays]:
    """All the columns that a run gives to a method.

    They are the data set's own, those with their doubtful loads lowered, and the varied ones of the sensitivities.
    """
    probes = [c, Doubts(buckling, c).lowered, arrays_of(cached_tables.read([varied_inputs]))]
    return [probe for probe in probes if len(probe)]


def _calls(method: Method, c: ColumnArrays) -> list[Callable[[], Prediction | Mapping[str, np.ndarray]]]:
    """Each way in which a run calls the method on these columns, with seeded trial values of its constants."""
    calls: list = [partial(method.predict, c), partial(method, c), partial(method.kept_from_fits, c)]
    if method.constants:
        rng = np.random.default_rng(0)
        for _ in range(TRIALS):
            values = {name: rng.uniform(constant.low, constant.high) for name, constant in method.constants.items()}
            calls.append(partial(method, c, values))
    return calls


def _returned(call: Callable[[], Prediction | Mapping[str, np.ndarray]]) -> list[np.ndarray]:
    """What the call returns, as arrays. A failure counts as a result here: the step that meets it reports it."""
    try:
        result = call()
    except MethodError:
        return [np.frombuffer(b"failed", np.uint8)]
    if isinstance(result, Prediction):
        result = vars(result)
    names = np.frombuffer(repr(list(result)).encode(), np.uint8)
    return [names, *(np.asarray(value).ravel().view(np.uint8) for value in result.values())]


def _declaration(method: Method) -> list[object]:
    """All that a method says of itself, as plain values for a digest."""
    conditions = method.no_rule, method.outside, method.remarks, method.not_fitted
    about = method.id, method.description, method.citation, method.scope, method.unconfirmed
    return [*about, dict(method.constants), *map(list, conditions)]


def _source_digest(method: Method) -> str | None:
    """The digest of the file that defines the method's function, if it has one."""
    function = method.strength.func if isinstance(method.strength, partial) else method.strength
    code = getattr(inspect.unwrap(function), "__code__", None)
    return digests.file_digest(code.co_filename) if code else None
