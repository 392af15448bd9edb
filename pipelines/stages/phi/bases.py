"""The bases of a run: the built-in ones that the settings name, then the user's own."""

from dataclasses import asdict, fields, replace

import pandas as pd

from dsmcore.calibration.reliability import BASES, Basis
from pipelines.errors import UserError
from pipelines.schema import phi as schema
from pipelines.settings import Settings

# A basis that starts from a built-in one must not keep a Cφ or VQ that was fixed for other loads.
_DEPENDS_ON = {"C_phi": {"gamma_dead", "gamma_live", "dead_to_live"}, "VQ": {"dead_to_live"}}
_LOADS = ("gamma_dead", "gamma_live", "dead_to_live", "beta")


def bases_of(settings: Settings) -> dict[str, Basis]:
    """The run's bases by name.

    Raises UserError if a user's basis is incomplete or impossible.
    """
    names = dict.fromkeys([*settings.bases, *settings.custom_bases])
    return {name: BASES.get(name) or _custom_basis(name, dict(settings.custom_bases[name])) for name in names}


def target_of(basis: Basis, settings: Settings) -> float:
    return settings.target_phi_lsd if basis.lsd else settings.target_phi


def _custom_basis(name: str, constants: dict) -> Basis:
    """Build and check a basis from its table `[custom_bases.NAME]` in the settings."""

    def refuse(reason: object) -> UserError:
        return UserError(f"settings, [custom_bases.{name}]: {reason}")

    known = ["like", *(field.name for field in fields(Basis))]
    unknown = [key for key in constants if key not in known]
    if unknown:
        raise refuse(f"there is no constant {unknown[0]!r}: the constants are {', '.join(known)}")
    like = constants.pop("like", None)
    missing = [key for key in _LOADS if key not in constants]
    if like is None and missing:
        raise refuse(f'give {", ".join(missing)}, or start from a built-in basis with like = "aisi_lrfd"')
    if like is not None and like not in list(BASES):
        raise refuse(f"like must be one of {', '.join(BASES)}, not {like!r}")
    start = Basis() if like is None else BASES[like]
    try:
        return with_constants(start, constants)
    except ValueError as error:
        raise refuse(error) from None


def with_constants(start: Basis, constants: dict) -> Basis:
    """The basis with other constants. Raises ValueError if one is impossible."""
    changed = {key for key, value in constants.items() if value != getattr(start, key)}
    derived: dict = {key: None for key, loads in _DEPENDS_ON.items() if loads & changed}
    return replace(start, **(derived | constants))


def basis_table(settings: Settings) -> pd.DataFrame:
    rows = []
    for name, basis in bases_of(settings).items():
        derived = {"C_phi": basis.coefficient, "VQ": basis.load_cov}
        targets = {"target_beta": basis.beta, "target_phi": target_of(basis, settings)}
        rows.append(asdict(basis) | {"basis": name} | derived | targets)
    return pd.DataFrame(rows)[schema.BASES.columns]
