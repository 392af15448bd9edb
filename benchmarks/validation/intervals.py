"""How often the 90 % interval covers the true φ, and how close FORM is to Monte Carlo. All data are made up.

python -m benchmarks.validation.intervals
"""

import numpy as np
from scipy import stats

from dsmcore.calibration.form import phi_form
from dsmcore.calibration.grouped import Cells, summarise
from dsmcore.calibration.jackknife import jackknife
from dsmcore.calibration.reliability import BASES, phi_first_order

TRIALS = 2000
SAMPLES = 10**7


def coverage(sizes: list[int], between: float, within: float = 0.10) -> float:
    """Programmes of these sizes, with normal scatter between and within them."""
    rng = np.random.default_rng(2)
    basis = BASES["aisi_lrfd"]
    trials = np.arange(TRIALS)
    n = sum(sizes)
    programme = np.repeat(np.arange(TRIALS * len(sizes)), sizes * TRIALS)
    ratios = 1 + rng.normal(0, between, TRIALS * len(sizes))[programme] + rng.normal(0, within, programme.size)
    cells = Cells(np.repeat(trials, n), trials, trials, TRIALS)
    found = jackknife(ratios, programme, cells, summarise(ratios, cells), [basis])
    true = phi_first_order(1, np.hypot(between, within), n, basis)
    return float(np.mean((found.low <= true) & (true <= found.high)))


def simulated_beta(name: str, Vp: float) -> float:
    """β of a design to the FORM φ, for Pm = 1 and so many tests that CP = 1."""
    rng, basis = np.random.default_rng(1), BASES[name]
    R = np.full(SAMPLES, basis.factored_load / phi_form(1.0, Vp, 10**9, basis))
    for mean, cov in ((basis.Mm, basis.VM), (basis.Fm, basis.VF), (1.0, Vp)):
        R *= mean / np.sqrt(1 + cov**2) * rng.lognormal(0, np.sqrt(np.log1p(cov**2)), SAMPLES)
    scale, r = 0.25 * np.sqrt(6) / np.pi, basis.dead_to_live
    Q = rng.normal(1.05 * r, 0.105 * r, SAMPLES) + rng.gumbel(1 - np.euler_gamma * scale, scale, SAMPLES)
    return float(stats.norm.isf(np.mean(Q > R)))


def main() -> None:
    studies = {
        "20 programmes of 20": ([20] * 20, 0.10),
        "20 programmes of 20, no scatter between them": ([20] * 20, 0.0),
        "15 programmes of 3 to 85": ([85, 60, 45, 43, 42, 37, 33, 18, 14, 13, 12, 12, 11, 6, 3], 0.10),
        "5 programmes of 20": ([20] * 5, 0.10),
        "4 programmes of 20": ([20] * 4, 0.10),
        "1 programme of 20": ([20], 0.10),
        **{f"{g} of 30, with RP10-5's scatter": ([30] * g, 0.074, 0.117) for g in (1, 2, 4, 5)},
    }
    for name, study in studies.items():
        print(f"{name:48} covers {coverage(*study):.1%}")
    for name in ("aisi_lrfd", "aisi_lsd"):
        found = ", ".join(f"{simulated_beta(name, Vp):.3f} at Vp = {Vp}" for Vp in (0.065, 0.15, 0.3, 0.7))
        print(f"{name}: target β {BASES[name].beta}, Monte Carlo {found}")


if __name__ == "__main__":
    main()
