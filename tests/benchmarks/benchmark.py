"""Timings on one thread, against a literal reading of the paper, and how firm a count is. Run by `make benchmark`."""

import os

os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import argparse
import warnings

import ablation
import breakdown
import numpy as np
import steadiness
import timings
import weak_factors

#: These run only by name. The last three need real prices.
STUDIES = {
    "breakdown": breakdown.breakdown,
    "oracle": weak_factors.with_an_oracle,
    "names": lambda rng: steadiness.names(),
    "settling": steadiness.settling,
    "ablation": lambda rng: ablation.ablation(),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="also time one count on large panels (needs 3 GB)")
    parser.add_argument("--only", choices=[*timings.PARTS, *STUDIES], help="run one part")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    generator = np.random.default_rng(0)
    if options.only in STUDIES:
        STUDIES[options.only](generator)
    else:
        usual = [name for name in timings.PARTS if name != "large" or options.large]
        print(timings.HEADING)
        for name in [options.only] if options.only else usual:
            for row in timings.PARTS[name](generator):
                print(row, flush=True)
