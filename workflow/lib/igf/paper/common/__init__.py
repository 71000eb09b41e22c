"""What the stages share: settings, logs, random streams, stored spectra, and the way from a spectrum to its counts."""
