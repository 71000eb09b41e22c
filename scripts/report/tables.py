"""Write the tables and macros for an article."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_results, write_table
from igf.output.files import read_json, write_text
from igf.paper.claims.judge import load_claims
from igf.paper.common.logs import logged
from igf.paper.report import article

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = snakemake.params.settings
    tables = read_results(snakemake.input.tables)
    source = read_json(snakemake.input.source)
    summary = article.count_summary(tables["empirical/counts"], settings)
    write_table(snakemake.output.counts_csv, summary)
    write_text(snakemake.output.counts_tex, article.counts_tex(summary, source, settings))
    write_text(snakemake.output.claims_tex, article.claims_tex(tables["claims"], load_claims(snakemake.params.claims)))
    write_text(snakemake.output.numbers_tex, article.numbers_tex(summary, tables, source, settings))
