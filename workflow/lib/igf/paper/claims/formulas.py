"""Claims that are the value of a formula."""

from igf.paper.claims.evidence import Measurement, Run


def cv_d(run: Run) -> Measurement:
    return Measurement(run.model.cv_d)


def critical_p_at_fixed_n(run: Run) -> Measurement:
    run.require_papers("monte_carlo.n")
    return Measurement(run.model.critical_p_at_fixed_n(run.settings["monte_carlo"]["n"]))


def critical_p_at_fixed_q(run: Run) -> Measurement:
    run.require_papers("monte_carlo.q")
    return Measurement(run.model.critical_p_at_fixed_q(run.settings["monte_carlo"]["q"]))
