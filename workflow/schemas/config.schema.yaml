# Every key, its limits and its default. The defaults are the paper's. Unknown keys are refused.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
properties:
  format_version: {type: integer, const: 1, default: 1, description: The version of this format.}
  seed: {type: integer, minimum: 0, default: 0, description: Every random draw follows from it.}
  prices: {type: string, minLength: 1, default: auto, description: "auto (the snapshot, else the archive), snapshot, archive, yahoo, or the path of a price file."}
  market_name: {type: string, default: "", description: "What the report and the figures call the market. Unset: the price file's name."}
  constituents: {type: string, minLength: 1, default: download, description: "download (the list of December 2022, which comes with igf), or the path of a CSV with a Symbol column."}
  plain_close: {type: string, minLength: 1, default: auto, description: "Unadjusted closes for the study of readings: auto (from Yahoo, the snapshot or the price file, if it has both), or a path."}
  french: {type: string, minLength: 1, default: download, description: "download (with the snapshot, its pinned copies), or a folder with French's daily five-factor and momentum files."}
  second_market: {type: string, minLength: 1, default: none, description: "none, snapshot (the FTSE 100), or the price file of a second market for the extensions."}
  markets:
    type: array
    default: []
    description: "Further markets for the extensions. Each is a price file or `regions` (French's 400 regional portfolios), or has that as its `path` and perhaps a `name`, its own `max_missing`, `returns: true` for simple returns, and the `studies` that it joins (markets, risk, forecast, stability; all by default)."
    items:
      type: object
      properties:
        path: {type: string, minLength: 1}
        name: {type: string, default: ""}
        returns: {type: boolean, default: false}
        max_missing: {type: [number, "null"], minimum: 0, maximum: 1, default: null}
        studies:
          type: array
          items: {type: string, enum: [markets, risk, forecast, stability]}
          default: [markets, risk, forecast, stability]
  dates:
    type: object
    properties:
      start: {type: [string, "null"], pattern: '^\d{4}-\d\d-\d\d$', default: null, description: "First day of prices. Unset: 2005-01-01 for Yahoo and the snapshot, and all of a file."}
      end: {type: [string, "null"], pattern: '^\d{4}-\d\d-\d\d$', default: null, description: "Last day of prices. Unset: 2022-12-31 for Yahoo and the snapshot, and all of a file."}
  reading:
    type: object
    properties:
      date_column: {type: [string, "null"], default: null, description: The column of dates. This section applies to every price file of a run.}
      symbol_column: {type: [string, "null"], default: null, description: The column of symbols in a long table.}
      date_order: {type: [string, "null"], enum: [dmy, mdy, ymd, null], default: null, description: How to read 01/02/03.}
      decimal: {type: [string, "null"], enum: [".", ",", null], default: null, description: The decimal mark.}
      duplicates: {type: [string, "null"], enum: [first, last, null], default: null, description: Which of two conflicting rows to keep.}
      missing: {type: array, items: {type: string}, default: [], description: More words for a missing value.}
      encoding: {type: [string, "null"], default: null, description: The text encoding.}
      sheet: {type: [string, "null"], default: null, description: The sheet of a workbook.}
      table: {type: [string, integer, "null"], default: null, description: "One of several tables in a file, by its number or words of its title."}
  cleaning:
    type: object
    properties:
      max_missing: {type: number, minimum: 0, maximum: 1, default: 0.05, description: An asset that misses this share of its prices is dropped.}
      price_column: {type: string, minLength: 1, default: auto, description: "auto (the adjusted close where there is one), close, or a column of the file."}
  snapshot:
    type: object
    properties:
      mirror: {type: [string, "null"], minLength: 1, default: null, description: "An address or a folder, under which the snapshot's files lie as repository/commit/path. Unset: by git, from GitHub."}
  yahoo:
    type: object
    properties:
      pause: {type: number, minimum: 0, default: 0.5, description: Seconds between symbols.}
      attempts: {type: integer, minimum: 1, default: 5, description: Attempts at each symbol.}
      backoff: {type: number, minimum: 0, default: 8, description: Seconds before the second attempt; doubled for each later one.}
      accept_short: {type: boolean, default: false, description: Keep histories that look truncated.}
  model:
    type: object
    properties:
      n_factors: {type: integer, minimum: 1, default: 4, description: K.}
      loading_mean: {type: number, default: 1, description: b.}
      loading_variance: {type: number, exclusiveMinimum: 0, default: 0.08, description: σ_b².}
      factor_variance: {type: number, exclusiveMinimum: 0, default: 0.000158, description: σ_f².}
      noise_variance: {type: number, exclusiveMinimum: 0, default: 0.0045, description: σ_e².}
  monte_carlo:
    type: object
    properties:
      replications: {type: integer, minimum: 2, default: 100, description: Draws at each p.}
      p_min: {type: integer, minimum: 12, default: 200, description: Smallest p.}
      p_max: {type: integer, minimum: 12, default: 800, description: Largest p.}
      p_step: {type: integer, minimum: 1, default: 10, description: Spacing of p.}
      n: {type: integer, minimum: 12, default: 400, description: The fixed n of figure 1.}
      q: {type: number, exclusiveMinimum: 0, default: 0.5, description: The fixed p/n of figures 2 and 3.}
      eigenvectors: {type: integer, minimum: 1, default: 16, description: Participation ratios stored for each draw.}
      batch_size: {type: integer, minimum: 1, default: 10, description: "Replications in one job, or ten times as many for figure 1. Results do not depend on it."}
  igf:
    type: object
    properties:
      tau: {type: [number, string], minimum: 0, maximum: 1, default: 0.3, description: "The least PR/p of a global factor, or calibrated."}
      k_max: {type: integer, minimum: 1, default: 15, description: The most components examined.}
      aspect_ratio: {type: string, enum: [q, q_k], default: q, description: The ratio used in the noise edge.}
  onatski:
    type: object
    properties:
      table_order: {type: string, enum: [paper, reversed], default: paper, description: Which way the columns of Appendix A are read.}
  estimators:
    type: array
    items: {type: string, minLength: 1}
    default: []
    description: "Further methods for figures 3, 6 and 7: one of ours by name, or FILE.py:FUNCTION. robust-igf is for figure 7 alone."
  figures:
    type: object
    properties:
      width: {type: number, minimum: 3, maximum: 20, default: 6.8, description: "Of the paper's eight figures, in inches."}
      headline: {type: boolean, default: true, description: Whether a line above every figure names its data.}
      methods: {type: array, items: {type: string, minLength: 1}, default: [], description: "The methods that figures 3, 6 and 7 draw. Empty: all."}
  windows:
    type: object
    properties:
      length: {type: integer, minimum: 24, default: 834, description: Returns in a window.}
      step: {type: integer, minimum: 1, default: 20, description: Returns between the starts of two windows.}
  calibration:
    type: object
    properties:
      n_assets: {type: [integer, string], minimum: 12, default: 417, description: "p of the synthetic windows, or data, which is the default for any market but the paper's."}
      n_windows: {type: [integer, string], minimum: 1, default: 185, description: "Number of synthetic windows, or data, likewise."}
      tau_grid:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, minimum: 0, maximum: 1}
        default: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]
        description: The values of τ in figures 5 and 8.
  appendices:
    type: object
    properties:
      gue_draws: {type: integer, minimum: 200, default: 20000, description: GUE spectra behind our critical values.}
      samples: {type: integer, minimum: 2, default: 300, description: Samples behind the finite-size checks.}
  robustness:
    type: object
    properties:
      seeds: {type: integer, minimum: 1, default: 40, description: "Synthetic paths, with the seeds that follow from `seed` on."}
      subsets: {type: integer, minimum: 1, default: 20, description: Random subsets of each size.}
      k_max:
        type: array
        minItems: 1
        items: {type: integer, minimum: 1}
        default: [8, 10, 15, 20, 30, 50, 100, 200]
        description: The caps to try.
      window_lengths:
        type: array
        uniqueItems: true
        items: {type: integer, minimum: 24}
        default: [500, 625, 1000, 1250]
        description: The other window lengths to try.
  extensions:
    type: object
    properties:
      draws: {type: integer, minimum: 2, default: 200, description: Draws of each plain stress scenario; the others get a quarter. The random markets and the test for hidden factors grow with it too.}
      detection_draws: {type: integer, minimum: 2, default: 50, description: Draws at each signal strength.}
      strengths:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: number, minimum: 0.01, maximum: 1000}
        default: [0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4]
        description: The weak factors' strengths, as multiples of the BBP threshold.
      risk_lengths:
        type: array
        minItems: 1
        uniqueItems: true
        items: {type: integer, minimum: 24}
        default: [252, 834]
        description: The days from which each covariance of the risk study is estimated.
