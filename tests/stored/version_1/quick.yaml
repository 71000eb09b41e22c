# Every rule in under a minute, with no network. Too few draws to judge the simulations by.
format_version: 1
prices: archive

monte_carlo:
  replications: 4
  p_step: 100
  batch_size: 2

calibration:
  n_windows: 12

appendices:
  gue_draws: 1000
  samples: 20

robustness:
  seeds: 2
  subsets: 2
  window_lengths: [500]

extensions:
  draws: 2
  detection_draws: 2
  strengths: [1, 3]
