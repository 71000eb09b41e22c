"""Decompose each window's panels: the members of the time, and their placebos."""

from typing import TYPE_CHECKING

from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.common.store import Spectra, save_spectra
from igf.paper.data.cleaned import load_returns
from igf.sources.members import member_files, read_members
from igf.studies.membership import panel_spectra

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    status = read_json(snakemake.input.status)
    params = snakemake.params
    if reason := status["skipped"]:
        spectra = Spectra([], [], {"skipped": reason})
    else:
        spells, closes = read_members(member_files(), params.cache)
        returns = load_returns(snakemake.input.returns)
        spectra = panel_spectra(returns, spells, closes, status.get("sectors", {}), params.settings, params.n_vectors)
    save_spectra(snakemake.output.spectra, spectra)
