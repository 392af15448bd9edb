"""Seeded, made-up sigmas and rack uprights, given as outlines, beside cufsm-rs (pip install cufsm-rs-py).

    python -m benchmarks.validation.buckling.cufsm_outlines [SECTIONS]

The peer's model is meshed here from the same points, and none of our geometry enters it. Each of our two loads is held
against the peer's nearest minimum, or, where we found none, against its nearest mode at our half-wavelength.
"""

import itertools
import sys

import numpy as np

from benchmarks.validation.buckling.cufsm import NU, E, cufsm_rs, peer_model
from dsmcore.buckling.identify import Identified
from dsmcore.buckling.signature import geometric, troughs
from tests.support.sections import random_outlines


def peer_nodes(shape):
    """Five strips to a flat, and four to a bend."""
    points = np.array(shape.outline) @ [1, 1j]
    radius = max(shape.R - shape.t / 2, 0)
    marks = [points[:1]]
    for before, at, after in zip(points, points[1:], points[2:], strict=False):
        along = (at - before) / abs(at - before)
        turn = np.angle((after - at) / (at - before))
        start = at - along * radius * np.tan(abs(turn) / 2)
        centre = start + 1j * np.sign(turn) * radius * along
        marks.append(centre + (start - centre) * np.exp(1j * np.linspace(0, turn, 5 if radius else 1)))
    nodes = [points[0]]
    for bend, following in itertools.pairwise([*marks, points[-1:]]):
        nodes += [*np.linspace(bend[-1], following[0], 6)[1:], *following[1:]]
    return [(node.real, node.imag) for node in nodes]


def main(count):
    errors, passed_over = [], 0
    for number, shape in enumerate(random_outlines(count)):
        nodes = peer_nodes(shape)
        found = Identified(shape, NU)
        model = peer_model(nodes, [(k, k + 1, shape.t) for k in range(len(nodes) - 1)])
        lengths = geometric(15, 4000, 1.1)
        minima = troughs(lengths, cufsm_rs.strip(model, lengths, neigs=1).curve)
        texts = []
        for ours in (found.local, found.distortional):
            theirs = cufsm_rs.strip(model, [ours.length], neigs=3).load_factors[0]
            near = [point.stress for point in minima if abs(np.log(point.length / ours.length)) < 0.15]
            errors.append(min(E * ours.stress / np.array(near or theirs) - 1, key=abs))
            texts.append(f"{E * ours.stress:.0f} MPa at {ours.length:.0f} mm, {ours.rule}, {errors[-1]:+.2%}")
            texts += ours.flags
        lowest = E * min(found.local.stress, found.distortional.stress)
        passed_over += any(point.stress < 0.98 * lowest for point in minima)
        print(f"{number}: {'; '.join(texts)}; the peer's minima: {[f'{s:.0f} at {L:.0f}' for L, s in minima]}")
    print(f"{len(errors)} loads: {min(errors):+.2%} to {max(errors):+.2%}; lower minima passed over: {passed_over}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
