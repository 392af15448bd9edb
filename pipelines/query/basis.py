"""The basis that a question is answered on: one of the snapshot's or a built-in one, with any constants changed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from dsmcore.calibration.reliability import BASES, Basis
from pipelines.errors import UserError
from pipelines.lake.layout import Snapshot
from pipelines.query.recorded import settings_of
from pipelines.settings import main_basis
from pipelines.stages.phi.bases import bases_of, target_of, with_constants

_LOADS = ("gamma_dead", "gamma_live", "dead_to_live", "lsd")
_CONSTANTS = (*(field.name for field in fields(Basis)), "target_phi")


@dataclass(frozen=True)
class ChosenBasis:
    """A basis with its target φ. `changed` holds the constants that differ from those of the basis `name`."""

    name: str
    constants: Basis
    target_phi: float
    changed: Mapping[str, Any]

    @property
    def has_omega(self) -> bool:
        """Whether Ω = 1.6/φ holds, as it does for the loads of AISI's LRFD alone."""
        return self.name == "aisi_lrfd" and self.changed.keys().isdisjoint(_LOADS)

    def __str__(self) -> str:
        changes = [f"{name} = {_format_value(value)}" for name, value in self.changed.items()]
        start = f"Basis {self.name}, with {', '.join(changes)}" if changes else f"Basis {self.name}"
        return f"{start}. Target φ = {self.target_phi:g}."


def choose_basis(snapshot: Snapshot, name: str | None = None, changes: Mapping[str, Any] | None = None) -> ChosenBasis:
    """The basis `name`, with `changes` to its constants. The default is aisi_lrfd, or the first of a run without it."""
    settings = settings_of(snapshot)
    of_run = bases_of(settings)
    known = {**BASES, **of_run}
    if name is None:
        name = main_basis(of_run)
    if name not in known:
        raise UserError(f"there is no basis {name!r}: the bases are {', '.join(known)}")
    # The table `bases` calls beta target_beta.
    constants = {"beta" if key == "target_beta" else key: value for key, value in (changes or {}).items()}
    for key in constants:
        if key not in _CONSTANTS:
            raise UserError(f"a basis has no constant {key!r}: the constants are {', '.join(_CONSTANTS)}")
    target = constants.pop("target_phi", None)
    is_number = isinstance(target, int | float) and not isinstance(target, bool)
    if target is not None and not (is_number and 0 < target <= 2):
        raise UserError(f"target_phi must be above 0 and at most 2, not {target!r}")
    start = known[name]
    try:
        basis = with_constants(start, constants)
    except ValueError as error:
        raise UserError(str(error)) from None
    before = _values(start)
    after = _values(basis)
    changed = {key: value for key, value in after.items() if value != before[key]}
    return ChosenBasis(name, basis, target or target_of(basis, settings), changed)


def parse_changes(settings: Sequence[str]) -> dict[str, Any]:
    """The constants of `--set NAME=VALUE`."""
    changes: dict[str, Any] = {}
    for setting in settings:
        name, _, text = setting.partition("=")
        try:
            changes[name.strip()] = float(text)
        except ValueError:
            if text.strip().lower() not in ("true", "false"):
                raise UserError(f"--set {setting}: give a number, true or false, as in --set beta=3") from None
            changes[name.strip()] = text.strip().lower() == "true"
    return changes


def _values(basis: Basis) -> dict[str, Any]:
    """The constants as the formula takes them: Cφ and VQ may follow from the loads."""
    return vars(basis) | {"C_phi": basis.coefficient, "VQ": basis.load_cov}


def _format_value(value: float | bool) -> str:
    return str(value).lower() if isinstance(value, bool) else f"{value:.4g}"
