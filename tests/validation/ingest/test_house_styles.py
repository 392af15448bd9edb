"""Thirty made-up, model-written tables are read with flags alone. Each states the truth that is expected of it."""

import shlex

import pandas as pd
import pytest

from pipelines.columns import column_of
from pipelines.ingest.datasets.overrides import DatasetOverrides
from pipelines.ingest.reader import read_path
from tests.support.tables import set_1, set_2, set_3
from tests.support.tables.saved import warnings

# For each table: what is set, what is aliased, and a part of each warning that remains.
READINGS = {
    "thin_walled_structures": ("section=lipped_c ends=fixed", "'t* (mm)=t' 't (mm)=unused'", []),
    "asce": (
        "section=lipped_c ends=fixed hole_shape=slotted",
        "Lhole=hole_length hhole=hole_width r=r_inner",
        ["without its footnote mark", "End platen slipped"],
    ),
    "chinese_laboratory": ("section=lipped_c ends=pinned", "计算长度l0/mm=KL_all", []),
    "brazilian_thesis": ("section=lipped_c ends=weak_axis_pinned", "", []),
    "german_laboratory": ("section=lipped_c", "r=r_inner", []),
    "aisi_report": ("section=lipped_c ends=weak_axis_pinned", '"A\'=H" R=r_inner', []),
    "abaqus_sweep": (
        "section=lipped_c ends=fixed dimensions=centreline",
        "web=H_mm flange=B_mm lip=D_mm thk=t_mm length=L_mm fy=fy_MPa E=E_MPa RF3_max=P_u_N",
        [],
    ),
    "lisbon_annex": ("section=lipped_z ends=fixed dimensions=centreline", "LD=L", []),
    "latex_thesis": ("section=plain_c ends=weak_axis_pinned", "L_ey=KL_minor", []),
    "constructional_steel_research": (
        "section=lipped_c ends=pinned fy_MPa=318 r_inner_mm=2",
        "",
        ["2 rows (11, 13): the count of holes is not the one that is analysed"],
    ),
    "pasted_from_a_journal": ("section=lipped_c ends=fixed hole_shape=circular", "dh=hole_width", ["footnote mark"]),
    "grouped_by_ends": ("section=plain_c", "", []),
    "typed_report": (
        "section=lipped_c ends=fixed hole_shape=slotted",
        "Lhole=hole_length hhole=hole_width R=r_inner",
        [],
    ),
    "rack_laboratory": (
        "section=lipped_c ends=pinned hole_shape=rectangular",
        "'Knicklänge L=L' Lochlänge=hole_length Lochbreite=hole_width Lochabstand=hole_spacing r=r_inner",
        [],
    ),
    "thesis_with_spanned_rows": ("section=hat ends=fixed dimensions=centreline E_GPa=210", "b_s=D", ["footnote mark"]),
    "laboratory_workbook": ("section=lipped_c ends=fixed r_inner_mm=1.5", "", ["LVDT 2 slipped"]),
    "sweep_from_pandas": ("", "RF_max_N=P_u", ["3 rows (3, 4, 6): the count of holes is not the one that is analysed"]),
    "publishers_page": (
        "section=lipped_c ends=pinned fy_MPa=368 r_inner_mm=2 hole_shape=rectangular",
        "a=D Lh=hole_length Hh=hole_width",
        [],
    ),
    "turned_markdown": ("section=lipped_z ends=fixed", "", []),
    "radius_in_a_portuguese_note": ("section=lipped_c ends=pinned r_inner=t", "tn=t Lr=L", []),
    "copied_from_a_web_page": ("section=lipped_c ends=fixed fy_MPa=505 E_GPa=210", "'t* (mm)=t'", []),
    "stub_column_report": ("section=lipped_c ends=fixed", "", []),
    "latex_with_grouped_holes": (
        "section=lipped_c ends=pinned hole_shape=circular hole_spacing_mm=400 r_inner_mm=3",
        "d_h=hole_width N_u,FE=P_u",
        [],
    ),
    "workbook_with_merged_headings": ("section=lipped_c ends=fixed hole_shape=slotted", "", []),
    "european_export": ("", "", []),
    "script_with_a_line_of_units": ("", "RF_max=P_u", []),
    "compiled_in_markdown": ("section=lipped_c r_inner_mm=2", "", []),
    "turned_workbook": ("section=hat ends=fixed", "", []),
    "both_sides_measured": (
        "section=lipped_c ends=pinned fy_MPa=295 r_inner_mm=2 hole_shape=rectangular",
        "Le=KL_all a1=D a2=D2 Hh=hole_width Lh=hole_length",
        [],
    ),
    "wall_studs": ("section=lipped_c hole_shape=slotted", "Height=L 'hole W=hole_width' 'hole L=hole_length'", []),
}
# The holes that fill the length: 1500 mm takes five at 300 mm, and 2000 mm four at 500 mm.
FILLING = {"constructional_steel_research": 5, "sweep_from_pandas": 4}


def as_truth(row):
    """A row of `specimens` in the terms of the truths. The two sides of a section are averaged."""
    column = column_of(row)
    lengths = [K * column.L for K in column.K]
    return (
        {name: row[name] for name in ("id", "section", "ends")}
        | {name: row[f"{name}_mm"] for name in ("H", "t", "L", "hole_width", "hole_length")}
        | {name: pd.Series([row[f"{name}_mm"], row[f"{name}2_mm"]]).mean() for name in "BD"}
        | dict(zip(("KLx", "KLy", "KLt"), lengths, strict=True))
        | {
            "KL": lengths[0] if len(set(lengths)) == 1 else None,
            "R": max(row["R_mm"] - row["t_mm"], 0),
            "fy": row["fy_MPa"],
            "E": row["E_MPa"],
            "P": row["P_u_kN"],
            "centreline": row["dimensions"] == "centreline",
            "holes": column.holes and column.holes.count(column.L),
        }
    )


STYLES = {style.__name__: style for style in (*set_1.STYLES, *set_3.STYLES, *set_2.STYLES)}


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
def test_a_table_in_a_house_style_gives_its_truth_or_a_warning(style, tmp_path):
    path, truth = style(tmp_path)
    values, aliases, expected = READINGS[style.__name__]
    read = read_path(path, DatasetOverrides((), tuple(values.split()), tuple(shlex.split(aliases))))
    for row, true in zip(read.specimens.to_dict("records"), map(dict, truth), strict=True):
        if true.get("holes") == 3 and style.__name__ in FILLING:
            del true["holes"]  # The next test has these.
        found = {name: None if pd.isna(value) else value for name, value in as_truth(row).items() if name in true}
        assert found == {
            name: pytest.approx(value) if type(value) in (int, float) else value for name, value in true.items()
        }
    assert all("not a specimen" in reason for reason in read.rejects["reason"])
    said = warnings(read)
    assert len(said) == len(expected), said
    assert all(part in text for text, part in zip(said, expected, strict=True)), said


@pytest.mark.parametrize("name", FILLING)
def test_a_group_of_three_holes_is_analysed_as_a_full_row_with_a_warning(name, tmp_path):
    """A known limit: these two tables do not give their true count of holes."""
    path, truth = STYLES[name](tmp_path)
    values, aliases, _ = READINGS[name]
    read = read_path(path, DatasetOverrides((), tuple(values.split()), tuple(shlex.split(aliases))))
    rows = zip(read.specimens.to_dict("records"), truth, strict=True)
    assert {as_truth(row)["holes"] for row, true in rows if true.get("holes") == 3} == {FILLING[name]}
    assert any("taken to fill the length" in text for text in warnings(read))
