"""What a design method is given: the loads and dimensions of many columns, one array for each quantity."""

from __future__ import annotations

import copy
import difflib
import functools
from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsmcore.quantities import DTYPES, QUANTITIES, UNIT_OF, Quantities
from dsmcore.quantities import Array as Array
from dsmcore.quantities import Mask as Mask
from dsmcore.quantities import Words as Words

_UNKNOWN: dict[type, Any] = {np.float64: np.nan, np.bool_: False, np.str_: ""}
_DEFAULTS = {name: q.default for name, q in QUANTITIES.items() if q.default is not None}
_IF_BRACED = {name: q.if_braced for name, q in QUANTITIES.items() if q.if_braced is not None}
HOLE_FACTORS = ("HWF", "HLF", "HSF")


def remembered(term: Callable[..., NDArray[Any]]) -> Callable[..., NDArray[Any]]:
    """Decorate `term(c, *constants)`, so that it is computed again only if the constants differ from the last call's.

    A fit evaluates a rule on the same columns thousands of times, and changes one constant at a time.
    """

    name = f"{term.__module__}.{term.__qualname__}"

    @functools.wraps(term)
    def latest(c: ColumnArrays, *constants: float) -> NDArray[Any]:
        is_known = name in c._remembered and c._remembered[name][0] == constants
        if not is_known or len(c) == 1:  # a calculation sheet shows only what is computed for its column
            c._remembered[name] = constants, _locked(term(c, *constants))
        return c._remembered[name][1]

    return latest


class ColumnArrays(Quantities):
    """The loads and dimensions of many columns, as read-only arrays of equal length, in N, mm, MPa and degrees.

    A design method is given one of these. Each quantity is an attribute, such as `c.Py`, `c.Pcrl` or `c.t`.

    NaN means unknown. What a column does not have is no unknown: a missing lip or hole measures 0, and the load of a
    mode that the section lacks is infinite. A braced column has no global mode: whatever is given, its global loads are
    infinite and its effective length factors are 0.

    Args:
        **quantities: Any of the quantities, as arrays or as scalars. Those left out are unknown, but for lips and
            holes, which are then absent.

    Raises:
        TypeError: If a keyword is no quantity.
        ValueError: If the arrays differ in length, or have more than one dimension.

    Example:
        >>> import dsmcore
        >>> c = dsmcore.ColumnArrays(Py=[100e3, 200e3], Pcrl=50e3)
        >>> (c.Pcrl_h / c.Py).tolist()  # without holes, Pcrl_h is Pcrl
        [0.5, 0.25]
    """

    def __init__(self, **quantities: ArrayLike) -> None:
        unknown = sorted(quantities.keys() - QUANTITIES.keys())
        if unknown:
            raise TypeError(_unknown_quantity_message(unknown[0]))
        given: dict[str, NDArray[Any]] = {
            name: np.atleast_1d(np.asarray(value, DTYPES[name])) for name, value in quantities.items()
        }
        shape = np.broadcast_shapes((1,), *{value.shape for value in given.values()})
        if len(shape) != 1:
            raise ValueError(f"each quantity must be a scalar or a one-dimensional array, not of shape {shape}")
        values = given if len(given) == len(QUANTITIES) else _completed(given)
        if np.any(values["braced"]):
            values |= {name: np.where(values["braced"], value, values[name]) for name, value in _IF_BRACED.items()}
        self._keep({name: _read_only(np.asarray(value), shape) for name, value in values.items()})

    def _keep(self, values: Mapping[str, NDArray[Any]]) -> None:
        """Store these arrays, and start with empty caches and an empty record of what has been read."""
        self._values = values
        self._sections: dict[tuple[str, ...], Mask] = {}  # comparing text is slow, and a fit asks again and again
        # The columns for which each quantity has been read, and those for which a reading counts now.
        self._read: dict[str, Mask | bool] = {}
        self._reading: Mask | bool = True
        self._remembered: dict[str, tuple[tuple[float, ...], Any]] = {}

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NDArray[Any]:
            if name not in QUANTITIES:
                raise AttributeError(_unknown_quantity_message(name))
            if self._read.get(name) is not True:
                self._read[name] = True if self._reading is True else self._read.get(name, False) | self._reading
            return self._values[name]

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"the columns are read-only, so {name} cannot be set")
        super().__setattr__(name, value)

    def __copy__(self) -> ColumnArrays:
        """A shallow copy, without the results that `remembered` has kept.

        It is spelt out, since the default asks for attributes that are not there, and each such error costs a search.
        """
        other = object.__new__(type(self))
        other.__dict__.update(self.__dict__, _remembered={})
        return other

    def __len__(self) -> int:
        return len(self._values["Py"])

    def __getitem__(self, rows: Any) -> ColumnArrays:
        """The columns that a mask, a slice or an array of indices selects."""
        index = np.atleast_1d(np.arange(len(self))[rows])
        if index.ndim > 1:
            raise ValueError("columns are selected by a slice, or by a one-dimensional mask or array of indices")
        selected = object.__new__(ColumnArrays)
        selected._keep(_RowSubset(self._values, index))
        return selected

    def replace(self, **quantities: ArrayLike) -> ColumnArrays:
        """Copy the columns, with other values for some quantities.

        No other quantity is worked out again: a new `fy` leaves `Py` as it was. The exception is that a braced column
        always gets infinite global loads and effective length factors of 0.

        Args:
            **quantities: The new values, as arrays or as scalars, in N, mm, MPa and degrees.

        Returns:
            The new columns. These ones are unchanged.

        Raises:
            TypeError: If a keyword is no quantity.
            ValueError: If the arrays differ in length, or have more than one dimension.

        Example:
            >>> c = dsmcore.ColumnArrays(Py=[100e3, 200e3], Pcrl=50e3)
            >>> stiffer = c.replace(Pcrl=2 * c.Pcrl)
            >>> stiffer.Pcrl.tolist(), stiffer.Pcrl_h.tolist()  # Pcrl_h does not follow
            ([100000.0, 100000.0], [50000.0, 50000.0])
        """
        return ColumnArrays(**{**self._values, **quantities})

    def is_section(self, *names: str) -> Mask:
        """Test which columns have one of these kinds of section.

        Args:
            *names: One or more of the names that `Shape` takes as its `section`. An unknown name matches nothing.

        Returns:
            A boolean array, with one element for each column.

        Example:
            >>> c = dsmcore.ColumnArrays(section=["lipped_c", "hat", "lipped_z"])
            >>> c.is_section("lipped_c", "lipped_z").tolist()
            [True, False, True]
        """
        if names not in self._sections:
            self._sections[names] = one_of(self.section, names)
        return self._sections[names].copy()

    @property
    def HWF(self) -> Array:
        """The hole width factor: `HWF_nominal`, or else hole width / flat width of the holed wall. 0 without holes.

        Holes side by side add up. A web's or flange's flat width is its overall width less max(R, t) at a square
        corner.
        """
        return self._hole_width_factor().copy()

    @remembered
    def _hole_width_factor(self) -> Array:
        nominal, named = self._values["HWF_nominal"], self._values["hole_wall_width"]
        derived = np.isnan(nominal) | ~self.perforated
        c = only_for(self, self.perforated & derived & np.isnan(named))
        flat = flat_widths(c, np.maximum(c.R, c.t))
        flange = np.where(is_angle(c), flat["flange"], (flat["flange"] + flat["flange2"]) / 2)
        width = np.where(np.isnan(named), np.where(c.hole_location == "flanges", flange, flat["web"]), named)
        c = only_for(self, derived)
        return np.where(derived, self._if_holed(c.holes_across * c.hole_width, width), nominal)

    @property
    def HLF(self) -> Array:
        """The hole length factor: hole length / hole width. 0 without holes."""
        return self._if_holed(self.hole_length, self.hole_width)

    @property
    def HSF(self) -> Array:
        """The hole spacing factor: clear spacing / hole width, and at most `HSF_cap`. 0 without holes."""
        return np.minimum(self._if_holed(self.hole_spacing - self.hole_length, self.hole_width), self.HSF_cap)

    def _if_holed(self, numerator: Array, denominator: Array) -> Array:
        """The quotient for a column with holes, and 0 for one without."""
        return np.divide(numerator, denominator, out=np.zeros(len(self)), where=self.perforated)


class _RowSubset(Mapping[str, NDArray[Any]]):
    """Some rows of each quantity. A rule reads few of the quantities, so each is copied only when it is asked for."""

    def __init__(self, whole: Mapping[str, NDArray[Any]], rows: NDArray[np.intp]) -> None:
        self._whole, self._rows = whole, rows
        self._taken: dict[str, NDArray[Any]] = {}

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._taken:
            whole = self._whole[name]
            if whole.strides == (0,):  # one value serves all rows
                self._taken[name] = np.broadcast_to(whole[:1], len(self._rows))
            else:
                self._taken[name] = _locked(whole[self._rows])
        return self._taken[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._whole)

    def __len__(self) -> int:
        return len(self._whole)


def _completed(given: dict[str, NDArray[Any]]) -> dict[str, Any]:
    """Every quantity: as given, or else as its record implies, or else unknown."""
    values: dict[str, Any] = {name: _UNKNOWN[dtype] for name, dtype in DTYPES.items()} | _DEFAULTS | given
    if "perforated" not in given:
        values["perforated"] = np.logical_or(values["hole_width"] > 0, values["Pyn"] < values["Py"])
    for name, quantity in QUANTITIES.items():
        if name in given:
            continue
        if quantity.same_as:
            values[name] = values[quantity.same_as]
        elif isinstance(quantity.without_holes, str):
            values[name] = np.where(values["perforated"], values[name], values[quantity.without_holes])
        elif quantity.without_holes is not None:
            values[name] = np.where(values["perforated"], values[name], quantity.without_holes)
    return values


def _read_only(values: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    """The values in this shape. The caller's own array is copied, so that it stays writeable."""
    if values.flags.writeable:
        values = _locked(values.copy())
    return values if values.shape == shape else np.broadcast_to(values, shape)


def _locked(values: NDArray[Any]) -> NDArray[Any]:
    """A view that cannot be made writeable, so that one method cannot change what the next is given."""
    values.flags.writeable = False
    return values.view()


def _unknown_quantity_message(name: str) -> str:
    close = difflib.get_close_matches(name, [*QUANTITIES, *HOLE_FACTORS], n=1)
    return f"the columns have no quantity {name!r}" + (f": did you mean {close[0]}?" if close else "")


def multiplied(c: ColumnArrays, factors: Mapping[str, Array]) -> ColumnArrays:
    """The same columns, with each of these quantities times its factors. Unlike `replace`, this copies no others."""
    changed = {name: _locked(c._values[name] * factor) for name, factor in factors.items()}
    other = object.__new__(ColumnArrays)
    other._keep(ChainMap(changed, c._values))  # type: ignore[arg-type]
    return other


def watched(c: ColumnArrays) -> ColumnArrays:
    """The same columns with an empty record of the quantities read, for `unknowns`."""
    fresh = copy.copy(c)
    fresh._read = {}
    return fresh


def only_for(c: ColumnArrays, rows: Mask) -> ColumnArrays:
    """The same columns, for a term that only `rows` use: what it reads may be unknown for the others."""
    part = copy.copy(c)
    part._reading = c._reading & rows
    return part


def unknowns(c: ColumnArrays) -> dict[str, Mask]:
    """For each number that has been read and is unknown somewhere, the rows where it is."""
    read = [name for name in UNIT_OF if name in c._read]
    masks = {name: np.isnan(c._values[name]) & c._read[name] for name in read}
    return {name: mask for name, mask in masks.items() if mask.any()}


def one_of(words: Words, choices: Iterable[str]) -> Mask:
    return np.logical_or.reduce([words == choice for choice in choices])


def is_angle(c: ColumnArrays) -> Mask:
    return c.is_section("plain_angle", "lipped_angle")


def has_template(c: ColumnArrays) -> Mask:
    """The columns that have a web, flanges and lips to measure: not custom sections, nor rows with loads alone."""
    return c.has_geometry & (c.section != "custom")


def has_known_holes(c: ColumnArrays) -> Mask:
    """The columns with no holes, or holes of known size. To ask does not count as reading that size."""
    return np.isfinite(c._values["hole_width"])


def flat_widths(c: ColumnArrays, R: Array) -> dict[str, Array]:
    """w = outer dimension − R·tan(θ/2) at each bend of turn θ. An angle's "web" is its second leg."""
    at_lip = np.where(c.D > 0, R * np.tan(np.radians(c.lip_angle) / 2), 0.0)
    widths = {
        "web": c.H - R - np.where(is_angle(c), at_lip, R),
        "flange": c.B - R - at_lip,
        "flange2": c.B2 - R - at_lip,
        "lip": c.D - at_lip,
        "lip2": c.D2 - at_lip,
    }
    return {wall: np.maximum(w, 0.0) for wall, w in widths.items()}  # a wall that is all corner has no flat
