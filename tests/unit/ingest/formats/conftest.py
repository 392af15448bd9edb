import pandas as pd
import pytest

from tests.support.three_rows import HEADER, ROWS, as_text


@pytest.fixture(scope="module")
def same_as_clean(files):
    clean = files.read(as_text([HEADER, *ROWS])).specimens
    assert list(clean["id"]) == ["007", "1e3", "NA"]
    assert list(clean["t_mm"]) == [1.234, 1.2, 2.0]

    def check(content, name="lab.csv", toml=None):
        read = files.read(content, name, toml)
        assert list(read.rejects["reason"]) == []
        as_typed = ["file", "row", "section_label"]
        found, expected = (table.drop(columns=as_typed) for table in (read.specimens, clean))
        pd.testing.assert_frame_equal(found, expected, check_exact=True)
        return read

    return check
