"""The paper: its experiments, figures, claims and report, and the settings and data of a run."""
