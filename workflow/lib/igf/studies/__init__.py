"""Our studies around the paper. Each turns stored spectra or draws into a table and a few sentences."""
