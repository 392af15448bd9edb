"""Our own rule against the equations and limits of docs/reports/ballot.md, worked here one column at a time.

The columns are made up.
"""

import math
import pickle
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from benchmarks.generate import ballot as rule_ballot
from benchmarks.rule.evidence import with_blocks
from dsmcore.methods.arrays import ColumnArrays
from dsmcore.methods.catalogue.dsmcal_1 import dsmcal_1
from tests.support.made_up_columns import channel, holed_channel

PAGE = rule_ballot.PAGE.read_text(encoding="utf-8")
K = {name: constant.value for name, constant in dsmcal_1.constants.items()}
PINNED = {"ends": "weak_axis_pinned", "K_minor": 1}
HAT = {"section": "hat", "H": 140}
UNLIPPED = {"D": 0, "Pcrd": np.inf}


def G(P, Pcr):
    return 0.658 ** (P / Pcr) * P if P / Pcr <= 2.25 else 0.877 * Pcr


def by_the_page(c, *, w, h, rho, b, k):
    names = "Py Pyn Pcre_h Pcrl_h Pcrd H t A I2 L K_minor E nu HWF hole_length"
    Py, Pyn, Pcre_h, Pcrl_h, Pcrd, H, t, A, I2, L, K_minor, E, nu, HWF, Lh = (getattr(c, n)[0] for n in names.split())
    B, D = max(c.B[0], c.B2[0]), min(c.D[0], c.D2[0]) or math.inf
    Pcrf = math.pi**2 * E * I2 / (K_minor * L) ** 2 if K_minor else math.inf
    Pcrw = k * math.pi**2 * E / (12 * (1 - nu**2)) * (t / b) ** 2 * A
    Pye = Py * (Pyn / Py) ** K["net"]
    first = G(Pye, Pcre_h / 0.877)
    Pne = first + K["twist"] * w * max(G(Pye, Pcrf) - first, 0)
    λl, λd, λw, λf = (math.sqrt(Pne / Pcr) for Pcr in (Pcrl_h, Pcrd, Pcrw, Pcrf))
    S = K["local"] * λl * λw**2 + K["lip"] * t / D * λl**2 + K["distortional"] * λd**2 * λw
    S += K["row"] * (1 - Pyn / Py) * rho + K["slot"] * HWF**4 * Lh / H * max(λd, λw) * λw
    S += h * (K["shift"] * λf**2 * λw + K["shift_lip"] * (B / D) ** 2 * λd**4)
    return min(Pne / (1 + S) ** K["n"], Pyn)


@pytest.mark.parametrize(
    ("c", "symbols"),
    [
        (channel(), {}),
        (channel(Pcre=60e3), {}),
        (channel(Pcre=60e3, ends="pinned", K_major=1, K_minor=1), {"w": 0, "h": 1}),
        (channel(B2=80, D2=15), {"b": 80}),
        (channel(section="hat", H=60, ends="strong_axis_pinned", K_major=1), {"w": 0, "h": 1, "b": 60}),
        (channel(section="plain_z", **UNLIPPED, **PINNED), {"k": 0.43}),
        (holed_channel(section="plain_z", **UNLIPPED), {"k": 0.43, "rho": 0.3}),
        (holed_channel(), {"rho": 0.3}),
        (holed_channel(hole_count=1, **PINNED), {"h": 1}),
        (holed_channel(section="lipped_z", **PINNED), {"rho": 0.3}),
        (holed_channel(braced=True, **PINNED), {"rho": 0.3}),
    ],
)
def test_the_equations(c, symbols):
    expected = by_the_page(c, **{"w": 1, "h": 0, "rho": 0, "b": 75, "k": 4} | symbols)
    assert dsmcal_1.predict(c).Pn == approx([expected], rel=1e-12)


def test_a_stocky_stub_carries_its_net_squash_load():
    stocky = {"t": 40, "Pcrl_h": 1e12, "Pcrd": 1e12, "braced": True, "hole_count": 1}
    assert dsmcal_1.predict(holed_channel(**stocky)).Pn == [200e3]


@given(st.sampled_from(["Pcrl_h", "Pcrd", "Pcre_h", "Pyn"]), *[st.floats(2e4, 2e6)] * 3, st.floats(0.5, 0.999))
def test_a_lower_elastic_load_or_net_area_never_adds_strength(name, Pcrl_h, Pcrd, Pcre_h, factor):
    loads = {"Pcrl_h": Pcrl_h, "Pcrd": Pcrd, "Pcre_h": Pcre_h, "Pyn": 200e3}
    before, after = (dsmcal_1.predict(holed_channel(**loads | {name: loads[name] * f})).Pn[0] for f in (1, factor))
    assert 0 < after <= before <= 200e3


@pytest.mark.parametrize(
    ("reason", "inside", "outside"),
    [
        ("neither fixed", PINNED, {"ends": "pinned"}),
        ("neither fixed", {"braced": True}, {"ends": "strong_axis_pinned", "K_major": 1}),
        ("effective length", {}, {"K_minor": 0.25}),
        ("effective length", PINNED, PINNED | {"K_twist": 1}),
        ("plain channel", {"section": "plain_z", **UNLIPPED}, {"section": "plain_c", **UNLIPPED}),
        ("lip angle", {"lip_angle": 45}, {"lip_angle": 44}),
        ("lip angle", {"lip_angle": 90}, {"lip_angle": 92}),
        ("fy", {"fy": 550}, {"fy": 560}),
        ("middle of the web", HAT | {"hole_location": "flanges", "hole_width": 40}, HAT),
        ("middle of the web", {}, {"hole_offset": -5}),
        ("HWF", {"HWF_nominal": 0.8}, {"HWF_nominal": 0.81}),
        ("4 times", {"hole_length": 320}, {"hole_length": 325, "hole_count": 1}),
        ("their width apart", {"hole_spacing": 200}, {"hole_spacing": 198}),
    ],
)
def test_each_limit_from_both_sides(reason, inside, outside):
    within, beyond = (dsmcal_1.predict(holed_channel(**changes)) for changes in (inside, outside))
    assert within.in_scope[0], within.note
    assert not beyond.in_scope[0]
    assert beyond.Pn[0] > 0
    assert reason in beyond.note[0]
    assert ";" not in beyond.note[0]


def ranges_of_the_page():
    for names, *cells in re.findall(r"^\| (`\w+`.*?) \| (\d+) \| (\d+) \| (.*?) \|(.*?)\|(.*?)\|$", PAGE, re.M):
        for ratio, cell in zip(("H/t", "B/t", "H/B", "D/B", "D/t"), cells, strict=True):
            *low, high = [float(number) for number in re.findall(r"[\d.]+", cell)] or [None]
            bounds = [(bound, 0.98) for bound in low] + [(high, 1.02)] * bool(high)
            yield from ((name, ratio, *bound) for name in re.findall(r"\w+", names) for bound in bounds)


def test_each_proportion_of_the_page_from_both_sides():
    ranges = list(ranges_of_the_page())
    assert len(ranges) == 5 * 8 + 2 * 4
    for section, ratio, bound, beyond in ranges:
        over, under = ratio.split("/")
        for factor in (1, beyond):
            note = dsmcal_1.predict(channel(section=section, **{under: 10, over: 10 * bound * factor})).note[0]
            assert (f"{ratio} is outside" in note) == (factor != 1), (section, ratio, bound)


def test_a_plain_channel_must_be_fixed():
    plain = {"section": "plain_c", **UNLIPPED}
    assert [dsmcal_1.predict(channel(**plain, **ends)).in_scope[0] for ends in ({}, PINNED)] == [True, False]


@pytest.mark.parametrize("section", ["plain_angle", "lipped_angle", "i_section", "custom"])
def test_other_sections_get_no_strength(section):
    found = dsmcal_1.predict(channel(section=section))
    assert np.isnan(found.Pn[0])
    assert "the rule is for channels" in found.note[0]


@pytest.mark.regression
def test_the_ballot_page_has_the_constants_and_the_example_of_the_code():
    blocks = {"constants": rule_ballot.constants(), "example": rule_ballot.example(PAGE)}
    assert with_blocks(PAGE, blocks) == PAGE, "run python -m benchmarks.generate.ballot"


def test_reused_terms_follow_the_constants_that_they_depend_on():
    """A fit calls the rule again and again on one set of columns. Each call must equal a first call."""
    c = ColumnArrays(
        **{"Py": [1e5, 2e5], "Pyn": [8e4, 2e5], "Pcre": 6e4, "Pcre_h": 5e4, "Pcrl": 5e4, "Pcrl_h": 5e4, "Pcrd": 7e4},
        **{"A": 400, "I2": 2e5, "E": 2e5, "nu": 0.3, "H": 100, "B": 50, "D": 12, "t": 1.5, "L": 3000},
        **{"K_major": 0.5, "K_minor": 0.5, "K_twist": 0.5, "section": "lipped_c", "ends": "fixed"},
        **{"hole_width": [40, 0], "hole_length": [80, 0], "hole_spacing": [400, 0], "HWF_nominal": 0.4},
    )
    trials = [{}, {"net": 0.9}, {"net": 0.9, "twist": 0.4}, {"local": 1.0}, {}]
    found = [dsmcal_1(c, constants)[""].tolist() for constants in trials]
    assert found == [dsmcal_1(c[:], constants)[""].tolist() for constants in trials]
    assert len({strengths[0] for strengths in found}) == 4
    assert (
        dsmcal_1(pickle.loads(pickle.dumps(c[:])))[""].tolist() == dsmcal_1(pickle.loads(pickle.dumps(c)))[""].tolist()
    )
