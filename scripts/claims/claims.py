"""Judge each claim of the paper on this run."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_results, write_table
from igf.output.files import read_json
from igf.paper.claims.evidence import Run
from igf.paper.claims.judge import judge, load_claims
from igf.paper.common.logs import logged
from igf.paper.common.tau import with_sizes, with_tau

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_sizes(with_tau(snakemake.params.settings, snakemake.input.tau), snakemake.input.sizes)
    run = Run(settings, read_results(snakemake.input.tables), read_json(snakemake.input.source))
    write_table(snakemake.output.table, judge(load_claims(snakemake.params.claims), run))
