"""Column lineage: the columns of a step's inputs that a column is computed from.

Only what is listed here is shown. A column whose sources depend on the method, as a strength's do, has no entry:
the UI then shows the tables that it comes from, and no guess.
"""

from collections.abc import Sequence

from pipelines.columns import HOLE_COLUMNS, SHAPE_COLUMNS
from pipelines.schema.field import TableSchema
from pipelines.schema.registry import TABLES

Origins = list[tuple[str, str]]
"""Pairs of a table's name and a column's."""


def _columns_of(table: str, *columns: str) -> Origins:
    return [(table, column) for column in columns]


def _row_keys(table: str) -> dict[str, Origins]:
    return {name: _columns_of(table, name) for name in ("dataset", "id")}


_SHAPE = _columns_of("specimens", *SHAPE_COLUMNS.values())
_HOLES = _columns_of("specimens", *HOLE_COLUMNS.values())
_MEMBER = _SHAPE + _columns_of("specimens", "L_mm", "ends", "K_major", "K_minor", "K_twist", "braced", "E_MPa", "nu")
_RATIOS = _columns_of("predictions", "ratio")

_ORIGINS: dict[str, dict[str, Origins]] = {
    "buckling": {
        **_row_keys("specimens"),
        **dict.fromkeys(("A_mm2", "I1_mm4", "I2_mm4", "J_mm4", "Cw_mm6"), _SHAPE),
        "Py_kN": _SHAPE + _columns_of("specimens", "fy_MPa", "Py_user_kN"),
        "Pyn_kN": _SHAPE + _HOLES + _columns_of("specimens", "fy_MPa", "Py_user_kN", "Pyn_user_kN"),
        **{f"{P}_kN": _MEMBER + _columns_of("specimens", f"{P}_user_kN") for P in ("Pcrl", "Pcrd", "Pcre")},
        **{
            f"{P}_h_kN": _MEMBER + _HOLES + _columns_of("specimens", f"{P}_user_kN", f"{P}_h_user_kN")
            for P in ("Pcrl", "Pcrd", "Pcre")
        },
    },
    "features": {
        **_row_keys("buckling"),
        **dict.fromkeys(("lambda_l", "fully_effective"), _columns_of("buckling", "Py_kN", "Pcre_kN", "Pcrl_kN")),
        "lambda_d": _columns_of("buckling", "Py_kN", "Pcrd_kN"),
        "lambda_c": _columns_of("buckling", "Py_kN", "Pcre_kN"),
        "HLF": _columns_of("specimens", "hole_length_mm", "hole_width_mm"),
        # Without a stub_factor, Q is the failure load of the series' stubs over the squash load.
        "Q": _columns_of("specimens", "stub_factor", "series", "P_u_kN") + _columns_of("buckling", "Py_kN"),
    },
    "predictions": _row_keys("specimens"),
    "phi": {
        **dict.fromkeys(("n", "Pm", "Vp", "ratio_min", "ratio_max", "phi"), _RATIOS),
        **dict.fromkeys(("phi_low", "phi_high"), _RATIOS + _columns_of("specimens", "group")),
        "n_groups": _columns_of("specimens", "group"),
        "phi_with_model_error": _RATIOS + _columns_of("model_errors", "Pm", "Vp"),
        "correlation": _columns_of("specimens", "P_u_kN") + _columns_of("predictions", "Pn_kN"),
    },
    "verdicts": {
        name: _columns_of("phi", name) for name in ("n", "Pm", "Vp", "phi", "phi_low", "phi_high", "phi_empirical")
    },
}


def column_origins(table: TableSchema, upstream: Sequence[str]) -> dict[str, Origins]:
    """The declared origins of a table's columns, among the tables `upstream` that its step takes."""
    known = {(name, column) for name in upstream if name in TABLES for column in TABLES[name].columns}
    declared = _ORIGINS.get(table.name, {})
    origins = {column: [origin for origin in found if origin in known] for column, found in declared.items()}
    return {column: found for column, found in origins.items() if found}
