"""The table `buckling` and the section cache, on made-up columns."""

import os
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import dsmcore
from dsmcore.buckling import solver
from pipelines.columns import column_of
from pipelines.schema.buckling import BUCKLING
from pipelines.stages.buckling import cache as section_cache
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.buckling import solving as buckling
from pipelines.workers import Workers

PLAIN = {"section": "lipped_c", "H_mm": 100.0, "B_mm": 50.0, "D_mm": 12.0, "t_mm": 1.5, "R_mm": 3.0, "L_mm": 1500.0}
PLAIN |= {"ends": "fixed", "fy_MPa": 350.0, "has_geometry": True, "perforated": False}
HOLES = {"perforated": True, "hole_shape": "slotted", "hole_width_mm": 30.0, "hole_length_mm": 60.0}


def table(*changes):
    return pd.DataFrame([PLAIN | change | {"dataset": "made_up", "id": f"M{k}"} for k, change in enumerate(changes)])


ROWS = table(
    {},
    {"E_MPa": 210_000.0, "fy_MPa": 450.0, "K_minor": 0.8},
    {"L_mm": 300.0, "ends": "fixed_free"},
    HOLES | {"hole_spacing_mm": 150.0},
    HOLES | {"hole_spacing_mm": 150.0, "L_mm": 250.0},
    HOLES | {"section": "hat", "hole_location": "flanges"},
    HOLES | {"section": "plain_angle", "D_mm": None},
    {"section": "plain_c", "D_mm": None, "nu": 0.25},
    HOLES | {"hole_wall": "2; 4", "hole_offset_mm": 4.0, "braced": True},
)


@pytest.fixture
def solves(monkeypatch):
    """Each section solved in this process, with the number of its members and of its layouts of holes."""
    seen, solve = [], buckling.solve_batch

    def counted(jobs):
        seen.extend((job.shape.section, len(job.members), len(job.holes)) for job in jobs)
        return solve(jobs)

    monkeypatch.setattr(buckling, "solve_batch", counted)
    return seen


def test_each_row_is_what_the_library_gives_for_its_column():
    found = elastic_loads(ROWS)
    assert list(found.columns) == BUCKLING.columns
    for row, ours in zip(ROWS.to_dict("records"), found.to_dict("records"), strict=True):
        alone = asdict(dsmcore.elastic_loads(column_of(row)))
        alone["flags"] = "; ".join(alone["flags"]) or None
        for field in BUCKLING.fields[2:]:
            value = alone[field.name.rpartition("_")[0] if field.unit else field.name]
            if value is None or value == np.inf:
                assert pd.isna(ours[field.name])
            else:
                assert ours[field.name] == (value / 1000 if field.unit == "kN" else value)


def test_each_distinct_thing_is_solved_once_and_a_new_row_costs_one_solve(tmp_path, solves):
    first = elastic_loads(ROWS, cache_dir=tmp_path)
    assert solves == [("lipped_c", 3, 3), ("hat", 1, 1), ("plain_angle", 1, 1), ("plain_c", 1, 0)]
    solves.clear()
    assert_frame_equal(elastic_loads(ROWS, cache_dir=tmp_path), first, check_exact=True)
    assert solves == []
    elastic_loads(pd.concat([ROWS, table({"L_mm": 777.0}).assign(id="new")]), cache_dir=tmp_path)
    assert solves == [("lipped_c", 1, 0)]


def test_the_same_bits_whatever_the_order_the_cache_and_the_processes(tmp_path, monkeypatch):
    expected = elastic_loads(ROWS)
    for k in reversed(range(0, len(ROWS), 2)):
        elastic_loads(ROWS.iloc[[k]], cache_dir=tmp_path)
    backward = elastic_loads(ROWS[::-1], cache_dir=tmp_path)
    assert_frame_equal(backward[::-1].reset_index(drop=True), expected, check_exact=True)
    monkeypatch.setattr(buckling, "BATCH_SECONDS", 0)
    monkeypatch.setattr(buckling, "IN_PROCESS_SECONDS", 0)
    steps = []
    spread = elastic_loads(ROWS, workers=Workers(2), progress=lambda *step: steps.append(step))
    assert_frame_equal(spread, expected, check_exact=True)
    assert steps == [(done, 4) for done in range(5)]


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[: len(own) // 2],
        lambda own, other: own.replace(b"0.0", b"0.1", 1),
        lambda own, other: other,
    ],
    ids=["empty", "cut short", "one digit", "another section's"],
)
def test_a_damaged_file_is_rebuilt(tmp_path, solves, damage):
    expected = elastic_loads(ROWS, cache_dir=tmp_path)
    own, other, *_ = sorted(tmp_path.glob("*/*.section"))
    sound = own.read_bytes()
    own.write_bytes(damage(sound, other.read_bytes()))
    solves.clear()
    assert_frame_equal(elastic_loads(ROWS, cache_dir=tmp_path), expected, check_exact=True)
    assert len(solves) == 1
    assert own.read_bytes() == sound


def test_another_solver_starts_afresh_and_remains_are_cleared(tmp_path, solves, monkeypatch):
    elastic_loads(table({}), cache_dir=tmp_path)
    (old,) = tmp_path.iterdir()
    (old / "killed.part").touch()
    os.utime(old / "killed.part", (0, 0))
    elastic_loads(table({}), cache_dir=tmp_path)
    assert not list(old.glob("*.part"))
    (tmp_path / "someone else's").mkdir()
    monkeypatch.setattr(section_cache, "solver_version", lambda: "0" * 16)
    elastic_loads(table({}), cache_dir=tmp_path)
    assert len(solves) == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["sections-v1-" + "0" * 16, "someone else's"]


def test_a_cache_that_cannot_be_written_is_a_warning(tmp_path):
    (tmp_path / "a file").touch()
    with pytest.warns(UserWarning, match="cannot be kept"):
        assert elastic_loads(ROWS, cache_dir=tmp_path / "a file").Pcrl_kN.notna().all()


@pytest.mark.parametrize(
    ("change", "reason"), [({"D_mm": 2.0}, "shorter than its corner"), ({"t_mm": -1.0}, "t is -1")]
)
def test_a_section_that_cannot_exist_has_no_loads_and_says_why(change, reason):
    found = elastic_loads(table(change | HOLES, {}))
    assert found.filter(like="_kN").iloc[0].isna().all()
    assert found["flags"][0].startswith("section_unsolved: ")
    assert reason in found["flags"][0]
    assert found.local_rule.tolist() == ["unsolved", "minimum"]


def test_a_failure_of_the_member_analysis_leaves_the_other_loads(monkeypatch):
    def fail(*_):
        raise np.linalg.LinAlgError("singular matrix")

    monkeypatch.setattr(solver, "MemberModel", fail)
    row = elastic_loads(table({})).iloc[0]
    assert row["flags"] == "member_unsolved: singular matrix"
    assert np.isnan(row.Pcrd_kN)
    assert np.isnan(row.Pcrd_h_kN)
    assert row.Pcrd_signature_kN > 0
    assert row.Pcrl_kN > 0
    with pytest.raises(dsmcore.SectionError, match="member not solved: singular matrix"):
        dsmcore.elastic_loads(column_of(PLAIN))


def test_holes_that_are_absent_or_of_unknown_size():
    found = elastic_loads(table({}, {"perforated": True}))
    holed = found[["Pyn_kN", "Pcrl_h_kN", "Pcrd_h_kN", "Pcre_h_kN"]].to_numpy()
    assert holed[0].tolist() == found[["Py_kN", "Pcrl_kN", "Pcrd_kN", "Pcre_kN"]].iloc[1].tolist()
    assert np.isnan(holed[1]).all()
    assert found["flags"][1] == "hole_size_unknown"


def test_the_users_own_loads_replace_ours():
    own = {"Pcrl_user_kN": 1e4, "Pcrd_user_kN": 20.0, "Pcre_user_kN": 30.0}
    plain, holed, ours = elastic_loads(table(own, own | HOLES, HOLES)).itertuples()
    assert (plain.Pcrl_kN, plain.Pcrd_kN, plain.Pcre_kN, plain.Pcrd_raised_kN) == (1e4, 20, 30, 20)
    assert (plain.Pcrl_h_kN, plain.Pcrd_h_kN, plain.Pcre_h_kN) == (1e4, 20, 30)
    assert (plain.local_rule, plain.distortional_rule, ours.local_rule) == ("user", "user", "minimum")
    assert plain.flags == "user_Pcrl; user_Pcrd; user_Pcre"
    assert holed.Pcrl_h_kN == ours.Pcrl_net_kN
    assert holed.Pcrd_h_kN == pytest.approx(20 * ours.Pcrd_h_kN / ours.Pcrd_kN)


def test_rows_without_geometry_are_left_out():
    rows = table({"has_geometry": False}, {})
    assert elastic_loads(rows).id.tolist() == ["M1"]
    assert_frame_equal(elastic_loads(rows[:1]), elastic_loads(rows)[:0])


def test_a_braced_column_has_no_global_load_and_keeps_the_others():
    free, braced = elastic_loads(table(HOLES, HOLES | {"braced": True, "Pcre_user_kN": 30.0})).to_dict("records")
    assert np.isnan([braced[f"{name}_kN"] for name in ("Pcre", "Pcre_h", "Pcr_flexural_minor", "Pcr_torsional")]).all()
    assert (braced["global_mode"], braced["flags"]) == ("braced", "braced; unused_Pcre")
    assert (braced["Pcrl_h_kN"], braced["Pcrd_h_kN"]) == (free["Pcrl_h_kN"], free["Pcrd_h_kN"])


def test_the_users_own_loads_with_holes_stand_as_they_are():
    own = {"Pyn_user_kN": 90.0, "Pcrl_h_user_kN": 1e4, "Pcrd_h_user_kN": 15.0, "Pcre_h_user_kN": 25.0}
    holed, plain, scaled, ours = elastic_loads(
        table(own | HOLES, own, HOLES | {"Py_user_kN": 99.0}, HOLES)
    ).itertuples()
    assert (holed.Pyn_kN, holed.Pcrl_h_kN, holed.Pcrd_h_kN, holed.Pcre_h_kN) == (90, 1e4, 15, 25)
    assert "Pcrl_h_above_Pcrl" in holed.flags
    assert (plain.Pyn_kN, plain.Pcrd_h_kN) == (ours.Py_kN, ours.Pcrd_kN)
    assert plain.flags == "unused_Pyn; unused_Pcrl_h; unused_Pcrd_h; unused_Pcre_h"
    assert scaled.Pyn_kN == pytest.approx(99 * ours.Anet_mm2 / ours.A_mm2)


def test_a_row_with_its_own_loads_needs_no_geometry():
    own = {"section": "sigma", "has_geometry": False, "has_loads": True, "H_mm": None, "ends": None}
    own |= {"Py_user_kN": 100.0, "Pcrl_user_kN": 60.0, "Pcrd_user_kN": 70.0, "Pcre_user_kN": 80.0}
    holed = own | {"perforated": True, "Pyn_user_kN": 85.0, "Pcrl_h_user_kN": 50.0, "Pcre_h_user_kN": 75.0}
    rows = table(own, {}, {"has_geometry": False}, holed, own | {"Pcrd_user_kN": None})
    found = elastic_loads(rows)
    assert found["id"].tolist() == ["M0", "M1", "M3", "M4"]
    loads = found[[f"{name}_kN" for name in ("Py", "Pyn", "Pcrl_h", "Pcrd_raised", "Pcrd_h", "Pcre_h")]].to_numpy()
    expected = [[100, 100, 60, 70, 70, 80], [100, 85, 50, 70, np.nan, 75], [100, 100, 60, np.nan, np.nan, 80]]
    np.testing.assert_array_equal(loads[[0, 2, 3]], expected)
    assert found["distortional_rule"].tolist() == ["user", "minimum", "user", "none"]
    assert "holes_not_applied_to_user_Pcrd" in found["flags"][2]
    assert_frame_equal(elastic_loads(rows[:1]), found[:1])


def test_a_users_distortional_load_that_holes_cannot_be_applied_to_is_flagged():
    own = {"section": "plain_c", "D_mm": None, "Pcrd_user_kN": 20.0}
    plain, holed = elastic_loads(table(own, own | HOLES)).itertuples()
    assert (plain.Pcrd_h_kN, plain.flags) == (20, "user_Pcrd")
    assert np.isnan(holed.Pcrd_h_kN)
    assert holed.flags == "user_Pcrd; holes_not_applied_to_user_Pcrd"
