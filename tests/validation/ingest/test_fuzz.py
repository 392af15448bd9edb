"""Seeded damage to made-up files: each is accounted for row by row, or refused. DSMCAL_FUZZ=N tries N of each kind."""

import gzip
import io
import os
import random
import re

import pandas as pd
import pytest

from pipelines.errors import UserError
from tests.support.input_files import GOOD
from tests.support.tables import set_3
from tests.support.tables.latex import LATEX
from tests.support.tables.saved import csv_of, ods, rezipped, xls, xlsx

COUNT = int(os.environ.get("DSMCAL_FUZZ", "15"))
MORE = {"Kx": 1, "ri (mm)": 2, "Hole dia (mm)": 30, "hole_wall": 3, "Mode": "L+D", "Pn_a (kN)": 80, "Py_kN": 150}
ROWS = [[*GOOD, *MORE], *([f"C{k}", *list(GOOD.values())[1:], *MORE.values()] for k in range(3))]
ODD = [
    *(
        "",
        "-",
        "0",
        "-1",
        "1e308",
        "1e-320",
        "nan",
        '"',
        "#REF!",
        "Mean",
        "(mm)",
        "kN",
        "1,234",
        "2; 4",
        "x" * 300,
        "φ",
    ),
    *(
        "custom",
        "channel",
        "sigma",
        "outline_mm",
        "0 0; 0 50; 50 50",
        "section_file",
        "Le (mm)",
        "Hole",
        "Pcrl_kN",
        "{}",
    ),
    *("ratio_a", "Pn_a", "r (mm)", "braced", "Ky", "P/Pexp", "E = 2", "Nu (kN)", "perforated", "Pyn_kN", "12*", "\0"),
    *("Pin-ended", "h×b×t (mm)", "1×2×3", "fy (10^9 kN/cm2)", "1±", "Valid", "FEA", "a.dxf", "0 0; 1e300 1; 0 0"),
]


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, size = rng.randrange(len(data)), rng.choice([1, 1, 2, 4])
        data[at : at + size] = rng.choice([rng.randbytes(size), b"\xff" * size, bytes(size), b"\x7f"[:size] * size])
    return bytes(data)


def damaged_xml(xml, rng):
    """Changes a number or an attribute, and so leaves the XML well formed."""
    for _ in range(rng.randint(1, 3)):
        found = rng.choice(list(re.finditer(rb'(?<==")[^"]*(?=")|(?<=>)[^<]+(?=<)', xml)))
        new = rng.choice(
            [b"", b"0", b"-1", b"e", b"s", b"A0", b"XFD1", b"B99999", b"9" * 30, b"1e999", b"A1:ZZZ9999999", b"float"]
        )
        xml = xml[: found.start()] + new + xml[found.end() :]
    return xml


def damaged_markup(text, pattern, rng):
    """Puts one piece of markup in the place of another."""
    odd = ["", "{-9}", "{0}", "{99}", '"0"', '"999"', "<table>", "</table>", "<tr>", "<![", "\\\\"]
    for _ in range(rng.randint(1, 5)):
        found = rng.choice(pieces := list(re.finditer(pattern, text)))
        text = text[: found.start()] + rng.choice([rng.choice(pieces)[0], rng.choice(odd)]) + text[found.end() :]
    return text.encode()


def shuffled_cells(rng):
    rows = [list(row) for row in ROWS]
    for _ in range(rng.randint(1, 6)):
        row = rng.choice(rows)
        if rng.random() < 0.2:
            rows.insert(rng.randrange(len(rows) + 1), [rng.choice(["", "", *ODD]) for _ in range(rng.randrange(1, 20))])
        else:
            row[rng.randrange(len(row))] = rng.choice(ODD)
    return csv_of(rows).encode()


def shuffled_outline(rng):
    """Points on a coarse grid, so that many are repeated, in line, folded back or crossed."""
    scale = rng.choice([1e-7, 0.3, 20, 20, 20, 1e12])
    points = "; ".join(f"{rng.randrange(4) * scale} {rng.randrange(4) * scale}" for _ in range(rng.randint(1, 7)))
    row = {
        "outline_mm": points,
        "t_mm": 1.5,
        "R_mm": rng.choice([0, 3, 50]),
        "L_mm": 900,
        "ends": "fixed",
        "fy_MPa": 350,
    }
    row |= {"hole_diameter_mm": rng.choice(["", 5]), "hole_wall": rng.choice(["", 1, 2, 9])}
    return csv_of([row, row.values()]).encode()


def parquet():
    out = io.BytesIO()
    pd.DataFrame(ROWS[1:], columns=ROWS[0]).to_parquet(out, compression=None)
    return out.getvalue()


TEXT = csv_of(ROWS).encode()
TYPED = "\n".join(["Made up", *("".join(f"{cell!s:>16}" for cell in row) for row in ROWS), "Mean"]).encode()
XLSX, ODS, XLS, PARQUET = (
    xlsx({"Notes": [["x"]], "Tests": ROWS}, ["B2:B4"]),
    ods(ROWS, (1, 1)),
    xls(ROWS, (1, 1)),
    parquet(),
)
KINDS = {
    "cells": shuffled_cells,
    "text": lambda rng: damaged(TEXT, rng),
    "typed": lambda rng: damaged(TYPED, rng),
    "latex": lambda rng: damaged(LATEX.replace("Made up", "Pin-ended").encode(), rng),
    "spanned": lambda rng: damaged_markup(set_3.THESIS, r"\\\w+|\{\d\}|[{}&$]", rng),
    "html": lambda rng: damaged_markup(set_3.PAGE, r'</?\w+|"\d"|>', rng),
    "markdown": lambda rng: damaged_markup(set_3.TURNED, r"[|*\n]|-+", rng),
    "outline": shuffled_outline,
    "gzip": lambda rng: damaged(gzip.compress(TEXT, mtime=0), rng),
    "parquet": lambda rng: damaged(PARQUET, rng),
    "xls": lambda rng: damaged(XLS, rng),
    "zip": lambda rng: damaged(XLSX, rng),
    "xlsx": lambda rng: rezipped(XLSX, lambda xml: damaged_xml(xml, rng), rng.choice(["xl/works", "xl/works", "xl/"])),
    "ods": lambda rng: rezipped(ODS, lambda xml: damaged_xml(xml, rng), "content"),
}
BOTH = ["section=lipped_c", "ends=fixed"]
VALUES = {"latex": BOTH, "markdown": BOTH, "spanned": [*BOTH, "D_mm=10"], "html": [*BOTH, "D_mm=20", "fy_MPa=368"]}
# Nearly any damage to these is fatal, so they show only that the refusal is clean.
MOSTLY_REFUSED = ("gzip", "parquet", "zip", "xlsx", "outline")
ONCE_FAILED = {"parquet": [157]}


@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_file_is_accounted_for_or_refused_cleanly(files, kind):
    read_count = 0
    for seed in (*range(COUNT), *ONCE_FAILED.get(kind, ())):
        try:
            read = files.read(KINDS[kind](random.Random(seed)), values=VALUES.get(kind, []))
        except UserError as error:
            assert "lab.csv" in str(error), seed
        else:
            assert read.datasets["rows_read"][0] == len(read.specimens) + len(read.rejects), seed
            read_count += 1
    if kind not in MOSTLY_REFUSED:
        assert read_count >= COUNT // 7
