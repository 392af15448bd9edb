"""AISI S100 Chapter K, on made-up tests. Expected values follow from Eqs. K2.1.1-2, -4 and -7, written out here."""

import html
import io
import re
import statistics
import warnings
from math import exp, sqrt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import dsmcal
import dsmcore
from tests.support.input_files import GOOD

STUD = {name: value for name, value in GOOD.items() if name not in ("id", "P_u_kN")}
squash = dsmcore.design_method("squash", citation="made up", scope="tests")(lambda c: c.Py)


def phi_of(Pm, Vp, n):
    CP = 5.7 if n == 3 else (1 + 1 / n) * (n - 1) / (n - 3)
    return 1.52 * 1.1 * Pm * exp(-2.5 * sqrt(0.1**2 + 0.05**2 + CP * max(Vp, 0.065) ** 2 + 0.21**2))


def studs(loads, **changes):
    return pd.DataFrame({"id": [f"T{k + 1}" for k in range(len(loads))], **STUD, "P_u_kN": loads, **changes})


def stubs(Py, loads):
    """Columns that bring their own loads, for the rule `squash`."""
    return pd.DataFrame(
        {"section": "tube", "Py_kN": Py, "Pcrl_kN": 900, "Pcrd_kN": 900, "braced": True, "P_u_kN": loads}
    )


def qualify(frame, *arguments, **options):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return dsmcal.qualify(frame, *arguments, **options)


def only_group(frame, *arguments, **options):
    (row,) = qualify(frame, *arguments, **options).to_dict("records")
    return row


@settings(max_examples=8)
@given(st.lists(st.floats(60, 120), min_size=3, max_size=9))
def test_by_tests_alone_the_strength_is_the_mean_and_Pm_is_1(loads):
    row, mean = only_group(studs(loads)), statistics.mean(loads)
    Vp = statistics.stdev(loads) / mean
    assert (row["Rn_kN"], row["Pm"], row["Vp"], row["Vp_used"]) == approx((mean, 1, Vp, max(Vp, 0.065)), abs=1e-9)
    assert (row["phi"], row["omega"]) == approx((phi_of(1, Vp, len(loads)), 1.6 / phi_of(1, Vp, len(loads))))


def test_a_rule_takes_the_ratios_and_averages_no_unlike_strengths():
    Py, loads = [100, 150, 200, 250], [95, 170, 210, 290]
    ratios = np.divide(loads, Py)
    row = only_group(stubs(Py, loads), squash)
    assert row["phi"] == approx(phi_of(ratios.mean(), ratios.std(ddof=1) / ratios.mean(), 4))
    assert row["correlation"] == approx(statistics.correlation(Py, loads))
    assert row["passed"]
    assert np.isnan(row["Rn_kN"])


@pytest.mark.parametrize(
    ("loads", "passed"),
    [
        ([85, 100, 115], True),
        ([84.9, 105, 110.1], False),
        ([90, 94.9, 115.1], False),
        ([80, 104, 105, 105.5, 105.5], False),
        ([80, 102, 103, 104, 105, 106], True),
    ],
)
def test_a_test_beyond_15_percent_needs_three_more(loads, passed):
    row = only_group(studs(loads))
    assert (row["passed"], row["n"], row["Rn_kN"]) == (passed, len(loads), approx(100))


@pytest.mark.parametrize(("correlation", "passed"), [(0.801, True), (0.799, False)])
def test_the_correlation_must_reach_0_8(correlation, passed):
    along, across = np.array([-1, -1, 1, 1]), np.array([-1, 1, -1, 1])  # orthogonal, and of equal length
    loads = 100 + 5 * (correlation * along + sqrt(1 - correlation**2) * across)
    row = only_group(stubs(100 + 5 * along, loads), squash)
    assert (row["correlation"], row["passed"]) == (approx(correlation), passed)


def test_equal_predictions_have_no_correlation_and_fail_with_a_warning():
    with pytest.warns(UserWarning, match="NOT QUALIFIED"):
        assert not dsmcal.qualify(stubs(100, [99, 100, 102]), squash)["passed"].item()


@pytest.mark.parametrize(
    ("change", "groups"),
    [
        ({"t_mm": 1.5 * 1.03}, 1),
        ({"t_mm": 1.5 * 1.031}, 2),
        ({"L_mm": 1250}, 2),
        ({"fy_MPa": 385}, 1),
        ({"fy_MPa": 386}, 2),
        ({"B2_mm": 65}, 1),
        ({"ends": "pinned"}, 2),
        ({"section": "lipped_z"}, 2),
        ({"hole_shape": "circular", "hole_width_mm": 40}, 2),
    ],
)
def test_specimens_that_differ_are_never_averaged(change, groups):
    other = studs([120, 121, 122], **change).assign(id=["U1", "U2", "U3"])
    table = qualify(pd.concat([studs([90, 91, 92]), other]).iloc[[0, 3, 1, 4, 2, 5]])
    assert table["Rn_kN"].tolist() == approx([106] if groups == 1 else [91, 121])


@pytest.mark.parametrize(
    ("column", "default", "other"),
    [("eccentricity_mm", 0, 5), ("K_minor", 0.5, 0.7), ("hole_offset_mm", 0, 10), ("B2_mm", STUD["B_mm"], 40)],
)
def test_an_empty_cell_is_alike_to_its_default_and_to_nothing_else(column, default, other):
    """The defaults are those of docs/reference/input-format.md. Fixed ends have K = 0.5."""

    def group_sizes(value):
        half_empty = {column: [value] * 3 + [None] * 3}
        tests = studs([90, 91, 92, 93, 94, 95], ends="fixed", hole_shape="circular", hole_width_mm=30, **half_empty)
        return qualify(tests)["n"].tolist()

    assert group_sizes(default) == [6]
    assert group_sizes(other) == [3, 3]


def test_sizes_with_no_clear_gap_need_by():
    drifting = studs([90, 91, 92, 93, 94, 95], t_mm=np.linspace(1.5, 1.6, 6), **{"Product Line": list("aaabbb")})
    with pytest.raises(dsmcal.UserError, match=r"t \(from 1.5 mm to 1.6 mm\).*--by"):
        qualify(drifting)
    assert qualify(drifting, by="Product Line")[["group", "Rn_kN"]].values.tolist() == [["a", 91], ["b", 94]]
    mixed = only_group(drifting, by="section")
    assert not mixed["passed"]
    assert np.isnan([mixed["Rn_kN"], mixed["phi"]]).all()


def test_a_small_group_keeps_its_line_with_no_strength():
    table = qualify(studs([90, 91, 92, 50, 51], L_mm=[1200] * 3 + [2400] * 2))
    assert table[["n", "passed"]].values.tolist() == [[3, True], [2, False]]
    assert table.loc[1, ["Rn_kN", "phi"]].isna().all()


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (studs([90, 91]), {}, "at least three tests, and this table has 2"),
        (studs([90, 91, None]), {}, "has 2. T3 is not used: it has no failure load"),
        (studs([90, 91, 92], L_mm=[900, 1200, 1200]), {}, r"no three of these are alike: they differ in L \(from 900"),
        (studs([90, 91, 92]), {"by": "id"}, "no value of id has so many"),
        (studs([90, 91, 92]), {"by": "sorce"}, "did you mean source"),
        (studs([90, 91, 92]), {"method": "bs5950"}, "bs5950 gives it no strength"),
        (studs([90, 91, 92]), {"method": "yr19_refit"}, "is fitted"),
        (studs([90, 91, 92]), {"out": "pages.pdf"}, r"\.html or \.tex"),
        (dsmcal.read(studs([90, 91, 92]), kind="fe"), {}, "simulated"),
        (stubs(100, [99, 100, 102]), {}, "no geometry"),
    ],
)
def test_what_cannot_be_qualified_is_refused(frame, options, message):
    with pytest.raises(dsmcal.UserError, match=message):
        qualify(frame, **options)


@pytest.fixture
def pages(files, command):
    """The command's text, CSV, page and LaTeX. One product passes, a later one fails, and one row is rejected."""
    products = [*["<b>good</b>"] * 3, *[r"\bad & $x$"] * 3, "other"]
    frame = studs([80, 91, 102, 60, 90, 95, -5], product=products)
    file = files.save(frame.to_csv(index=False))
    text = command("qualify", file, "--by", "product", "--out", file.with_name("q.html"))[1]
    table = command("qualify", file, "--by", "product", "--out", file.with_name("q.tex"), "--format", "csv")[1]
    written = {suffix: file.with_name(f"q.{suffix}").read_text(encoding="utf-8") for suffix in ("html", "tex")}
    return {"text": text, "csv": pd.read_csv(io.StringIO(table)), **written}


def test_the_command_says_what_failed_first_and_drops_no_row_in_silence(pages):
    assert list(pages["csv"]) == "group n Rn_kN Pm Vp Vp_used CP correlation phi omega passed note".split()  # noqa: SIM905
    assert pages["csv"]["passed"].tolist() == [True, False]
    assert pages["csv"]["note"].str.contains("not used: T7").all()
    assert pages["text"].startswith(r"Group \bad & $x$: NOT QUALIFIED")
    assert re.search(r"</h1>\s*<p class=\"failed\">", pages["html"])
    assert "<td>T7</td>" in pages["html"]


def test_users_text_stays_text(pages):
    assert "<b>" not in pages["html"]
    assert "&lt;b&gt;good" in pages["html"]
    assert r"\textbackslash{}bad \& \$x\$" in pages["tex"]


def test_every_phi_can_be_recomputed_from_the_numbers_beside_it(pages):
    number = r"([\d.]+)"
    scatter = rf"{number}² \+ {number}² \+ {number} × {number}² \+ {number}²"
    formula = rf"φ = {number} × {number} × {number} × {number} × exp\(−{number} × √\({scatter}\)\) = {number}"
    found = np.array(re.findall(formula, html.unescape(pages["html"])), float)
    C, Mm, Fm, Pm, β, VM, VF, CP, VP, VQ, phi = found.T
    assert C * Mm * Fm * Pm * np.exp(-β * np.sqrt(VM**2 + VF**2 + CP * VP**2 + VQ**2)) == approx(phi, abs=7e-4)
    assert phi == approx(pages["csv"]["phi"], abs=5e-4)


@pytest.mark.parametrize(
    ("specified", "share"),
    [
        ({"fy_specified_MPa": 280}, 0.8),
        ({"fy_specified_MPa": 400}, 1.0),
        ({"fy_specified_MPa": 280, "t_specified_mm": 2}, 0.8),
        ({"fy_specified_MPa": 400, "t_specified_mm": 1.35, "dimensions": "centreline"}, 0.9),
    ],
)
def test_a_strength_is_reduced_to_the_specified_steel_and_never_raised(specified, share):
    """Theory: a squash load follows fy·t. The ratios keep the measured values."""
    plain = studs([90, 91, 92], dimensions=specified.get("dimensions", "outer"))
    measured, reduced = only_group(plain, squash), only_group(plain.assign(**specified), squash)
    assert (reduced["Rn_kN"], reduced["phi"]) == approx((share * measured["Rn_kN"], measured["phi"]))


def test_by_tests_alone_the_codes_rule_gives_the_reduction():
    Pn = dsmcal.predict(studs([90, 91], fy_MPa=[350, 300], t_mm=[1.5, 1.4]), "s100_16_dsm")["Pn_kN"]
    row = only_group(studs([90, 91, 92], fy_specified_MPa=300, t_specified_mm=1.4))
    assert row["Rn_kN"] == approx(91 * Pn[1] / Pn[0])


def test_a_web_with_its_own_thickness_is_reduced_too():
    """Theory: a squash load follows the area, and so t, if every wall is thinned alike."""
    sizes = {"section": "i", "dimensions": "centreline", "H_mm": 200, "B_mm": 100, "t_mm": 4.4, "L_mm": 600}
    tests = pd.DataFrame({**sizes, "t_web_mm": 3.3, "ends": "fixed", "fy_MPa": 350, "P_u_kN": [500, 505, 495]})
    measured, reduced = only_group(tests, squash), only_group(tests.assign(t_specified_mm=4), squash)
    assert reduced["Rn_kN"] == approx(measured["Rn_kN"] * 4 / 4.4)


def test_with_no_rule_the_reduction_is_the_steepest_possible():
    """Theory: a strength follows fy at most, and t³ at most. No rule takes an eccentric load."""
    row = only_group(studs([90, 91, 92], eccentricity_mm=5, fy_specified_MPa=280, t_specified_mm=1.35))
    assert row["Rn_kN"] == approx(91 * 0.8 * 0.9**3)
    assert "fy·t³" in row["note"]


def test_steel_that_was_not_measured_is_remarked_on():
    unmeasured = studs([90, 91, 92]).rename(columns={"fy_MPa": "fy_specified_MPa"})
    assert "Unless coupons showed that" in only_group(unmeasured)["note"]
    assert "give fy_specified and t_specified" in only_group(studs([90, 91, 92]))["note"]
