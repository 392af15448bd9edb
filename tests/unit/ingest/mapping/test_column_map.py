"""Which header is which field."""

import pytest

from pipelines.columns import column_of
from pipelines.errors import UserError
from tests.support.input_files import GOOD
from tests.support.tables.saved import csv_of, said, warnings

NAMES = ["id", "section", "H_mm", "B_mm", "D_mm", "t_mm", "L_mm", "ends", "fy_MPa", "P_u_kN", "mode"]
ROWS = [
    ["a", "lipped_c", 150, 65, 15, 1.5, 1200, "fixed", 350, 90, "L"],
    ["b", "lipped_c", 140, 60, 14, 1.2, 1500, "fixed", 360, 60, "D"],
]


def as_given(read):
    assert read.rejects.empty
    return read.specimens[NAMES].to_numpy().tolist()


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("id", "Specimen label"),
        ("section", "Shape"),
        ("H_mm", "bw (mm)"),
        ("H_mm", "Web depth, D (mm)"),
        ("B_mm", "$b_{f}$ (mm)"),
        ("D_mm", "lip (mm)"),
        ("D_mm", "Lip length L/mm"),
        ("t_mm", "Thickness (t) (mm)"),
        ("L_mm", "Measured length [mm]"),
        ("ends", "BC"),
        ("fy_MPa", "fy,0.2 (MPa)"),
        ("fy_MPa", r"$\sigma_{0.2}$ (N/mm²)"),
        ("P_u_kN", "Nu (kN)"),
        ("P_u_kN", "Ultimate load Pu (kN)a"),
        ("mode", "Observed failure mode"),
    ],
)
def test_another_name_is_read_and_the_guess_is_said(files, ours, theirs):
    read = files.read(csv_of([[theirs if name == ours else name for name in NAMES], *ROWS]))
    assert as_given(read) == ROWS
    assert not warnings(read)
    assert any(f"read {theirs!r} as" in text for text in said(read, "assumed"))


def test_the_unit_tells_a_load_from_poissons_ratio(files):
    row = files.rows({"Nu (kN)": 80, "nu": 0.28}, without=["P_u_kN"]).specimens.iloc[0]
    assert (row["P_u_kN"], row["nu"]) == (80, 0.28)


@pytest.mark.parametrize(
    ("given", "K"),
    [
        ({"Kx": 0.5, "Ky": 1, "Kt": 0.7}, (0.5, 1, 0.7)),
        ({"K_x": 0.5, "K_y": 1, "K_z": 0.7}, (0.5, 1, 0.7)),
        ({"ky": 0.6, "kz": 1}, (0.6, 1, 0.5)),
    ],
)
def test_effective_length_factors_by_the_axes_of_either_code(files, given, K):
    assert column_of(files.rows(given).specimens.iloc[0]).K == K


def test_a_guess_never_displaces_a_field_that_is_named(files):
    read = files.rows({"Pu (kN)": 90, "Pmax (kN)": 70}, without=["P_u_kN"])
    assert read.specimens.loc[0, ["P_u_kN", "Pmax (kN)"]].tolist() == [90, 70]
    assert "'Pmax (kN)' is carried, and not used" in warnings(read)[0]


def test_an_alias_takes_its_exact_match_alone(files):
    read = files.rows({"a/mm": 12, "A/mm": 411}, without=["D_mm"], toml='[aliases]\n"a/mm" = "D_mm"')
    assert read.specimens.loc[0, ["D_mm", "A/mm"]].tolist() == [12, 411]
    assert "no column has the header 'wal'" in warnings(files.rows({}, aliases=["wal=t"]))[0]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("t", r"'t' has no unit.*t_mm \(or cm, m, in, ft\)"),
        ("t (gauge)", "has the unit 'gauge', but t is in one of mm"),
        ("t_kN", "has the unit 'kN'"),
        ("wall_mm", r"no column for t_mm.*--alias wall_mm=t\n.*not known: 'wall_mm'"),
    ],
)
def test_a_header_in_doubt(files, header, message):
    with pytest.raises(UserError, match=message):
        files.rows({header: 1.5}, without=["t_mm"])


@pytest.mark.parametrize("second", ["T (in)", "thickness_mm", "t"])
def test_two_columns_for_one_field(files, second):
    with pytest.raises(UserError, match=r"'t_mm' and .* both give t\. Keep one"):
        files.rows({second: 0.06})


def test_a_symbol_in_another_kind_of_unit_is_another_quantity(files):
    specimens = files.rows({"T (°C)": 20, "E_GPa": 210, "e_mm": 5}).specimens
    assert specimens.loc[0, ["t_mm", "T (°C)", "E_MPa", "e_mm"]].tolist() == [1.5, 20, 210_000, 5]


@pytest.mark.parametrize(
    ("given", "aliases", "K"),
    [
        ({"KxLx (cm)": 72, "KyLy (cm)": 120, "KzLz (cm)": 84}, [], (0.6, 1, 0.7)),
        ({"Effective length Lex (mm)": 720, "L_ey (mm)": 1200}, [], (0.6, 1, 0.5)),
        ({"Lcr,y (m)": 0.72, "Lcr,z (m)": 1.2, "Lcr,T (m)": 0.84}, [], (0.6, 1, 0.7)),
        ({"Kx": 0.6, "Ley (mm)": 1200}, [], (0.6, 1, 0.5)),
        ({"KL_all_mm": 1320, "K_twist": 0.5, "KL_major_mm": 720}, [], (0.6, 1.1, 0.5)),
        ({"Le (m)": 1.32}, ["Le (m)=K_minor"], (0.5, 1.1, 0.5)),
        ({"K_m": 1.1}, ["K_m=K_minor"], (0.5, 1.1, 0.5)),
    ],
)
def test_an_effective_length_over_L_is_the_factor(files, given, aliases, K):
    read = files.rows(given, aliases=aliases)
    assert column_of(read.specimens.iloc[0]).K == pytest.approx(K)
    assert not warnings(read)


@pytest.mark.parametrize(("header", "field"), [("Ley (mm)", "KL_minor"), ("KL (mm)", "KL_all"), ("l0 (mm)", "KL_all")])
def test_an_effective_length_of_a_doubtful_axis_waits_for_the_alias_that_is_printed(files, header, field):
    read = files.rows({header: 1320})
    assert read.specimens["K_minor"].isna().all()
    assert f'--alias "{header}={field}"' in warnings(read)[0]
    assert files.rows({header: 1320}, aliases=[f"{header}={field}"]).specimens["K_minor"][0] == pytest.approx(1.1)


@pytest.mark.parametrize(
    "headers",
    [
        "试件,腹板高度h/mm,翼缘宽度b/mm,卷边宽度a/mm,厚度t/mm,长度L/mm,屈服强度fy/MPa,极限荷载Pu/kN",
        "Probe,Steghöhe h [mm],Flansch [mm],Lippe c [mm],Dicke [mm],Länge [mm],Streckgrenze [N/mm²],Traglast [kN]",
        "Probeta,Alma (mm),Ala (mm),Labio (mm),Espesor t (mm),Longitud (mm),Límite elástico (MPa),Carga última (kN)",
    ],
)
def test_headers_in_other_languages_are_guessed_aloud(files, headers):
    read = files.read(f"{headers}\nC1,150,65,15,1.5,1200,350,90", values=["section=lipped_c", "ends=fixed"])
    assert all(read.specimens[name][0] == value for name, value in GOOD.items() if name != "source")
    assert any("as P_u" in text for text in said(read, "assumed"))


def test_other_symbols_for_own_loads_count_only_where_there_is_no_geometry(files):
    loads = {"Ny (kN)": 150, "Ncr,l (kN)": 60, "Nod (kN)": 90, "PcrG (kN)": 700}
    alone = files.rows(loads, without=["H_mm", "B_mm", "D_mm", "t_mm"]).specimens
    columns = [f"{name}_user_kN" for name in ("Py", "Pcrl", "Pcrd", "Pcre")]
    assert alone.loc[0, columns].tolist() == [150, 60, 90, 700]
    assert files.rows(loads).specimens.loc[0, columns].isna().all()


@pytest.mark.parametrize("header", ["N_u", "Nu"])
def test_a_load_named_like_poissons_ratio_is_asked_for_its_unit(files, header):
    with pytest.raises(UserError, match=f"--alias {header}=P_u_kN"):
        files.rows({header: 84.5}, without=["P_u_kN"])
    assert files.rows({"Nu": 0.28}).specimens["nu"][0] == 0.28


@pytest.mark.parametrize(("header", "cell"), [("id", ""), ("id", "C1"), ("t_mm", 1.5), ("thickness_in", "")])
def test_an_empty_or_equal_second_column_for_a_field_is_only_noted(files, header, cell):
    read = files.read(csv_of([[header, *GOOD], [cell, *GOOD.values()]]))
    assert read.specimens.loc[0, ["id", "t_mm"]].tolist() == ["C1", 1.5]
    assert any("is empty or repeats another" in text for text in said(read, "note"))
    assert not warnings(read)
