"""How a study's files are named. The Snakefile imports this, so it needs no numerical library."""


def study_stem(study: str) -> str:
    """The name of a study's figure and caption: ``robustness/seeds`` gives ``robustness_seeds``."""
    return study.replace("/", "_")
