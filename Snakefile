# A replication of García-Medina, Iterative detection of global factors near the BBP phase transition.

from pathlib import Path

from snakemake.utils import min_version

min_version("9.0")

# The folder of this file, also where another workflow imports it as a module.
ROOT = Path(str(workflow.current_basedir))


configfile: ROOT / "config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/outputs.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/scaling.smk"
include: "workflow/rules/calibration.smk"
include: "workflow/rules/windows.smk"
include: "workflow/rules/appendices.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/robustness.smk"
include: "workflow/rules/markets.smk"
include: "workflow/rules/risk.smk"
include: "workflow/rules/extensions.smk"


# The rules that lead to the verdict have priority, so that the figures fill the cores at the end.
rule all:
    default_target: True
    input:
        FIGURE_FILES,
        rules.claims.output,
        rules.tables.output,
        rules.report.output,


apply_default_profile(workflow, ROOT)


onstart:
    check_before_any_job()


onsuccess:
    say_outcome()


onerror:
    say_errors()
