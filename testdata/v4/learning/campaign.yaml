env:
  horizon: 8
  m0: 0.221
  sigma: 0
  n_max: 900
  n_min: 450
  better: lower
  extra_sd: 0.011
  lasting_sd: 0.0098
detection_epsilon: 0
campaign:
  version: 2
  start: "2025Q1"
  every: quarter
  roster: "roster.csv"
  audits_per_period: 10
  fdr: 0.05
  tails: 3
  learning_periods: 3
  public_source: a lottery
  public_value: 4 8 15 16 23 42
  reading: {by: hospital, time: [quarter], reported: late, reference: found, n: patients, scale: percent}
  amendments:
    - {period: 2026Q1, join: [H25], leave: [H24]}
    - {period: 2025Q4, void: [H04], reason: a typing slip}
