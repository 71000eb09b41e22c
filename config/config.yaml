# The paper's settings, in full. README.md in this folder lists every key.
format_version: 1
seed: 0

prices: auto # the snapshot, else the archive; or snapshot, archive, yahoo, or the path of a price file
constituents: download

model:
  n_factors: 4
  loading_mean: 1
  loading_variance: 0.08
  factor_variance: 0.000158
  noise_variance: 0.0045

monte_carlo:
  replications: 100
  p_min: 200
  p_max: 800
  p_step: 10
  n: 400
  q: 0.5

igf:
  tau: 0.3
  k_max: 15

windows:
  length: 834
  step: 20

calibration:
  # Unless set, n_assets is 417 and n_windows is 185 for the paper's market, and both are `data` for any other.
  tau_grid: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]
