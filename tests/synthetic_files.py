"""A small synthetic market, with sectors and with factors in the layout of French's library."""

import zipfile

import numpy as np
import pandas as pd

from project import synthetic_prices

PRICES = synthetic_prices(200, 40)
RETURNS = np.log(PRICES).diff().iloc[1:]
SECTORS = pd.Series(list("ABCD") * 10, PRICES.columns, name="Sector").rename_axis("Symbol")
WITH_SECTORS = RETURNS + np.random.default_rng(1).normal(0, 0.01, (199, 8))[:, np.arange(40) // 5] * (
    np.arange(40) < 15
)
FRENCH_FILES = {
    "F-F_Research_Data_5_Factors_2x3_daily_CSV.zip": ["Mkt-RF", "SMB", "HML", "RMW", "CMA"],
    "F-F_Momentum_Factor_daily_CSV.zip": ["Mom"],
}
FACTORS = pd.DataFrame(
    np.random.default_rng(0).normal(0, 0.01, (199, 6)), RETURNS.index, ["Mkt-RF", "SMB", "HML", "RMW", "CMA", "Mom"]
)
FACTORS = FACTORS.assign(**{"Mkt-RF": RETURNS.mean(axis=1)}).round(6)


def write_french(folder):
    """The library's layout: prose, a header with no first name, percent, and a footer."""
    folder.mkdir()
    for name, columns in FRENCH_FILES.items():
        body = (100 * FACTORS[columns]).rename_axis(None).to_csv(date_format="%Y%m%d").replace("Mom", "Mom  ")
        with zipfile.ZipFile(folder / name, "w") as archive:
            archive.writestr("data.CSV", f"Synthetic, for a test.\n\n{body}\nThe end, 2020\n")
    return folder
