"""ANSI MH16.1. The racks and their failure loads are made up."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from dsmcore import Section, properties, signature_curve
from dsmcore.buckling.perforation_strips import thickness_shares
from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.catalogue.mh16_1 import mh16_1
from pipelines.stages.features import features
from pipelines.stages.predictions import predict
from tests.support.made_up_columns import from_rows
from tests.support.whole_runs import sensitivities

RACK = {"section": "rack", "dimensions": "centreline", "H_mm": 90, "B_mm": 50, "D_mm": 15, "D_return_mm": 20, "t_mm": 2}
RACK |= {"ends": "fixed", "fy_MPa": 350, "L_mm": 2000}
HOLES = {"hole_shape": "rectangular", "hole_width_mm": 30, "hole_length_mm": 20, "hole_spacing_mm": 50}
A_NETG = 2 * (90 + 2 * (50 + 15 + 20)) - 30 * (2 - 0.72)


def test_our_worked_example():
    """Ours, by hand from the rule's equations."""
    assert 2 * np.array(thickness_shares(0.6)) == approx([0.720, 1.349], abs=5e-4)
    terms = mh16_1(ColumnArrays(Py=100, Pcre=150, Pcrd=90, stub_factor=0.8))
    assert np.concatenate(list(terms.values())) == approx([75.65, 70.70, 60.66], abs=0.005)


def test_a_stub_returns_its_own_strength_and_a_whole_section_loses_nothing():
    c = ColumnArrays(Py=100, Pcre=np.inf, Pcrd=np.inf, stub_factor=[0.6, 0.999999, 1])
    assert mh16_1.predict(c).Pn == approx([60, 100, 100], rel=1e-5)


def drawn_by_hand(t_strip):
    half = [(70, 15), (50, 15), (50, 0), (0, 0), (0, 30)]
    folds = np.array([*half, *((x, 90 - y) for x, y in reversed(half))], float)
    nodes = np.array([folds[0], *(a + (b - a) * k / 4 for a, b in pairwise(folds) for k in range(1, 5))])
    return Section(nodes, [(k, k + 1, t_strip if k // 4 == 4 else 2.0) for k in range(len(nodes) - 1)])


def test_the_loads_are_those_of_the_section_drawn_with_its_thinner_strip(tmp_path):
    """Against the same sections given as nodes and strips, and Euler's formula."""
    upright = RACK | HOLES | {"stub_factor": 0.9, "K_major": 0.01, "K_twist": 0.01}
    columns, _ = from_rows(tmp_path, [upright, upright | {"Pcre_kN": 100}], distortional_load="signature")
    found, with_t_g, with_t_d = features(columns), properties(drawn_by_hand(0.72)), drawn_by_hand(1.349)
    assert list(found["Py_strips_kN"]) == approx([0.35 * A_NETG] * 2)
    assert found["Pcre_strips_kN"][0] == approx(np.pi**2 * 203 * with_t_g.Iyy / 1000**2, rel=1e-4)
    assert found["Pcre_strips_kN"][1] == approx(100 * with_t_g.Iyy / properties(drawn_by_hand(2)).Iyy, rel=1e-4)
    stress = signature_curve(with_t_d, np.arange(350, 800, 10), E=203e3, nu=0.3).min()
    assert found["Pcrd_strips_kN"][0] == approx(stress * properties(with_t_d).A / 1000, rel=0.005)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    stub, long = RACK | HOLES | {"series": "stub", "L_mm": 200}, RACK | HOLES | {"series": "long", "P_u_kN": 90}
    big = {"hole_length_mm": 60}
    rows = {
        "stub": stub | {"P_u_kN": 140},
        "long": long,
        "stronger": long | {"P_u_kN": 120},
        "own_Q": long | {"stub_factor": 0.7},
        "other_steel": long | {"fy_MPa": 450},
        "other_pitch": long | {"hole_spacing_mm": 100},
        "other_section": long | {"t_mm": 2.5},
        "lone_stub": stub | big | {"hole_spacing_mm": 120, "P_u_kN": 200},
        "wide_pitch": long | big | {"hole_spacing_mm": 300},
        "close_pitch": long | big | {"hole_spacing_mm": 90},
        "unsized": RACK | {"perforated": True, "stub_factor": 0.8},
    }
    return from_rows(tmp_path_factory.mktemp("study"), [row | {"id": id} for id, row in rows.items()])[0]


def test_a_longer_rack_takes_Q_from_its_stub_and_never_from_itself(study):
    Q, found = features(study).set_index("id")["Q"], predict(study, ["mh16_1"]).set_index("id")
    from_stub = 140 / (0.35 * A_NETG)
    expected = {"long": from_stub, "stronger": from_stub, "own_Q": 0.7, "wide_pitch": 1, "unsized": 0.8}
    assert Q.dropna().to_dict() == approx(expected)
    assert found["Pn_kN"]["long"] == found["Pn_kN"]["stronger"]
    assert found["note"]["long"] == "Q is that of the stub of the same section, steel and holes"
    assert "so Q is 1" in found["note"]["wide_pitch"]
    assert "need the geometry" in found["note"]["unsized"]
    without = found[Q.isna()]
    assert without["Pn_kN"].isna().all()
    assert without["note"].str.startswith("Q is not known").all()


def test_the_sensitivities_go_through_the_strips_with_Q_held(study):
    """Theory: a strength lies between the squash load, which follows fy·t, and a plate's load, E·t³."""
    found = sensitivities(study).query("method == 'mh16_1'")
    assert len(found) == 4
    assert found["e_t"].between(1, 3).all()
    assert found["e_fy"].between(0.1, 1).all()
