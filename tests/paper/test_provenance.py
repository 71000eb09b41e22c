import json

from igf.output.csv_tables import read_table
from igf.paper.common.settings import resolve
from igf.paper.common.store import load_spectra
from igf.paper.report.provenance import differences, provenance
from project import ROOT

SOURCE = load_spectra(ROOT / "workflow/archive/sp500_spectra.npz").provenance | {"kind": "archive"}


def record_with_a_market(folder):
    (path := folder / "tokyo.csv").touch()
    config = {"prices": str(path), "markets": [{"path": str(path), "name": "Japan"}]}
    return provenance(resolve(config, ROOT / "workflow/schemas/config.schema.yaml"), SOURCE, folder)


def test_the_record_names_files_and_not_their_folders(tmp_path):
    record = record_with_a_market(tmp_path)
    assert record["settings"]["prices"] == record["settings"]["markets"][0]["path"] == "tokyo.csv"
    assert str(tmp_path) not in json.dumps(record)


def test_other_markets_than_the_references_are_told_by_name(tmp_path):
    reference = ROOT / "results/reference"
    found = differences(record_with_a_market(tmp_path), {"claims": read_table(reference / "claims.csv")}, reference)
    assert any(line.startswith('markets is ["Japan"] here') for line in found["Settings"])
