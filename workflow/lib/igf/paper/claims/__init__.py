"""The paper's claims: how each is measured on a run, and the verdict."""
