"""Braced and eccentric columns, holes in any flat, custom sections and rows with loads alone.

Expected values are hand calculations from the curves' definitions, or limits that the theory requires.
"""

import numpy as np
import pandas as pd
import pytest

from dsmcore import ColumnArrays, design_method, global_curve
from dsmcore.methods.catalogue.yao_rasmussen_f1 import CONSTANTS
from dsmcore.methods.method import CUSTOM, ECCENTRIC, LOADS_ALONE, NOT_FOR_BRACED, UNCHECKED
from dsmcore.methods.registry import RESERVED_IDS, built_in_methods
from pipelines.settings import Settings
from pipelines.stages.features import SolvedSpecimens, features
from pipelines.stages.fits import fit
from pipelines.stages.predictions import method_table, predict
from tests.support.made_up_columns import channel, holed_channel, tables

METHODS = built_in_methods()
GLOBAL_LOADS = ["Pcre_kN", "Pcre_h_kN", "Pcr_torsional_kN"]
ROLLED = {"section": "i_section", "H": 200, "B": 200, "D": 0, "t": 15, "t_web": 9, "R": 0}


def solved(specimens, buckling):
    return SolvedSpecimens(specimens, buckling, Settings())


def mine(strength):
    return design_method("mine", citation="A test", scope="Any")(strength)


@pytest.mark.parametrize("id", METHODS)
def test_a_braced_column_is_the_limit_of_one_that_is_ever_stiffer(id):
    stiff = dict.fromkeys(["Pcre", "Pcre_h"], 1e24) | dict.fromkeys(["K_major", "K_minor", "K_twist"], 1e-9)
    for c in (channel(), holed_channel(), channel(**ROLLED)):
        braced, limit = METHODS[id].predict(c.replace(braced=True)), METHODS[id].predict(c.replace(**stiff))
        assert braced.Pn == pytest.approx(limit.Pn, rel=1e-7, nan_ok=True)
        assert NOT_FOR_BRACED not in braced.note[0]


def test_a_braced_stocky_column_squashes():
    stocky = channel(braced=True, Pcrl=1e7, Pcrd=1e7, Pcrd_raised=1e7)
    for id in ("yr01", "yr18", "s100_07_dsm", "s100_16_dsm", "s100_24_dsm", "dinis_global", "landesmann"):
        assert METHODS[id].predict(stocky).Pn == [250e3]
    for id in ("en1993_1_1", "bs5950"):
        assert METHODS[id].predict(channel(braced=True, **ROLLED)).Pn == pytest.approx([(6000 + 170 * 9) * 345])
    dinis = METHODS["dinis_global"].predict(stocky)
    assert not dinis.in_scope[0]
    assert "braced" in dinis.note[0]
    assert "ends" not in dinis.note[0]


def test_a_braced_angle_still_buckles_locally_and_has_no_bow():
    angle = channel(section="plain_angle", H=75, D=0, Pcrl=62.5e3, braced=True)
    assert METHODS["s100_07_dsm"].predict(angle).Pn == pytest.approx([(1 - 0.15 * 0.25**0.4) * 0.25**0.4 * 250e3])
    assert list(METHODS["s100_07_ewm_l1000"].predict(angle).note) == ["a braced column has no bow of L/1000"]


def test_a_users_method_that_knows_nothing_of_bracing_gives_py_or_says_why_not():
    specimens, buckling = tables(2)
    buckling.loc[0, GLOBAL_LOADS] = np.nan
    c = solved(specimens.assign(braced=[True, False]), buckling).arrays
    Pn = mine(lambda c: global_curve(c.Py, c.Pcre)).predict(c).Pn
    assert Pn[0] == c.Py[0]
    assert Pn[1] < c.Py[1]
    rankine = mine(lambda c: c.Py * c.Pcre / (c.Py + c.Pcre)).predict(c)
    assert list(rankine.note) == [NOT_FOR_BRACED, ""]
    assert list(np.isnan(rankine.Pn)) == [True, False]


def test_fits_take_braced_columns_at_no_global_slenderness_and_leave_out_eccentric_ones():
    specimens, buckling = tables(150, sections=10, perforated=0.3)
    braced, eccentric = specimens.index % 3 == 0, specimens.index >= 140
    stiff, null = buckling.copy(), buckling.copy()
    stiff.loc[braced, GLOBAL_LOADS], null.loc[braced, GLOBAL_LOADS] = 1e24, np.nan
    columns = solved(specimens.assign(braced=braced, eccentricity_mm=np.where(eccentric, -2.0, 0.0)), null)
    found, expected = fit(columns), fit(solved(specimens[~eccentric], stiff[~eccentric]))
    assert found.fits["value"].notna().sum() > 60
    assert list(found.fits["value"]) == pytest.approx(list(expected.fits["value"]), rel=1e-6, nan_ok=True)
    assert (features(columns)["lambda_c"][braced] == 0).all()
    table = pd.concat([found.predictions, predict(columns)])
    refused = table[table["id"].isin(specimens["id"][eccentric])]
    assert len(refused) == 10 * len(method_table(Settings()))
    assert refused["Pn_kN"].isna().all()
    assert refused["note"].str.startswith(ECCENTRIC).all()


def holed(n, section="lipped_c", **columns):
    """H = 200, B = 80, D = 20, t = 2 and R = 4, with holes 10 wide and 30 long at 80."""
    specimens, buckling = tables(n, section=section, perforated=1)
    sizes = {"H_mm": 200.0, "B_mm": 80.0, "D_mm": 20.0, "t_mm": 2.0, "R_mm": 4.0, "hole_location": None}
    holes = {"hole_width_mm": 10.0, "hole_length_mm": 30.0, "hole_spacing_mm": 80.0}
    return solved(specimens.assign(**(sizes | holes | columns)), buckling.iloc[[0] * n].assign(id=buckling["id"].array))


def test_the_hole_factors_are_those_of_the_holed_flat():
    c = holed(6, hole_wall=[None, "3", "2; 4", "2", "1", "3"], HWF_nominal=[*[np.nan] * 5, 0.4]).arrays
    assert c.HWF == pytest.approx([10 / 192, 10 / 192, 10 / 72, 10 / 72, 10 / 16, 0.4])
    assert list(c.hole_location) == ["web", "web", "flanges", "other", "other", "web"]
    assert set(c.HLF) == {3}
    assert set(c.HSF) == {5}
    Pn = METHODS["s100_07_ewm"].predict(c).Pn
    assert Pn[0] == Pn[1]
    assert list(np.isnan(Pn)) == [False, False, False, True, True, False]
    # Half of the centreline 198 less the stiffener's 20, less a corner's 3, less t/2·tan(22.5°) at the fold.
    assert holed(1, "stiffened_c", hole_wall="3").arrays.HWF == pytest.approx([10 / (89 - 3 - np.tan(np.pi / 8))])


def test_an_offset_hole_leaves_unequal_strips():
    c = holed_channel(hole_width=160, hole_offset=[0, 10, -10], Pcre=np.inf, Py=750 * 345)

    def strip(w):
        λ = w / 2 * np.sqrt(12 * 0.91 * 345 / (0.43 * np.pi**2 * 203e3))
        return w if λ <= 0.673 else w * (1 - 0.22 / λ) / λ

    local, ewm = METHODS["s100_07_ewm"](c)["local"], METHODS["s100_07_ewm"].predict(c)
    assert local[1:] - local[0] == pytest.approx([2 * 345 * (strip(6) + strip(26) - 2 * strip(16))] * 2)
    assert ["off the middle" in note for note in ewm.note] == [False, True, True]


def test_a_row_with_loads_alone_gets_every_strength_that_needs_no_more():
    specimens, buckling = tables(6, perforated=0.5, seed=3)
    kept = ["dataset", "id", "section", "ends", "perforated", "mode", "group", "P_u_kN"]
    loads = buckling.filter(regex="^(dataset|id|P(y|cr[lde]).*)$")
    whole, alone = (
        predict(solved(specimens, buckling)),
        predict(solved(specimens[kept].assign(has_geometry=False), loads)),
    )
    assert 0 < specimens["perforated"].sum() < 6
    needs_geometry = alone["method"].str.match("yr1[34579]|s100_07_ewm|dinis|dsmcal_1|en1993|bs5950")
    slender = buckling.loc[buckling["Py_kN"] >= 1.5**2 * buckling["Pcrd_kN"], "id"]
    needs_geometry |= (alone["method"] == "mndl") & alone["id"].isin(slender)  # for its half-wavelengths
    pd.testing.assert_series_equal(alone["Pn_kN"], whole["Pn_kN"].mask(needs_geometry))
    assert set(alone.loc[alone["method"].isin(["yr19", "s100_07_ewm", "dinis_global"]), "note"]) == {LOADS_ALONE}
    code = alone[alone["method"] == "s100_16_dsm"]
    assert set(code["note"]) == {UNCHECKED}
    assert not code["in_scope"].any()


def test_a_custom_section_has_no_rule_where_a_templates_dimensions_are_needed():
    unknown = dict.fromkeys(["H", "B", "D", "lip_angle"], np.nan)
    c, template = (holed_channel(section="custom", hole_wall_width=192, **unknown), holed_channel())
    for id in ("yr19", "s100_07_ewm"):
        assert list(METHODS[id].predict(c).note) == [CUSTOM]
    for id in ("yr06", "s100_07_dsm", "s100_16_dsm", "dinis_global"):
        found = METHODS[id].predict(c)
        assert found.Pn == METHODS[id].predict(template).Pn
        assert not found.in_scope[0]
    assert mine(lambda c: c.Py * (1 - c.HWF)).predict(c).Pn == pytest.approx([250e3 * (1 - 80 / 192)])
    assert list(mine(lambda c: c.Py * c.t / c.H).predict(ColumnArrays(Py=1, t=1)).note) == ["H is not known"]


@pytest.mark.parametrize("number", [17, 19])
def test_the_general_constants_serve_stiffened_channels_too(number):
    c = holed_channel(section=["lipped_c", "stiffened_c"])
    own, general = (METHODS[f"yr{number}{suffix}"].predict(c).Pn for suffix in ("", "_general"))
    assert "stiffened_c" in CONSTANTS[number]
    assert list(general) == [own[0], own[0]] != list(own)


def test_a_users_method_or_ratio_keeps_its_id_over_a_newer_built_in_one(tmp_path):
    source = 'import dsmcore\nm = dsmcore.design_method("yr19_general", citation="c", scope="s")(lambda c: c.Py)'
    (tmp_path / "rules.py").write_text(source)
    settings, (specimens, buckling) = Settings(method_modules=(str(tmp_path / "rules.py"),)), tables(2)
    specimens = specimens.assign(ratio_yr17_general=1.25)
    table = predict(SolvedSpecimens(specimens, buckling, settings)).set_index("method")
    assert list(table.loc["yr19_general", "Pn_kN"]) == pytest.approx(list(buckling["Py_kN"]))
    assert list(table.loc["yr17_general", "ratio"]) == [1.25, 1.25]
    origins = method_table(settings, specimens).set_index("method")["origin"]
    assert list(origins[["yr17_general", "yr19_general", "yr19"]]) == ["ratio", "user", "built_in"]
    assert RESERVED_IDS < METHODS.keys()
