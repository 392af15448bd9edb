"""The table of predictions, and methods that users add."""

import re
import textwrap

import numpy as np
import pandas as pd
import pytest

from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.registry import built_in_methods
from pipelines.errors import UserError
from pipelines.frames import stacked
from pipelines.schema.predictions import METHODS, PREDICTIONS
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens, features
from pipelines.stages.fits import fit
from pipelines.stages.predictions import method_table, predict
from tests.support import ROOT
from tests.support.made_up_columns import joined, tables

HEAD = "import numpy as np\nfrom dsmcore import design_method\n"
DECORATOR = '@design_method("mine", citation="Made up", scope="Any")\n'


@pytest.fixture
def with_module(tmp_path):
    def settings(source):
        (tmp_path / "rules.py").write_text(textwrap.dedent(source), encoding="utf-8")
        return Settings(method_modules=(str(tmp_path / "rules.py"),))

    return settings


def test_every_row_has_a_strength_or_a_reason_and_every_method_is_listed():
    specimens, buckling = joined(tables(80), tables(6, section="rack", dataset="other"))
    specimens["D_return_mm"] = np.where(specimens["section"] == "rack", 15.0, np.nan)
    specimens.loc[1, "P_u_kN"] = np.nan
    buckling.loc[2, "Pcrl_kN"] = np.nan
    buckling = buckling.drop(index=0)
    table = stacked(
        [
            predict(SolvedSpecimens(specimens, buckling, Settings())),
            fit(SolvedSpecimens(specimens, buckling, Settings())).predictions,
        ]
    )
    methods = method_table(Settings(), specimens)
    assert list(table) == PREDICTIONS.columns
    assert list(methods) == METHODS.columns
    assert list(table["method"].unique()) == list(methods["method"])
    assert len(table) == 86 * len(methods)
    assert table.loc[~table["in_scope"], "note"].notna().all()
    one_equation = table["method"].str.startswith("dsmcal_1")
    assert ((table["Pn_kN"].notna() & ~one_equation) == table["limit_state"].notna()).all()
    assert not table.loc[table["Pn_kN"].isna(), "in_scope"].any()
    yr01 = table[table["method"] == "yr01"].reset_index()
    assert (yr01["note"][0], yr01["note"][2]) == ("the geometry is not known", "Pcrl is not known")
    assert yr01["Pn_kN"][1] > 0
    assert np.isnan(yr01["ratio"][1])
    assert list(yr01["ratio"][3:]) == list((specimens["P_u_kN"] / yr01["Pn_kN"])[3:])


def test_a_column_gets_the_same_bits_whatever_columns_are_beside_it():
    specimens, buckling = joined(tables(20), tables(5, section="plain_c"), tables(5, section="plain_z", seed=2))
    buckling.loc[3, "Lcrl_mm"] = np.nan
    buckling.loc[20:, ["Pcrd_kN", "Pcrd_h_kN", "Pcrd_raised_kN"]] = np.nan
    buckling.loc[20:, "distortional_rule"] = "none"
    together = predict(SolvedSpecimens(specimens, buckling.iloc[::-1], Settings()))
    for k in (3, 22):
        alone = predict(SolvedSpecimens(specimens.iloc[[k]], buckling.iloc[[k]], Settings()))
        assert alone.to_csv(index=False) == together.iloc[k::30].to_csv(index=False)


def test_centreline_dimensions_reach_the_methods_as_overall_ones():
    specimens, buckling = tables(4, perforated=0)
    t = specimens["t_mm"]
    centreline = specimens.assign(
        dimensions="centreline", H_mm=specimens["H_mm"] - t, B_mm=specimens["B_mm"] - t, D_mm=specimens["D_mm"] - t / 2
    )
    c = SolvedSpecimens(centreline, buckling, Settings()).arrays
    assert np.column_stack([c.H, c.B2, c.D2]) == pytest.approx(specimens[["H_mm", "B_mm", "D_mm"]].to_numpy())


def test_a_lone_holes_clear_spacing_is_the_length_of_the_column_less_its_own():
    specimens, buckling = tables(3, perforated=1)
    specimens = specimens.assign(hole_width_mm=50.0, hole_length_mm=100.0, hole_spacing_mm=[np.nan, 1600, 1500])
    assert list(features(SolvedSpecimens(specimens, buckling, Settings(hsf_cap=100)))["HSF"]) == [58, 58, 28]
    assert list(features(SolvedSpecimens(specimens, buckling, Settings()))["HSF"]) == [10, 10, 10]


def test_a_ratio_column_is_a_method_and_needs_no_geometry():
    specimens, buckling = tables(3)
    specimens = specimens.assign(ratio_lab=[1.25, 0.8, np.nan], P_u_kN=[100, np.nan, 100])
    table = predict(SolvedSpecimens(specimens, buckling.iloc[:0], Settings()), ["lab"])
    assert list(table["ratio"][:2]) == [1.25, 0.8]
    assert table["Pn_kN"][0] == 80
    assert list(table["note"][1:]) == ["the ratio is given, but no failure load", "the data give no ratio_lab"]
    for name in ("ratio_yr01", "ratio_yr19_refit"):
        with pytest.raises(UserError, match=f"rename the column {name}"):
            predict(SolvedSpecimens(specimens.assign(**{name: 1.0}), buckling, Settings()))


@pytest.mark.parametrize(("id", "hint"), [("YR19", "did you mean yr19"), ("x", "lists them"), ("yr19_refit", "run")])
def test_a_method_that_cannot_be_applied_is_named(id, hint):
    with pytest.raises(UserError, match=hint):
        predict(SolvedSpecimens(*tables(2), Settings()), [id])


def test_the_manuals_example_of_a_users_method(with_module):
    manual = (ROOT / "docs" / "reference/methods.md").read_text(encoding="utf-8")
    settings = with_module(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1])
    specimens, buckling = tables(200)
    table = predict(SolvedSpecimens(specimens, buckling, settings), ["net_area", "yr01"])
    mine, yr01 = (rows.reset_index() for _, rows in table.groupby("method"))
    assert list(mine["Pn_kN"]) == pytest.approx(list(yr01["Pn_kN"] * buckling["Pyn_kN"] / buckling["Py_kN"]))
    assert (mine["in_scope"] == (features(SolvedSpecimens(specimens, buckling, settings))["HWF"] <= 0.6)).all()
    assert method_table(settings).set_index("method").loc["net_area", "origin"] == "user"


def test_a_module_is_found_by_import_name_and_what_it_prints_stays_out_of_the_results(tmp_path, monkeypatch, capsys):
    (tmp_path / "made_up_rules.py").write_text(
        f"{HEAD}{DECORATOR}def mine(c):\n    print('hello')\n    return c.Py / 2"
    )
    monkeypatch.syspath_prepend(tmp_path)
    specimens, buckling = tables(3)
    table = predict(SolvedSpecimens(specimens, buckling, Settings(method_modules=("made_up_rules",))), ["mine"])
    assert list(table["Pn_kN"]) == pytest.approx(list(buckling["Py_kN"] / 2))
    assert table["limit_state"].isna().all()
    assert capsys.readouterr() == ("", "hello\n")


def test_an_edit_to_a_file_is_seen_by_the_same_process(with_module):
    found = [
        predict(SolvedSpecimens(*tables(1), with_module(f"{HEAD}{DECORATOR}def mine(c): return c.Py * {k}")), ["mine"])
        for k in (1, 2)
    ]
    assert found[1]["Pn_kN"][0] == 2 * found[0]["Pn_kN"][0]


def test_a_comparison_with_an_unknown_cannot_pass_for_a_strength(with_module):
    specimens, buckling = tables(2, perforated=1)
    specimens.loc[0, ["hole_width_mm", "hole_length_mm"]] = buckling.loc[0, "Pyn_kN"] = np.nan
    settings = with_module(f"{HEAD}{DECORATOR}def mine(c): return np.where(c.HWF > 0.5, 0.8, 1.0) * c.Py")
    table = predict(SolvedSpecimens(specimens, buckling, settings), ["mine"])
    assert list(table["Pn_kN"].isna()) == [True, False]
    assert table["note"][0] == "the holes are of unknown size"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return 1 / 0", r"method mine failed: ZeroDivisionError.*rules.py, line 5"),
        ("raise SystemExit(0)", "failed: SystemExit"),
        ("return c.Pcrll", "did you mean Pcrl.*line 5"),
        ("c.Py[0] = 1", "read-only"),
        ("c.Py = 2 * c.Py", "read-only"),
        ("pass", "returned None, and must return numbers"),
        ("return c.Py > 0", "must return numbers"),
        ("return c.Py + 0j", "must return numbers"),
        ("return c.Py, c.Py[:1]", "must return numbers"),
        ("return 5.0", "a single value"),
        ("return c.Py[:2]", r"shape \(2,\).*each of 3 columns"),
        ("return {'lokal': c.Py}", "the limit states are global, local, distortional"),
        ("return {}", "the limit states are"),
        ("return np.sqrt(-c.Py)", "no positive number for 3 of 3 columns, first nan"),
        ("return np.ma.masked_greater(c.Py, 0)", "no positive number"),
        ("return {'global': c.Py, 'local': -c.Py}", "local strength that is no positive number"),
        ("return 0 * c.Py", "no positive number"),
        ("return c.Py / 0", "first inf"),
    ],
)
def test_a_faulty_method_is_a_plain_error(with_module, body, message):
    with pytest.raises(UserError, match=message):
        predict(SolvedSpecimens(*tables(3), with_module(f"{HEAD}{DECORATOR}def mine(c):\n    {body}\n")))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def mine(c: return", "SyntaxError"),
        ("import not_installed_anywhere", "ModuleNotFoundError.*line 3"),
        ("def mine(c): return c.Py", "defines no method"),
        ("@design_method\ndef mine(c): return c.Py", "failed to load: TypeError"),
        (f"{DECORATOR}def a(c): return c.Py\n{DECORATOR}def b(c): return c.Py", "a method mine already"),
        *[
            (f"@design_method({id!r}, citation='x', scope='x')\ndef mine(c): return c.Py", message)
            for id, message in [
                ("yr01", "a method yr01 already"),
                ("yr19_refit", "marks the fits"),
                *[(id, "cannot be a method's id") for id in ("../x", "a/b", "a=b", "Mine", "", "nul", "a\n", "a" * 65)],
            ]
        ],
        ("@design_method('mine', citation='', scope='x')\ndef mine(c): return c.Py", "needs a citation"),
        ("@design_method('mine', citation='x', scope='x', outside=['a'])\ndef mine(c): return c.Py", "must map"),
        (
            "@design_method('mine', citation='x', scope='x', outside={'deep': lambda c: c.H})\ndef f(c): return c.Py",
            "in its condition 'deep', and must return true or false",
        ),
    ],
)
def test_a_faulty_module_is_a_plain_error(with_module, source, message):
    with pytest.raises(UserError, match=message):
        predict(SolvedSpecimens(*tables(3), with_module(HEAD + source)))


@pytest.mark.parametrize(("name", "message"), [("missing.py", "cannot be read"), ("no_such.rules", "no such module")])
def test_a_missing_module_is_a_plain_error(name, message):
    with pytest.raises(UserError, match=f"method module {name}: .*{message}"):
        method_table(Settings(method_modules=(name,)))


def test_a_method_can_be_tried_on_a_few_quantities():
    c = ColumnArrays(Py=100.0, Pcrl=[1e4, 100], Pcrd=np.inf, Pcre=np.inf)
    p = built_in_methods()["yr06"].predict(c)
    assert list(p.Pn) == pytest.approx([100, 85])
    assert list(p.limit_state) == ["global", "local"]
    assert "H is not known" in built_in_methods()["yr19"].predict(c).note[0]
    with pytest.raises(TypeError, match="did you mean Pcre"):
        ColumnArrays(Pcree=1.0)


def test_the_2007_dsm_is_out_of_scope_with_holes():
    """RP10-5 Section 4.2.2: the DSM "provides no explicit provisions" for them, and its Table 5 has none."""
    specimens, buckling = tables(200)
    holed = predict(SolvedSpecimens(specimens, buckling, Settings()), ["s100_07_dsm"])
    plain = specimens.assign(perforated=False, hole_width_mm=np.nan)
    plain = predict(SolvedSpecimens(plain, buckling, Settings()), ["s100_07_dsm"])
    assert (plain["in_scope"] & specimens["perforated"]).any()
    assert holed["Pn_kN"].equals(plain["Pn_kN"])
    assert (holed["in_scope"] == (plain["in_scope"] & ~specimens["perforated"])).all()
    assert (holed["note"].str.contains("no rule for holes", na=False) == specimens["perforated"]).all()


def test_a_doubtful_load_is_noted_on_the_strengths_that_depend_on_it():
    specimens, buckling = tables(200, sections=5)
    flags = np.resize(np.array(["local_mixed; user_Pcre", "shorter_than_Lcrd", "user_Pcrl", None]), 200)
    flagged, ids = buckling.assign(flags=flags), ["yr01", "s100_07_ewm"]
    clean, found = (
        pd.concat(
            [
                predict(SolvedSpecimens(specimens, loads, Settings()), ids),
                fit(SolvedSpecimens(specimens, loads, Settings())).predictions,
            ]
        )
        for loads in (buckling, flagged)
    )
    pd.testing.assert_frame_equal(clean.drop(columns="note"), found.drop(columns="note"))
    rest = found["note"].astype("str").str.replace(r"(; )?it depends on a doubtful .*", "", regex=True)
    assert list(rest.fillna("")) == list(clean["note"].astype("str").fillna(""))

    def noted(method, flag):
        return found.loc[found["method"] == method, "note"].str.endswith(f"load ({flag})", na=False).to_numpy()

    local, short = np.arange(200) % 4 == 0, np.arange(200) % 4 == 1
    state = found.loc[found["method"] == "yr01", "limit_state"].to_numpy()
    assert noted("yr01", "local_mixed")[local & (state == "local")].all()
    assert noted("yr01", "shorter_than_Lcrd")[short & (state == "distortional")].all()
    assert not noted("yr01", "shorter_than_Lcrd")[short].all()
    assert not noted("s100_07_ewm", "local_mixed").any()  # effective widths need no elastic local load
    assert (noted("yr19_refit_cv", "local_mixed") == local).all()  # F1 has a term in λl


@pytest.mark.parametrize("flag", ["hole_over_half_Lcrd", "pattern_above_lone_hole"])
def test_a_doubt_about_the_holes_spares_the_methods_that_ignore_them(flag):
    specimens, buckling = tables(100, perforated=1)
    found = predict(SolvedSpecimens(specimens, buckling.assign(flags=flag), Settings()), ["yr01", "yr05"])
    noted = found["note"].str.contains(flag, na=False)
    assert set(found.loc[noted, "method"]) == {"yr05"}
    assert noted[(found["method"] == "yr05") & (found["limit_state"] == "distortional")].all()
