# The paper's checkable statements. `measure` names a function in workflow/lib/igf/paper/claims, and
# `with` its arguments. A criterion gives closed intervals for the measured value; outside both it is not reproduced.
# The report puts a claim under the figure that `where` or `figure` names. `shown_as` is percent, or detail where the
# measure's own words already hold the number.
#
# The intervals translate the paper's words, in the same way wherever a word recurs:
#   a printed figure                    rounds to it; partly within 5%
#   "close", "around", "approximately"  within 5%; partly within 20%
#   "tends to"                          within 1%; partly within 20%
#   a correction "describes" a gap      accounts for it to a quarter; partly to three quarters
#   "recovers"                          exactly right nine times in ten; partly half of the time
#   "never", "remains"                  no exception; partly up to one in ten
#   a whole count                       that count; partly one away ("roughly" allows one more)
#
# A claim is not checked in a run that changes one of the paper's settings on which it depends.
format_version: 1

claims:
  - id: cv_d
    where: Sec. III B
    statement: The assets' variances have a coefficient of variation of 0.0352.
    paper: 0.0352
    measure: formulas.cv_d
    criterion: {reproduced: [0.03515, 0.03525], partly: [0.03344, 0.03696], reason: A printed figure must round to itself.}
    depends_on: K = 4, which the paper's list of parameters omits
  - id: noise_estimate
    where: Sec. III C
    statement: The median eigenvalue over the Marčenko-Pastur median estimates the noise level σ₀².
    paper: estimate / σ₀² ≈ 1
    measure: appendices.simulated
    with: {quantity: noise_estimate_over_truth}
    criterion: &close_to_one {reproduced: [0.95, 1.05], partly: [0.8, 1.2], reason: We take "close" to mean within 5%.}
  - id: p_c_fixed_n
    where: Sec. IV, Fig. 1
    statement: At n = 400 the critical dimension is 317.
    paper: 317
    measure: formulas.critical_p_at_fixed_n
    criterion: {reproduced: [316.5, 317.5], partly: [301, 333], reason: A printed figure must round to itself.}
  - id: p_c_fixed_q
    where: Sec. IV, Fig. 3
    statement: At q = ½ the critical dimension is 252.
    paper: 252
    measure: formulas.critical_p_at_fixed_q
    criterion: {reproduced: [251.5, 252.5], partly: [239, 265], reason: A printed figure must round to itself.}

  - id: leading_bias
    where: Sec. IV, Fig. 1
    shown_as: percent
    statement: The largest sample eigenvalue is biased upward.
    paper: above 0
    measure: simulation.leading_bias
    criterion: {reproduced: [0, .inf], clear_by: 2, partly: [0, .inf], reason: A sign must stand out from the sampling error.}
  - id: leading_harding
    where: Sec. IV, Fig. 1
    shown_as: detail
    statement: Harding's limit describes that bias accurately.
    paper: 1
    measure: simulation.leading_bias_explained
    criterion: &describes {reproduced: [0.75, 1.25], partly: [0.25, 1.75], reason: "The gap itself is small, so the theory is held to a quarter of the gap and not to a share of the level."}
  - id: weak_near_edge
    where: Sec. IV, Fig. 1
    statement: Below p_c the weak factors' eigenvalues stay close to λ₊.
    paper: close to 1
    measure: simulation.near_edge
    with: {which: weak}
    criterion: *close_to_one
  - id: noise_near_edge
    where: Sec. IV, Fig. 1
    statement: Below p_c the leading noise eigenvalues stay close to λ₊.
    paper: close to 1
    measure: simulation.near_edge
    with: {which: noise}
    criterion: *close_to_one
  - id: weak_separate
    where: Sec. IV, Fig. 1
    statement: Above p_c the weak factors separate from the bulk.
    paper: above 1
    measure: simulation.weak_above_edge
    criterion: &above_one {reproduced: [1, .inf], clear_by: 2, partly: [1.001, .inf], reason: An excess must stand out from the sampling error.}
  - id: weak_approach_limit
    where: Sec. IV, Fig. 1
    shown_as: percent
    statement: Above p_c the weak factors approach Harding's limit.
    paper: 1
    measure: simulation.weak_toward_limit
    criterion: *describes

  - id: leading_pr
    where: Sec. IV, Fig. 2
    statement: PR/p of the leading eigenvector stays close to 1.
    paper: close to 1
    measure: simulation.participation
    with: {which: leading}
    criterion: *close_to_one
  - id: weak_pr
    where: Sec. IV, Fig. 2
    statement: PR/p of the weak factors' eigenvectors fluctuates around ⅓.
    paper: around 0.333
    measure: simulation.participation
    with: {which: weak}
    criterion: &around_a_third {reproduced: [0.3167, 0.35], partly: [0.2667, 0.4], reason: We take "around" to mean within 5%.}
  - id: weak_pr_deviation
    where: Sec. IV, Fig. 2
    shown_as: percent
    statement: The weak factors' small deviation from PR/p = ⅓ comes from treating the correlation as a scaled covariance.
    paper: 1
    measure: appendices.deviation_from_normalising
    criterion: *describes

  - id: igf_recovery_dimension
    where: Sec. IV, Fig. 3
    statement: IGF's mean count reaches K at approximately p = 400.
    paper: about 400
    measure: simulation.recovery_dimension
    with: {estimator: igf}
    criterion: {reproduced: [380, 420], partly: [320, 480], reason: We take "approximately" to mean within 5%.}
  - id: igf_recovers_k
    where: Sec. IV, Fig. 3
    shown_as: percent
    statement: At p = 400, IGF recovers the true number of factors.
    paper: recovers K
    measure: simulation.share_exact
    with: {estimator: igf, p: 400}
    criterion: {reproduced: [0.9, 1], partly: [0.5, 1], reason: "A user has one sample, so to recover K is to be right nine times in ten."}
  - id: igf_below_transition
    where: Sec. IV, Fig. 3
    statement: Below p_c, IGF finds more than one factor on average.
    paper: above 1
    measure: simulation.count_below_transition
    criterion: *above_one
    depends_on: false alarms too, since the spectral test has no significance level
  - id: marchenko_pastur_later
    where: Sec. IV, Fig. 3
    statement: The Marčenko-Pastur count needs a substantially larger p than IGF.
    paper: well above 1
    measure: simulation.recovery_delay
    with: {estimator: marchenko_pastur}
    criterion: &substantially {reproduced: [1.2, .inf], partly: [1.05, .inf], reason: We take "substantially" to be beyond what could partly pass for "approximately".}
    depends_on: a noise variance of 1 for the edge, which the paper does not state
  - id: tracy_widom_later
    where: Sec. IV, Fig. 3
    statement: The Tracy-Widom count needs a substantially larger p than IGF.
    paper: well above 1
    measure: simulation.recovery_delay
    with: {estimator: tracy_widom}
    criterion: *substantially
    depends_on: a noise variance of 1 for the edge, which the paper does not state
  - id: onatski_01_fails
    where: Sec. IV, Fig. 3
    shown_as: percent
    statement: At the 1% level, Onatski's test does not recover K even at p = 800.
    paper: does not recover K
    measure: simulation.share_exact
    with: {estimator: onatski_01, p: 800}
    criterion: &does_not_recover {reproduced: [0, 0.499], partly: [0, 0.899], reason: This mirrors the criterion for "recovers".}
    depends_on: &order the order in which Onatski's table is read
  - id: onatski_05_fails
    where: Sec. IV, Fig. 3
    shown_as: percent
    statement: At the 5% level, Onatski's test does not recover K even at p = 800.
    paper: does not recover K
    measure: simulation.share_exact
    with: {estimator: onatski_05, p: 800}
    criterion: *does_not_recover
    depends_on: *order
  - id: onatski_10_fails
    where: Sec. IV, Fig. 3
    shown_as: percent
    statement: At the 10% level, Onatski's test does not recover K even at p = 800.
    paper: does not recover K
    measure: simulation.share_exact
    with: {estimator: onatski_10, p: 800}
    criterion: *does_not_recover
    depends_on: *order
  - id: k_max_in_simulations
    where: Sec. IV
    figure: 3
    shown_as: percent
    statement: In the simulations, k_max does not materially affect the results.
    paper: close to 0
    measure: simulation.share_capped
    criterion: {reproduced: [0, 0.05], partly: [0, 0.2], reason: A higher cap can change only the searches that the cap ended.}
  - id: filter_excludes_localised
    where: Sec. I; Sec. VI
    shown_as: percent
    statement: The PR filter excludes localised directions that separate from the bulk.
    paper: excludes them
    measure: simulation.share_of_local_excluded
    criterion: {reproduced: [0.9, 1], partly: [0.5, 1], reason: A rule should hold nine times in ten.}
    depends_on: our choice of ten equal sectors of 7% of the assets each, since the paper simulates none

  - id: synthetic_threshold
    where: Sec. V, Fig. 4
    statement: τ = 0.3 lies just under the weak factors' mean PR/p.
    paper: just above 0.3
    measure: synthetic.weakest_participation
    criterion: {reproduced: [0.3, 0.35], partly: [0.25, 0.4], reason: It must be the last step of the paper's grid that is under them.}
    depends_on: &seed the seed, since the synthetic windows overlap
  - id: synthetic_median
    where: Sec. V, Fig. 5
    shown_as: percent
    statement: In the synthetic windows the median count is K for every τ up to 0.3.
    paper: 1
    measure: synthetic.share_of_taus_recovering
    with: {up_to: 0.3}
    criterion: {reproduced: [1, 1], partly: [0.5, 1], reason: The paper says it of each of these τ.}
    depends_on: *seed
  - id: synthetic_decline
    where: Sec. V, Fig. 5
    statement: Above τ = 0.3 the count falls toward one.
    paper: 1
    measure: synthetic.median_at
    with: {tau: 0.4}
    criterion: {reproduced: [1, 1], partly: [0, 2], reason: "A whole count must be met, at the end of the paper's grid."}
  - id: calibrated_tau
    where: Abstract; Sec. V
    figure: 5
    statement: The calibration gives τ = 0.3.
    paper: 0.3
    measure: synthetic.calibrated_tau
    criterion: {reproduced: [0.3, 0.3], partly: [0.25, 0.35], reason: The answer is a point of the grid; a neighbouring point counts in part.}
    depends_on: *seed
  - id: synthetic_around_k
    where: Sec. V, Fig. 6
    statement: In the synthetic windows the IGF count fluctuates around 4.
    paper: around 4
    measure: synthetic.mean_count
    criterion: {reproduced: [3.8, 4.2], partly: [3.2, 4.8], reason: We take "around" to mean within 5%.}
    depends_on: *seed
  - id: synthetic_onatski_01_never_k
    where: Sec. V, Fig. 6
    shown_as: detail
    statement: At the 1% level, Onatski's test finds K in no synthetic window.
    paper: 0
    measure: synthetic.onatski_finds_k
    with: {levels: [onatski_01]}
    criterion: &never {reproduced: [0, 0], partly: [0, 0.1], reason: The paper's words allow no exception. Of two levels the worse counts.}
    depends_on: *seed
  - id: synthetic_onatski_05_10_never_k
    where: Sec. V, Fig. 6
    shown_as: detail
    statement: At the 5% and 10% levels, Onatski's test finds K in no synthetic window.
    paper: 0
    measure: synthetic.onatski_finds_k
    with: {levels: [onatski_05, onatski_10]}
    criterion: *never
    depends_on: *seed
  - id: synthetic_onatski_01_at_one
    where: Sec. V, Fig. 6
    shown_as: detail
    statement: At the 1% level, Onatski's test remains at one factor in the synthetic windows.
    paper: 0
    measure: synthetic.onatski_leaves_one
    with: {levels: [onatski_01]}
    criterion: *never
    depends_on: *seed
  - id: synthetic_onatski_05_10_at_one
    where: Sec. V, Fig. 6
    shown_as: detail
    statement: "At the 5% and 10% levels, Onatski's test remains at one factor in the synthetic windows. (The levels are our reading: the paper's sentence names none.)"
    paper: 0
    measure: synthetic.onatski_leaves_one
    with: {levels: [onatski_05, onatski_10]}
    criterion: *never
    depends_on: the seed, and our reading that the sentence covers all three levels at which Sec. IV runs the test

  - id: sp500_companies
    where: Sec. V
    figure: 7
    statement: 417 companies pass the filter on missing prices.
    paper: 417
    measure: market.n_companies
    criterion: {reproduced: [417, 417], partly: [396, 438], reason: A printed figure must be met.}
    depends_on: the list of members and the vendor, which the paper does not give
  - id: sp500_windows
    where: Sec. V
    figure: 7
    statement: There are 185 windows.
    paper: 185
    measure: market.n_windows
    criterion: {reproduced: [185, 185], partly: [176, 194], reason: A printed figure must be met.}
  - id: sp500_last_window
    where: Sec. V
    figure: 7
    statement: The last window ends on 2022-12-07.
    paper: "2022-12-07"
    measure: market.last_window
    with: {date: "2022-12-07"}
    criterion: {reproduced: [0, 0], partly: [-30, 30], reason: "These are days from the paper's date; one step of the windows is about a month."}
  - id: sp500_median
    where: Abstract; Sec. VI
    figure: 7
    statement: On the S&P 500 the median IGF count is 7.
    paper: 7
    measure: market.igf_count
    with: {statistic: median}
    criterion: {reproduced: [7, 7], partly: [6, 8], reason: A whole count must be met.}
    depends_on: &cap k_max, and which stocks are in the panel
  - id: sp500_minimum
    where: Sec. V, Fig. 7
    statement: On the S&P 500 the lowest IGF count is roughly 4.
    paper: roughly 4
    measure: market.igf_count
    with: {statistic: min}
    criterion: {reproduced: [3, 5], partly: [2, 6], reason: We take "roughly" to allow one factor.}
  - id: sp500_maximum
    where: Sec. V, Fig. 7
    statement: On the S&P 500 the highest IGF count is roughly 14.
    paper: roughly 14
    measure: market.igf_count
    with: {statistic: max}
    criterion: {reproduced: [13, 15], partly: [12, 16], reason: We take "roughly" to allow one factor.}
    depends_on: *cap
  - id: sp500_onatski_01
    where: Sec. V, Fig. 7
    shown_as: detail
    statement: At the 1% level, Onatski's test finds one factor in most S&P 500 windows.
    paper: above 0.5
    measure: market.onatski_finds_one
    with: {levels: [onatski_01]}
    criterion: &most {reproduced: [0.501, 1], partly: [0.4, 1], reason: We take "most" to mean over half. Of two levels the worse counts.}
    depends_on: *order
  - id: sp500_onatski_05_10
    where: Sec. V, Fig. 7
    shown_as: detail
    statement: At the 5% and 10% levels, Onatski's test finds one factor in most S&P 500 windows.
    paper: above 0.5
    measure: market.onatski_finds_one
    with: {levels: [onatski_05, onatski_10]}
    criterion: *most
    depends_on: *order
  - id: sp500_richer
    where: Abstract; Sec. VI
    figure: 7
    statement: IGF's median count is substantially larger than Onatski's.
    paper: 7 − 1
    measure: market.excess_over_onatski
    with: {statistic: median}
    criterion: {reproduced: [2, .inf], partly: [0.5, .inf], reason: We take "substantially" to be more than the one factor that "roughly" allows.}
  - id: sp500_more_dynamic
    where: Abstract; Sec. V
    figure: 7
    statement: IGF's count varies more through time than Onatski's.
    paper: above 0
    measure: market.excess_over_onatski
    with: {statistic: std}
    criterion: {reproduced: [0.001, .inf], reason: Its standard deviation must exceed Onatski's at every level.}
  - id: sp500_below_marchenko_pastur
    where: Sec. V, Fig. 7
    shown_as: percent
    statement: IGF is more conservative than the Marčenko-Pastur count.
    paper: not above it
    measure: market.share_not_above
    with: {estimator: marchenko_pastur}
    criterion: &as_a_rule {reproduced: [0.9, 1], partly: [0.5, 1], reason: A rule should hold nine times in ten.}
    depends_on: k_max
  - id: sp500_below_tracy_widom
    where: Sec. V, Fig. 7
    shown_as: percent
    statement: IGF is more conservative than the Tracy-Widom count.
    paper: not above it
    measure: market.share_not_above
    with: {estimator: tracy_widom}
    criterion: *as_a_rule
    depends_on: k_max
  - id: sp500_follows_marchenko_pastur
    where: Sec. V, Fig. 7
    statement: IGF's behaviour is closely related to the Marčenko-Pastur count's.
    paper: closely related
    measure: market.correlation_with
    with: {estimator: marchenko_pastur}
    criterion: &related {reproduced: [0.7, 1], partly: [0.3, 1], undecided_within: 2, reason: "These are the customary bounds of a strong and of a moderate correlation. Where two standard errors reach past both, the windows cannot decide, and it is not checked."}
  - id: sp500_follows_tracy_widom
    where: Sec. V, Fig. 7
    statement: IGF's behaviour is closely related to the Tracy-Widom count's.
    paper: closely related
    measure: market.correlation_with
    with: {estimator: tracy_widom}
    criterion: *related
  - id: sp500_large_tau
    where: Sec. V, Fig. 8
    statement: Even at large τ the mean count stays above one.
    paper: above 1
    measure: market.mean_at
    with: {tau: 0.4}
    criterion: {reproduced: [1.001, .inf], reason: The count cannot rise with τ; the end of the paper's grid therefore decides.}

  - id: critical_values
    where: Appendix A
    shown_as: detail
    statement: The table gives the critical values of the R statistic.
    paper: 88 values
    measure: appendices.critical_values
    criterion: {reproduced: [1, 1], partly: [0.9, 1], reason: "Each must be within three standard errors of ours, allowing the table as much sampling error as we have."}
  - id: cv_d_simulated
    where: Appendix B
    statement: The formula for CV_D gives the dispersion of simulated variances.
    paper: 0.0352
    measure: appendices.simulated
    with: {quantity: cv_d}
    criterion: {reproduced: [0.03485, 0.03555], partly: [0.02816, 0.04224], reason: A simulation must tend to it within 1%.}
  - id: population_eigenvalues
    where: Sec. III A; Appendix C
    statement: For large p the population eigenvalues follow the stated formula.
    paper: ratio 1
    measure: appendices.simulated
    with: {quantity: spikes_over_formula}
    criterion: &tends_to_one {reproduced: [0.99, 1.01], partly: [0.8, 1.2], reason: A limit must be met within 1% at a very large p.}
  - id: leading_pr_limit
    where: Abstract; Appendix C 1
    shown_as: detail
    statement: PR(u₁)/p tends to 1, at the paper's parameters.
    paper: 1
    measure: appendices.leading_limit
    criterion: *tends_to_one
  - id: leading_pr_strong_limit
    where: Appendix C 1
    statement: PR(u₁)/p tends to 1 when the common loading dominates (we take b ten times as large).
    paper: 1
    measure: appendices.simulated
    with: {quantity: leading_pr_tenfold_loading}
    criterion: *tends_to_one
  - id: weak_pr_limit
    where: Appendix C 2
    statement: PR/p of the weak directions tends to ⅓.
    paper: 0.333
    measure: appendices.simulated
    with: {quantity: weak_pr_covariance}
    criterion: {reproduced: [0.33, 0.3367], partly: [0.2667, 0.4], reason: A limit must be met within 1% at a very large p.}
  - id: bulk_pr
    where: Appendix C 3
    statement: PR/p of typical noise eigenvectors is approximately ⅓.
    paper: about 0.333
    measure: appendices.bulk_participation
    criterion: *around_a_third
  - id: correlation_keeps_pr
    where: Appendix C 4
    shown_as: percent
    statement: Passing to the correlation approximately preserves the participation ratios.
    paper: close to 0
    measure: appendices.simulated
    with: {quantity: pr_change_by_correlation}
    criterion: {reproduced: [0, 0.05], partly: [0, 0.2], reason: This is the largest relative change; we take "approximately" to mean within 5%.}
