"""Our elastic loads against those printed with the bundled data sets."""

import pandas as pd
import pytest

from pipelines.ingest.datasets.discovery import discover
from pipelines.ingest.reader import ingest
from pipelines.stages.buckling import elastic_loads


@pytest.fixture(scope="module")
def specimens():
    published = ("dinis_camotim_martins", "ganesan_moen", "juing", "landesmann_camotim")
    return ingest([dataset for dataset in discover(None, []) if dataset.name in published]).specimens


def solved(rows):
    return pd.merge(rows, elastic_loads(rows), on=["dataset", "id"])


def test_landesmann_and_camotims_member_loads(specimens):
    c = solved(specimens[specimens.dataset == "landesmann_camotim"].drop_duplicates(["pub_column", "ends"]))
    off = c[~(c.Pcrd_member_kN / c.pub_Pcrd_kN).between(0.94, 1.06)]
    assert len(c) == 28
    assert off[["pub_column", "ends"]].to_numpy().tolist() == [["R135", "fixed_free"]]  # cufsm-rs differs as we do


def test_dinis_camotim_and_martins_global_stresses_and_modes(specimens):
    rows = specimens[specimens.dataset == "dinis_camotim_martins"].dropna(subset="pub_fcr_MPa")
    c = solved(rows.drop_duplicates("pub_column"))
    ratio = 1000 * c.Pcre_kN / c.A_mm2 / c.pub_fcr_MPa
    assert len(c) == 256
    # These are short, and distort. A member analysis by cufsm-rs gives the published stresses.
    short = ["C1_L1", "H1_L1", "H1_L2", "H1_L3", "H2_L1", "H3_L1", "H6_L1", "H8_L1", "H9_L1", "WFSC3_L1"]
    assert sorted(c.pub_column[ratio > 1.05]) == short
    assert ratio.min() > 0.95  # theirs let the section distort, so they can only lie below
    assert (c.global_mode == c.pub_global_mode).all()


def test_juings_first_minima(specimens):
    c = solved(specimens[specimens.dataset == "juing"].dropna(subset="pub_first_minimum_Pcr_over_Py"))
    assert len(c) == 119
    assert (c.Pcrl_kN / c.Py_kN / c.pub_first_minimum_Pcr_over_Py).between(0.98, 1.02).all()
