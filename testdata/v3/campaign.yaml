env: {horizon: 8, m0: 0.1, better: lower, reference_n: 400, extra_sd: 0.01, lasting_sd: 0.005}
policies: [{name: periodic, rule: e_process}]
campaign:
  start: 2027Q1
  every: quarter
  roster: roster.csv
  audits_per_period: 2
  public_source: a lottery
  public_value: 4 8 15
  amendments: [{period: 2027Q3, join: [Gamma], leave: [Beta]}]
