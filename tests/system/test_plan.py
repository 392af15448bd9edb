"""Planned columns, read back and solved as any table is."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import dsmcal
from dsmcore import global_curve

STUD = {"section": "lipped_c", "ends": "fixed", "H_mm": 100, "B_mm": 50, "D_mm": 12, "t_mm": 1.5}
MEMBER = {"L_mm": 900, "fy_MPa": 350}

STUDY = """
seed = 1
[[series]]
name = "distortional"
section = "lipped_c"
ends = "fixed"
H_mm = [100, 150]
B_mm = { uniform = [50, 80] }
D_mm = "0.2 * B_mm"
t_mm = 1.5
L_mm = "3 * Lcrd_mm"
fy_MPa = { lambda_d = [1.2, 1.6] }
samples = 2
keep = "Pcrl_kN > 0.8 * Pcrd_kN"
"""


def plan(**keys):
    return dsmcal.plan({"series": [{"name": "a"} | STUD | MEMBER | keys]})


def test_the_command_writes_what_it_keeps_and_counts_what_it_drops(command, tmp_path):
    (tmp_path / "study.toml").write_text(STUDY)
    code, out, said = command("plan", tmp_path / "study.toml", "--out", tmp_path / "columns.csv", "--workers", 1)
    assert code == 0, said
    table = pd.read_csv(tmp_path / "columns.csv")
    loads = dsmcal.buckle(table)
    targets = [1.2 if id[-1] in "1357" else 1.6 for id in table["id"]]
    assert np.sqrt(loads["Py_kN"] / loads["Pcrd_kN"]).tolist() == approx(targets)
    assert (table["L_mm"] / loads["Lcrd_mm"]).tolist() == approx([3] * len(table))
    assert table["D_mm"].tolist() == approx((0.2 * table["B_mm"]).tolist())

    unfiltered = tomllib.loads(STUDY.partition("keep")[0])
    every = dsmcal.buckle(dsmcal.plan(unfiltered))
    assert table["id"].tolist() == every["id"][every["Pcrl_kN"] > 0.8 * every["Pcrd_kN"]].tolist()
    assert 0 < len(table) < len(every) == 8
    assert f"{len(table)} columns are planned" in out
    assert f"{8 - len(table)} dropped: keep" in out
    assert "under a minute" in out


def test_each_slenderness_is_reached():
    ends = ["fixed", "weak_axis_pinned"]
    loads = dsmcal.buckle(plan(ends=ends, L_mm={"lambda_c": [0.5, 2.5]}))
    assert np.sqrt(loads["Py_kN"] / loads["Pcre_kN"]).tolist() == approx([0.5, 2.5] * 2)
    loads = dsmcal.buckle(plan(L_mm=2500, fy_MPa=[{"lambda_l": 0.9}, {"lambda_c": 1.1}]))
    assert np.sqrt(global_curve(loads["Py_kN"], loads["Pcre_kN"]) / loads["Pcrl_kN"])[0] == approx(0.9)
    assert np.sqrt(loads["Py_kN"] / loads["Pcre_kN"])[1] == approx(1.1)


def test_a_braced_column_has_a_local_slenderness_and_no_global_one():
    with pytest.warns(UserWarning, match="1 dropped: no fy_MPa gives that lambda_c"):
        loads = dsmcal.buckle(plan(braced=True, fy_MPa=[{"lambda_l": 1.2}, {"lambda_c": 1}]))
    assert (loads["Py_kN"] / loads["Pcrl_kN"]).tolist() == approx([1.2**2])


def test_more_samples_or_another_field_change_no_earlier_draw():
    drawn = {"H_mm": {"uniform": [90, 110]}, "t_mm": [1.2, 1.5]}
    first = plan(**drawn, samples=2)
    more = plan(**drawn, samples=3, fy_MPa={"normal": [350, 20]})
    assert first["H_mm"].nunique() == 4
    pd.testing.assert_frame_equal(first[["id", "H_mm", "t_mm"]], more[["id", "H_mm", "t_mm"]][:4])
    other = dsmcal.plan({"seed": 2, "series": [{"name": "a"} | STUD | MEMBER | drawn]})
    assert set(other["H_mm"]).isdisjoint(first["H_mm"])


def test_the_columns_of_a_drawn_section_share_it():
    shape = {"aspect": {"uniform": [1.5, 2.5]}, "_length": "H_mm / aspect", "B_mm": "_length"}
    table = plan(**shape, sections=3, samples=2, fy_MPa={"uniform": [300, 400]})
    assert table.groupby(table["id"].str[:4])["B_mm"].nunique().to_dict() == {"a-S1": 1, "a-S2": 1, "a-S3": 1}
    assert [table[name].nunique() for name in ("plan_aspect", "fy_MPa")] == [3, 6]
    assert list(table.filter(like="length")) == []


def test_cases_keep_fields_together_and_units_are_converted():
    holes = [{}, {"hole_shape": "circular", "hole_width_in": ["H_in / 4", 2]}]
    table = dsmcal.read(plan(holes=holes)).specimens
    assert table["hole_width_mm"].tolist() == approx([np.nan, 25, 50.8], nan_ok=True)


def test_a_catalogue_gives_sections_and_ids_but_no_loads(tmp_path):
    (tmp_path / "studs.csv").write_text("Name;Web depth (in);t (in);P_u_kN\n362S;3,625;0,054;60\n600S;6;0,068;80\n")
    series = {"name": "load", "sections": "studs.csv", "section": "lipped_c", "ends": "pinned", "B_mm": 41, "D_mm": 12}
    lines = [f"{key} = {value!r}" for key, value in series.items()]
    (tmp_path / "study.toml").write_text("\n".join(["[[series]]", *lines, "L_ft = [8, 10]", "fy_ksi = 50"]))
    with pytest.warns(UserWarning, match="not used: P_u_kN"):
        table = dsmcal.plan(tmp_path / "study.toml")
    assert table["id"].tolist() == ["load-362S-1", "load-362S-2", "load-600S-1", "load-600S-2"]
    assert table["H_mm"].tolist() == approx([92.075, 92.075, 152.4, 152.4])
    assert "P_u_kN" not in table


def test_impossible_columns_are_dropped_with_their_reasons():
    lipped = [{"section": "lipped_c", "D_mm": 12}, {"section": "plain_c", "D_mm": 0}]
    with pytest.warns(UserWarning) as caught:
        table = plan(kinds=lipped, L_mm="4 * Lcrd_mm", hole_shape="circular", hole_width_mm=[30, 120])
    assert table["id"].tolist() == ["a-1"]
    assert "2 dropped: L_mm = '4 * Lcrd_mm' has no value" in str(caught[0].message)
    assert "1 dropped: " in str(caught[0].message)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"keep": "H_mm > 500"}, "no column is left. 1 dropped: keep"),
        ({"keep": "H_mm"}, "not true or false"),
        ({"D_mm": "2 * section"}, "mixes text with numbers"),
        ({"section": "channel", "keep": "section == 'lipped_c'"}, "say if 'channel' has lips"),
        ({"t_mm": -1}, "t_mm"),
        ({"ends": "welded on"}, "welded on"),
    ],
)
def test_a_series_that_gives_nothing_is_an_error(keys, message):
    with pytest.raises(dsmcal.UserError, match=f"(?s)series 'a': .*{message}"):
        plan(**keys)


def test_an_expression_sees_a_word_however_it_was_spelt():
    depth = "12 if section == 'lipped_c' and ends == 'fixed' else 20"
    table = plan(section="Lipped C", ends=["Clamped", "PP"], braced=["no", True], D_mm=depth, t_mm="2 if braced else 1")
    assert table["D_mm"].tolist() == [12, 12, 20, 20]
    assert table["t_mm"].tolist() == [1, 2, 1, 2]


def test_each_reason_why_columns_cannot_be_simulated_is_counted(command, tmp_path):
    faults = "faults = [{}, { mesh_extent = 'ful' }, { imperfection_local_mm = [34, 35] }]"
    keys = "\n".join(f"{key} = {value!r}" for key, value in (STUD | MEMBER).items())
    (tmp_path / "study.toml").write_text(f"[[series]]\n{keys}\n{faults}")
    code, _, said = command("plan", tmp_path / "study.toml", "--out", tmp_path / "columns.csv", "--workers", 1)
    assert code == 0
    assert "2 cannot be simulated: imperfection_local is 34" in said
    assert "1 cannot be simulated: mesh_extent is 'ful'" in said


def test_the_table_of_sections_is_not_overwritten(command, tmp_path):
    (tmp_path / "mine.csv").write_text("H_mm\n100\n")
    (tmp_path / "study.toml").write_text("[[series]]\nsections = 'mine.csv'")
    code, _, said = command("plan", tmp_path / "study.toml", "--out", tmp_path / "mine.csv")
    assert (code, (tmp_path / "mine.csv").read_text()) == (1, "H_mm\n100\n")
    assert "would overwrite" in said
