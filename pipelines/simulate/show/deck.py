"""A column's shell model as an input file (.inp) for Abaqus and CalculiX."""

from __future__ import annotations

import numpy as np

from dsmcore.collapse.eigenmode import critical_mode
from dsmcore.collapse.grid import build_grid
from dsmcore.collapse.imperfections import Imperfections
from dsmcore.collapse.steel import PROOF_STRAIN
from pipelines.simulate.show.deck_model import DeckModel
from pipelines.simulate.show.lookup import AnalysedColumn

_DECK = """\
** Column {name}, for which dsmcal gives {load}.
** Units are N, mm and MPa. The ends are {ends}. Any imperfections are in the nodes' coordinates.
** The nodes BOTTOM and TOP stand for the two ends. Freedom 3 is the end's movement along the column.
** At a hinge, freedom 1 is the rotation of a rigid collar of elements beyond the end.
*HEADING
Shell model of a column, exported by dsmcal
*MATERIAL,NAME=STEEL
*ELASTIC
{E:.8g},{nu:.8g}
{model}
{step}
*NODE FILE
U
*END STEP
"""
_COLLAPSE_STEP = """\
** The column is shortened past its peak. The load is the reaction in z:
** Abaqus gives it at the node BOTTOM, and CalculiX as the total of the set BASE.
*STEP,NLGEOM,INC=500
*STATIC
0.04,1.,1e-5,0.04
*BOUNDARY
TOP,3,3,-{shortening:.6g}
*NODE PRINT,NSET=BOTTOM
RF
*NODE PRINT,NSET=BASE,TOTALS=YES
RF
*NODE PRINT,NSET=TOP
U"""
_BUCKLING_STEP = """\
** Each buckling factor is a load in kN.
*STEP
*BUCKLE
4
*CLOAD
TOP,3,-1000."""


def collapse_deck(analysed: AnalysedColumn) -> bytes:
    """The imperfect, yielding column, shortened to 1.5 times the shortening at our peak."""
    job, result = analysed.job, analysed.result
    load = f"a failure load of {result.P_u / 1e3:.5g} kN" if result.P_u else "no failure load"
    cards = _plastic_cards(job.column.fy, job.n) + _model_cards(DeckModel(analysed, result.imperfections))
    return _deck(analysed, load, cards, _COLLAPSE_STEP.format(shortening=1.5 * result.shortening[result.load.argmax()]))


def buckling_deck(analysed: AnalysedColumn) -> bytes:
    """The perfect, elastic column's lowest modes. It is a deck of its own, as CalculiX buckles no plastic material."""
    job, result = analysed.job, analysed.result
    same_nodes = build_grid(job.column, False, 2 * job.refinement, corners=result.corners, bays=result.braces)
    Pcr, _ = critical_mode(job.column, same_nodes, job.eccentricity or 0.0)
    load = f"an elastic buckling load of {Pcr / 1e3:.5g} kN"
    model = DeckModel(analysed, Imperfections(local=0, distortional=0, global_=0))
    return _deck(analysed, load, _model_cards(model), _BUCKLING_STEP)


def _deck(analysed: AnalysedColumn, load: str, cards: list[str], step: str) -> bytes:
    """The whole input file. `load` is our own result, for the comment at its top."""
    column, name = analysed.job.column, ascii(analysed.name)[:80]
    text = _DECK.format(
        name=name, load=load, ends=column.ends, E=column.E, nu=column.nu, model="\n".join(cards), step=step
    )
    return text.encode("ascii")


def _plastic_cards(fy: float, n: float | None) -> list[str]:
    """Stress against plastic strain. The Ramberg-Osgood curve is tabulated from 0.001 % to 20 %."""
    if n is None:
        return ["*PLASTIC", f"{fy:.8g},0."]
    strains = np.geomspace(1e-5, 0.2, 40)
    stresses = fy * (strains / PROOF_STRAIN) ** (1 / n)
    points = zip(stresses, strains - strains[0], strict=True)
    return ["*PLASTIC", *(f"{stress:.8g},{strain:.6e}" for stress, strain in points)]


def _model_cards(model: DeckModel) -> list[str]:
    """The deck's lines for the nodes, elements, equations and supports. A deck counts from 1."""
    lines = []
    for name, nodes in (("BOTTOM", [0]), ("TOP", [1]), ("WALLS", np.unique(model.elements).tolist())):
        lines.append(f"*NODE,NSET={name}")
        lines += [f"{node + 1}," + ",".join(f"{x:.6f}" for x in model.points[node]) for node in nodes]
    base = [node for node in np.unique(model.elements) if model.points[node, 2] < 1e-6]
    lines += ["*NSET,NSET=BASE", *(str(node + 1) for node in base)]
    for number, t in enumerate(np.unique(model.thickness), start=1):
        lines.append(f"*ELEMENT,TYPE=S8R,ELSET=SHEET{number}")
        lines += [",".join(map(str, [k + 1, *(model.elements[k] + 1)])) for k in np.flatnonzero(model.thickness == t)]
        lines += [f"*SHELL SECTION,ELSET=SHEET{number},MATERIAL=STEEL", f"{t:.8g}"]
    for terms in model.equations:
        cells = [f"{term.node + 1},{term.freedom},{term.factor:.8g}" for term in terms]
        lines += ["*EQUATION", str(len(cells)), *(",".join(cells[k : k + 4]) for k in range(0, len(cells), 4))]
    return [*lines, "*BOUNDARY", *(f"{node + 1},{freedom},{freedom}" for node, freedom in model.held)]
