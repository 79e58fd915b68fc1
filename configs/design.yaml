env: {horizon: 12, m0: 0.5, sigma: 0.02, n_max: 1000, n_min: 100}
design:
  audits: 4            # mean audits of an honest firm
  false_alarms: 0.05   # share of trials that may flag it
  honest_n: 1000       # the smallest honest firm: a policy may flag any smaller report
# These compete with the policies that the search builds.
policies:
  - {name: scheduled_random, disclosure: private, rule: bonferroni, label: private random}
