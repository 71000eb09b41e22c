"""The replication. Each module is a stage, and has the name of its rule file.

In the order of a run: `data`, `scaling`, `calibration`, `windows`, `appendices`, `figures`, `claims` and `report`.
`common` has what they share. The paper's estimator itself is `igf.estimators.igf`.
"""
