"""From the published geometry, through our own elastic loads, to the strengths that the authors print."""

import numpy as np
import pandas as pd
import pytest

from dsmcore.calibration.reliability import mean_and_cov
from pipelines.bundled import bundled_dir
from pipelines.ingest.reader import read_path
from pipelines.settings import Settings
from pipelines.stages.buckling import elastic_loads
from pipelines.stages.features import SolvedSpecimens
from pipelines.stages.predictions import predict


def solved(name, query):
    specimens = read_path(bundled_dir() / name).specimens.query(query).reset_index(drop=True)
    return specimens, elastic_loads(specimens)


# All are Young and Hancock's channels. The list is our own finding, and no published one.
_OFF_BY_BOTH = {"LT15A150", "LT19A135", "LT19A150", "LT19A30", "LT24A135", "LT24A150", "ST19A150"}
OFF_BY_OVER_5_PERCENT = {"ewm": _OFF_BY_BOTH, "dsm": _OFF_BY_BOTH | {"LT24A120", "LT24A90", "ST15A150", "ST24A135"}}


@pytest.fixture(scope="module")
def lipped_channels():
    return solved("ganesan_moen", "has_geometry and section == 'lipped_c' and not perforated and P_u_kN > 0")


@pytest.mark.parametrize("name", ["dsm", "ewm"])
def test_rp10_5_table_a5_lipped_channels_without_holes(lipped_channels, name):
    """The thickness was recovered from the report's elastic loads, so this checks the rules and not those loads."""
    ours = predict(SolvedSpecimens(*lipped_channels, Settings()), [f"s100_07_{name}"])["ratio"]
    theirs = lipped_channels[0][f"ratio_published_{name}"]
    assert ours.count() == theirs.count() == 259
    assert set(lipped_channels[0]["id"][np.abs(ours / theirs - 1) > 0.05]) == OFF_BY_OVER_5_PERCENT[name]
    assert mean_and_cov(ours) == pytest.approx(mean_and_cov(theirs), abs=0.025)


def test_rp10_5_table_8_plain_angles():
    specimens, buckling = solved("ganesan_moen", "has_geometry and section == 'plain_angle'")
    table_8 = pd.read_csv(bundled_dir() / "reference" / "ganesan_moen_angles.csv").set_index("row")
    theirs = table_8.loc[specimens["pub_row"], "pub_ratio_main_spec"]
    ours = predict(SolvedSpecimens(specimens, buckling, Settings()), ["s100_07_ewm"])["ratio"]
    assert ours.count() == 37
    assert mean_and_cov(ours) == pytest.approx(mean_and_cov(theirs), abs=0.025)


def test_juings_eurocode_resistances():
    """His areas include the root fillets, which ours leave out."""
    specimens, buckling = solved("juing", "has_geometry")
    ratio = predict(SolvedSpecimens(specimens, buckling, Settings()), ["en1993_1_1"])["Pn_kN"] / specimens["pub_ec3_kN"]
    assert len(ratio) == 124
    assert ratio.between(0.985, 1).all()
