"""A design method: a function from columns to strengths, with its source, its scope and its limits."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsmcore.methods.arrays import Array, ColumnArrays, Mask, has_template, unknowns, watched
from dsmcore.methods.constant import Constant, fault_of
from dsmcore.quantities import QUANTITIES

LIMIT_STATES = ("global", "local", "distortional")
UNKNOWN_HOLES = "the holes are of unknown size"
ECCENTRIC = "the load is eccentric, and the methods are for concentric loads"
CUSTOM = "no rule for a custom section: the method needs a template's dimensions"
LOADS_ALONE = "no rule for a row with loads alone: the method needs the section's geometry"
NOT_FOR_BRACED = "no rule for a braced column: the formula gives no strength with an infinite Pcre"
NO_STRENGTH = "the fitted constants give no positive, finite strength"
UNCHECKED = "the limits cannot be checked without a template's dimensions"

_TEMPLATE = [name for name, quantity in QUANTITIES.items() if quantity.needs == "template"]
_GEOMETRY = [name for name, quantity in QUANTITIES.items() if quantity.needs]

Strengths = Mapping[str, Array]
StrengthFunction = Callable[..., Mapping[str, ArrayLike] | ArrayLike]  # of the columns, and any constants by name
Conditions = Mapping[str, Callable[[ColumnArrays], ArrayLike]]

# An id names a folder of the lake: one letter case, and none of the names that Windows keeps for devices.
_ID = re.compile(r"(?!(con|prn|aux|nul|null|com\d|lpt\d)$)[a-z][a-z0-9_]{0,63}")


class MethodError(ValueError):
    """A method is defined wrongly, fails, or returns what cannot be a strength."""


@dataclass(frozen=True)
class Prediction:
    """For each column: the nominal strength Pn in N (NaN if there is none), and whether it is within the limits."""

    Pn: Array
    in_scope: Mask
    # Out of scope only because the limits cannot be checked.
    _unchecked: Mask = field(repr=False)
    # Without a strength only because fitted constants give none that is positive and finite.
    _fit_failed: Mask = field(repr=False)
    # Text is held as indices into short lists, with −1 for none, so that a million rows cost no million strings.
    _state_codes: NDArray[np.int8] = field(repr=False)
    _note_codes: NDArray[np.intp] = field(repr=False)
    _notes: tuple[str, ...] = field(repr=False)

    @property
    def limit_state(self) -> NDArray[np.str_]:
        """The governing limit state: global, local or distortional. It is empty if none is named, or there is no Pn."""
        return np.array([*LIMIT_STATES, ""])[self._state_codes]

    @property
    def note(self) -> NDArray[np.str_]:
        """Why there is no strength, or which limits the column is outside, and any remark; else empty."""
        return np.array([*self._notes, ""])[self._note_codes]


@dataclass(frozen=True, kw_only=True)
class Method:
    """A design rule: its formula, source, limits and constants. `design_method` makes one, and describes the fields."""

    id: str
    strength: StrengthFunction
    description: str
    citation: str
    scope: str
    no_rule: Conditions = field(default_factory=dict)
    outside: Conditions = field(default_factory=dict)
    remarks: Conditions = field(default_factory=dict)
    constants: Mapping[str, Constant] = field(default_factory=dict)
    not_fitted: Conditions = field(default_factory=dict)
    unconfirmed: bool = False
    # Constants that a fit chose can fail on a column that it never saw. That is a result, and no fault of the formula.
    _fallible: bool = field(default=False, repr=False)
    # The bundled data sets that shaped the rule. There it is in sample, and its cross-validated fit stands for it.
    _fitted_to: tuple[str, ...] = field(default=(), repr=False)
    # Those that shaped one part of it. It is judged there like any other rule, with a note.
    _partly_fitted_to: tuple[str, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        require_id(self.id)
        for name in ("citation", "scope"):
            if not (isinstance(getattr(self, name), str) and getattr(self, name).strip()):
                raise MethodError(f"method {self.id} needs a {name}, as text")
        for name in ("no_rule", "outside", "remarks", "not_fitted"):
            given = getattr(self, name)
            if not (
                isinstance(given, Mapping)
                and all(isinstance(reason, str) and reason and callable(test) for reason, test in given.items())
            ):
                raise MethodError(
                    f"{name} of method {self.id} must map each reason to a function of the columns, "
                    'as in {"H/t is above 200": lambda c: c.H / c.t > 200}'
                )
        fault = fault_of(self.constants, self.strength)
        if fault:
            raise MethodError(f"the constants of method {self.id} {fault}")
        if self.constants:
            declared = {name: constant.value for name, constant in self.constants.items()}
            object.__setattr__(self, "strength", partial(self.strength, **declared))

    def __call__(self, c: ColumnArrays, constants: Mapping[str, float] | None = None) -> Strengths:
        """The strength in each limit state, before any condition is looked at. A bare array is under the key "".

        `constants` take the place of the declared values.
        """
        values = {name: constant.value for name, constant in self.constants.items()} | dict(constants or {})
        where = f" with {', '.join(f'{name} = {value:.6g}' for name, value in values.items())}" if values else ""
        result = self._run(partial(self.strength, **values), c, where)
        if not isinstance(result, Mapping):
            return {"": self._array(result, c, "fiu", "numbers", "").astype(float, copy=False)}
        if not result or not set(result) <= set(LIMIT_STATES):
            raise MethodError(
                f"method {self.id} returned the keys {list(result)}: the limit states are {', '.join(LIMIT_STATES)}"
            )
        return {
            state: self._array(P, c, "fiu", "numbers", f" as its {state} strength").astype(float, copy=False)
            for state, P in result.items()
        }

    def predict(self, c: ColumnArrays) -> Prediction:
        """Give each column its strength, its scope and its note.

        Pn is the least of the limit states' strengths. Of equal ones, the first listed governs.
        """
        reasons = {ECCENTRIC: np.abs(c.eccentricity) > 0, **self._hold(self.no_rule, c)}
        refused = _any(reasons, len(c))
        Pn = np.full(len(c), np.inf)
        governs = np.full(len(c), -1, np.int8)
        fit_failed = np.zeros(len(c), bool)
        if not refused.all():
            seen = watched(c)
            strengths = self(seen)
            lacking = _lacking(seen)
            reasons |= {reason: rows & ~refused for reason, rows in lacking.items()}
            refused |= _any(lacking, len(c))
            if self._fallible or c.braced.any():
                least = np.minimum.reduce(list(strengths.values()))
                failed = ~refused & ~((least > 0) & np.isfinite(least))
                fit_failed = failed & ~c.braced & self._fallible
                reasons |= {NOT_FOR_BRACED: failed & c.braced, NO_STRENGTH: fit_failed}
                refused |= failed & (c.braced | self._fallible)
            for state, P in strengths.items():
                self._require(refused | (P > 0), P, c, f"{state} strength".strip())
                if state:
                    governs[Pn > P] = LIMIT_STATES.index(state)
                Pn = np.minimum(Pn, P)
            self._require(refused | np.isfinite(Pn), Pn, c, "least strength")
        seen = watched(c)
        limits = self._hold(self.outside, seen)
        within = ~refused & ~_any(limits, len(c))
        unchecked = ~has_template(c)
        if unchecked.any():
            unchecked &= _any(unknowns(seen), len(c))
            limits[UNCHECKED] = unchecked
        for reason, rows in (limits | self._hold(self.remarks, c)).items():
            reasons[reason] = (rows & ~refused) | reasons.get(reason, False)
        Pn[refused] = np.nan
        governs[refused] = -1
        note_codes, notes = _joined(reasons, len(c))
        return Prediction(
            Pn,
            in_scope=within & ~unchecked,
            _unchecked=within & unchecked,
            _fit_failed=fit_failed,
            _state_codes=governs,
            _note_codes=note_codes,
            _notes=notes,
        )

    def kept_from_fits(self, c: ColumnArrays) -> dict[str, Mask]:
        """The columns that each reason under `not_fitted` describes."""
        return self._hold(self.not_fitted, c)

    def _hold(self, conditions: Conditions, c: ColumnArrays) -> dict[str, Mask]:
        held = {}
        for reason, test in conditions.items():
            where = f" in its condition {reason!r}"
            held[reason] = self._array(self._run(test, c, where), c, "b", "true or false", where)
        return held

    def _run(self, function: Callable[[ColumnArrays], object], c: ColumnArrays, where: str) -> object:
        try:
            with np.errstate(all="ignore"):  # the results are checked instead, on the rows where they are used
                return function(c)
        except MethodError:
            raise
        except (Exception, SystemExit) as error:
            raise MethodError(f"method {self.id} failed{where}: {type(error).__name__}: {error}") from error

    def _array(self, result: object, c: ColumnArrays, kinds: str, wanted: str, where: str) -> NDArray:
        try:
            array = (
                np.ma.filled(result.astype(float), np.nan)
                if isinstance(result, np.ma.MaskedArray)
                else np.asarray(result)
            )
        except ValueError:
            array = np.asarray(None)
        if array.dtype.kind not in kinds:
            given = f"an array of {array.dtype}" if array.ndim else repr(result)[:60]
            raise MethodError(f"method {self.id} returned {given}{where}, and must return {wanted}")
        if array.shape != (len(c),):
            given = f"shape {array.shape}" if array.ndim else "a single value"
            raise MethodError(
                f"method {self.id} returned {given}{where}, and must return one value for each of {len(c)} columns"
            )
        return array

    def _require(self, sound: Mask, P: Array, c: ColumnArrays, what: str) -> None:
        if not sound.all():
            first = int(np.argmin(sound))
            raise MethodError(
                f"method {self.id} gives a {what} that is no positive number for {np.sum(~sound)} of {len(c)} columns, "
                f"first {P[first]:g} for a {c.section[first] or 'column'} with H = {c.H[first]:g}, t = {c.t[first]:g} "
                f"and L = {c.L[first]:g} mm. Mend the formula, or list such columns under no_rule"
            )


def design_method(
    id: str,
    *,
    citation: str,
    scope: str,
    no_rule: Conditions | None = None,
    outside: Conditions | None = None,
    remarks: Conditions | None = None,
    constants: Mapping[str, Constant] | None = None,
    not_fitted: Conditions | None = None,
    unconfirmed: bool = False,
) -> Callable[[StrengthFunction], Method]:
    """Decorate a function of `ColumnArrays` as a design method. Its docstring is the method's description.

    The function returns nominal strengths in N: one array, or a dict from "global", "local" or "distortional" to an
    array. A limit state that does not apply to a column is infinite there. A column gets no strength if the function
    reads a quantity that is unknown for it, or if its load is eccentric. A braced column has an infinite Pcre, so that
    `global_curve(c.Py, c.Pcre)` is Py.

    A condition maps a reason, which becomes the column's note, to a function that is true for the columns it describes.
    By default there are no conditions and no constants.

    Args:
        id: The method's name in every table: a letter, then at most 63 lower-case letters, digits or underscores.
        citation: Where the rule comes from.
        scope: What the rule is for, in words.
        no_rule: Conditions under which a column gets no strength, whatever the function returns for it.
        outside: Conditions under which a column gets a strength, and is out of scope.
        remarks: Conditions under which a column gets the note and nothing else.
        constants: The function's further arguments, each with its `Constant`. The method uses their declared values. A
            run also fits them to each data set's columns within the limits.
        not_fitted: Conditions under which a column is left out of that fit.
        unconfirmed: Whether some of its equations could not be checked against their source. The report marks such a
            method. Default False.

    Returns:
        The decorator. The method that it makes has `predict(columns)`, which gives the arrays `Pn`, `limit_state`,
        `in_scope` and `note`.

    Raises:
        ValueError: If the id, a condition or a constant is not as described.

    References:
        The manual's reference page on methods lists every quantity that the function can read.

    Example:
        >>> import dsmcore
        >>> @dsmcore.design_method("global_only", citation="An example", scope="Fully effective columns")
        ... def global_only(c):
        ...     return dsmcore.global_curve(c.Py, c.Pcre)
        >>> global_only.predict(dsmcore.ColumnArrays(Py=100e3, Pcre=100e3)).Pn.round().tolist()
        [65800.0]
    """

    def decorate(strength: StrengthFunction) -> Method:
        return Method(
            id=id,
            strength=strength,
            description=" ".join((inspect.getdoc(strength) or "").split()),
            citation=citation,
            scope=scope,
            no_rule={} if no_rule is None else no_rule,
            outside={} if outside is None else outside,
            remarks={} if remarks is None else remarks,
            constants={} if constants is None else constants,
            not_fitted={} if not_fitted is None else not_fitted,
            unconfirmed=unconfirmed,
        )

    return decorate


def fitted_to(*data_sets: str, partly: bool = False) -> Callable[[Method], Method]:
    """Decorate a built-in method whose constants, or `partly` those of one part, were fitted to bundled data sets."""

    def decorate(method: Method) -> Method:
        return replace(method, _partly_fitted_to=data_sets) if partly else replace(method, _fitted_to=data_sets)

    return decorate


def require_id(id: object) -> None:
    if not (isinstance(id, str) and _ID.fullmatch(id)):
        raise MethodError(
            f"{id!r} cannot be a method's id, which also names a folder: start with a letter, and use at most 64 "
            "lower-case letters, digits and _"
        )


def _lacking(seen: ColumnArrays) -> dict[str, Mask]:
    """Reasons for the rows on which a quantity that was read is unknown."""
    missing = unknowns(seen)
    unsized = _any(missing, len(seen)) & seen.perforated & np.isnan(seen.hole_width) & np.isnan(seen.Pyn)
    reasons = {UNKNOWN_HOLES: unsized}
    if missing and not has_template(seen).all():
        for reason, rows, names in (
            (CUSTOM, seen.section == "custom", _TEMPLATE),
            (LOADS_ALONE, ~seen.has_geometry, _GEOMETRY),
        ):
            needed = _any({name: missing[name] for name in names if name in missing}, len(seen))
            reasons[reason] = rows & needed & ~_any(reasons, len(seen))
    explained = _any(reasons, len(seen))
    return reasons | {f"{name} is not known": rows & ~explained for name, rows in missing.items()}


def _any(masks: Mapping[str, Mask], n: int) -> Mask:
    return np.logical_or.reduce([np.zeros(n, bool), *masks.values()])


def _joined(reasons: Mapping[str, Mask], n: int) -> tuple[NDArray[np.intp], tuple[str, ...]]:
    """Each row's reasons joined by "; ", as an index into the distinct texts."""
    codes, texts = np.zeros(n, np.intp), [""]
    for reason, rows in reasons.items():
        if rows.any():
            before = codes[rows]
            present = np.bincount(before, minlength=len(texts)) > 0
            codes[rows] = (len(texts) - 1 + np.cumsum(present))[before]
            texts += [f"{texts[k]}; {reason}" if k else reason for k in np.flatnonzero(present)]
    return codes - 1, tuple(texts[1:])
