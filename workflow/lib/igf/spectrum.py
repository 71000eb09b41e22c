"""Where a pickle from an earlier release looks for this class."""

from igf.spectral.spectrum import Spectrum as Spectrum
