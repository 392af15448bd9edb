"""Yao and Rasmussen (2014), R949: the 19 methods.

The worked columns come from worked_columns.awk, a separate program that takes each column through the equations.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsmcore.methods.catalogue.yao_rasmussen_f1 import CONSTANTS, LETTERS
from dsmcore.methods.registry import built_in_methods
from pipelines.bundled import bundled_dir
from tests.support.made_up_columns import channel, holed_channel

METHODS = {id: method for id, method in built_in_methods().items() if id.startswith("yr")}
WORKED = pd.read_csv(Path(__file__).with_name("worked_columns.csv"))
LOADS = ["Py", "Pyn", "Pcre", "Pcrl", "Pcrd", "Pcre_h", "Pcrl_h", "Pcrd_h"]

# Every branch that can govern, from the equations. A plateau that only repeats an earlier term cannot.
GLOBAL = {"global inelastic", "global elastic"}
PLAIN = GLOBAL | {"local slender", "distortional slender"}
WITH_HOLES = PLAIN | {"local net", "distortional transition"}
FACTORED_LOCAL = {"local stocky", "local slender"}
DH = {"distortional stocky", "distortional transition", "distortional slender"}
BRANCHES = {
    **dict.fromkeys(["yr01", "yr02", "yr05", "yr07", "yr08"], PLAIN),
    **dict.fromkeys(["yr03", "yr04"], PLAIN | {"local after distortional"}),
    **dict.fromkeys(["yr06", "yr09", "yr10", "yr11", "yr16", "yr17", "yr18", "yr18_085", "yr19"], WITH_HOLES),
    "yr12": PLAIN | {"local net"},
    "yr13": FACTORED_LOCAL | DH | GLOBAL,
    "yr14": FACTORED_LOCAL | DH,
    "yr15": FACTORED_LOCAL | GLOBAL,
}

elastic_loads = st.fixed_dictionaries({name: st.floats(10e3, 5e6) for name in ("Pcrl", "Pcrd", "Pcre")})


@pytest.mark.parametrize("id", [id for id in METHODS if not id.endswith("_general")])
def test_a_worked_perforated_column_on_each_branch(id):
    worked = WORKED[WORKED["method"] == id]
    assert set(worked["branch"]) == BRANCHES[id]
    c = holed_channel(section=list(worked["section"]), hole_width=worked["hole_width"], **(1000 * worked[LOADS]))
    strengths, prediction = METHODS[id](c), METHODS[id].predict(c)
    for state in ("global", "local", "distortional"):
        assert strengths.get(state, np.nan * c.Py) / 1000 == pytest.approx(list(worked[state]), abs=1e-4, nan_ok=True)
    assert prediction.Pn / 1000 == pytest.approx(list(worked["Pn"]), abs=1e-4)
    assert list(prediction.limit_state) == [branch.split()[0] for branch in worked["branch"]]
    assert prediction.in_scope.all()


@pytest.mark.parametrize(
    ("id", "plain", "factor"),
    [
        *[(f"yr{n:02}", "yr01", 1) for n in range(5, 13)],
        ("s100_16_dsm", "yr01", 1),
        ("yr16", "yr01", 0.8),
        ("yr18", "yr02", 1),
        ("yr18_085", "yr02", 0.85),
        *[(f"yr{n:02}", f"yr{n:02}", 1) for n in range(1, 5)],
    ],
)
@given(loads=elastic_loads)
def test_a_method_reduces_to_its_plain_form_as_the_hole_vanishes(id, plain, factor, loads):
    method, expected = built_in_methods()[id], factor * METHODS[plain].predict(channel(**loads)).Pn[0]
    lost = np.array([1e-2, 1e-4, 1e-8])
    with_holes = {f"{name}_h": load * (1 - lost) for name, load in loads.items()}
    Pn = method.predict(holed_channel(hole_width=200 * lost, Pyn=250e3 * (1 - lost), **loads, **with_holes)).Pn
    # The curves' own steps, at most 0.05 % where their branches meet, are all that may remain.
    assert (np.abs(Pn / expected - 1) <= 2 * lost + 5e-4).all()
    assert method.predict(channel(**loads)).Pn[0] == pytest.approx(expected, rel=1e-14)


@given(loads=elastic_loads, method=st.sampled_from(list(METHODS.values())))
def test_strength_is_proportional_to_the_unit_of_force(loads, method):
    loads = loads | {f"{name}_h": 0.9 * load for name, load in loads.items()} | {"Py": 250e3, "Pyn": 200e3}
    scale = np.array([1, 1e-3, 4448.2])
    Pn = method.predict(holed_channel(**{name: scale * load for name, load in loads.items()})).Pn
    assert Pn == pytest.approx(scale * Pn[0], rel=1e-12, nan_ok=True)


def test_the_constants_are_those_of_the_reports_tables():
    published = pd.read_csv(bundled_dir() / "reference" / "yao_rasmussen_constants.csv")
    assert len(published) == sum(map(len, CONSTANTS.values())) == 7
    for row in published.to_dict("records"):
        assert CONSTANTS[row["method"]][row["sections"]] == tuple(row[letter] for letter in LETTERS)


def test_a_section_without_lips_is_out_of_scope_where_the_report_leaves_it_out():
    c = channel(section="plain_z", D=0, Pcrd=np.inf)
    predictions = {id: method.predict(c) for id, method in METHODS.items()}
    assert {id for id, p in predictions.items() if not p.in_scope[0]} == {f"yr{n:02}" for n in (4, 5, 6, 9, 10, 11, 12)}
    assert all(p.Pn[0] > 0 and p.limit_state[0] != "distortional" for p in predictions.values())


def test_without_lips_method_14_has_no_cap_at_the_net_section():
    c = holed_channel(section="plain_z", D=0, Pyn=100e3, Pcrl=5e6, Pcrd=np.inf, Pcrd_h=np.inf)
    assert METHODS["yr14"].predict(c).Pn[0] > 100e3


def test_F1_that_is_not_positive_is_no_strength():
    # HLF = 60 takes 0.0246 × 60 = 1.5 from F1.
    p = METHODS["yr19"].predict(holed_channel(hole_width=[80, 2]))
    assert p.Pn[0] > 0
    assert np.isnan(p.Pn[1])
    assert list(p.note) == ["", "F1 is not positive"]
    assert list(p.in_scope) == [True, False]


def test_HSF_is_capped_and_the_row_says_so():
    c = holed_channel(hole_spacing=[920, 2000])  # clear spacings of 10 and 23.5 widths
    p = METHODS["yr19"].predict(c)
    assert p.Pn[0] == p.Pn[1]
    assert list(p.note) == ["", "HSF is capped"]
    assert p.in_scope.all()
    uncapped = METHODS["yr19"].predict(c.replace(HSF_cap=100)).Pn
    assert np.diff(uncapped) == pytest.approx(5.32e-3 * 13.5 * METHODS["yr18"].predict(c).Pn[0])


def test_hole_factors_are_measured_on_the_holed_wall():
    c = holed_channel(hole_width=40, hole_location=["web", "flanges", "flanges"], R=[4, 4, 0])
    assert list(c.HWF) == pytest.approx([40 / 192, 40 / 67, 40 / 71])
    assert (c.HLF[0], c.HSF[0]) == (3, 7)
    assert (channel().HWF, channel().HLF, channel().HSF) == (0, 0, 0)


def test_holes_of_unknown_size_stop_all_but_the_methods_that_ignore_holes():
    c = channel(perforated=True)
    notes = {id: (m.predict(c).note[0], bool(m.predict(c).Pn[0] > 0)) for id, m in METHODS.items()}
    for id, found in notes.items():
        assert found == (("the holes are ignored", True) if id <= "yr04" else ("the holes are of unknown size", False))


def test_a_hole_as_long_as_the_distortional_half_wave_touches_only_the_methods_that_use_that_load():
    uses = {f"yr{n:02}" for n in (5, 6, 9, 10, 12, 13, 14, 15)}
    assert {id for id, m in METHODS.items() if "as long as" in m.predict(holed_channel(Lcrd=120)).note[0]} == uses
    assert {id for id, m in METHODS.items() if np.isnan(m.predict(holed_channel(Pcrd_h=np.nan)).Pn[0])} == uses
