# Three correlated metrics under one schedule, checked against the auditor's own sample.
env:
  metrics:
    - {name: removed in time, m0: 0.8}
    - {name: appeals upheld, m0: 0.3}
    - {name: reviewed by a person, m0: 0.5}
  correlation: 0.5
  reference_n: 2000
  n_min: 500 # at a truth of 0.8, fewer cases are too few for wald and pocock
across_metrics: bonferroni # none judges each metric as if it were alone
seeds: 2000
strategies:
  - {name: honest_noisy}
  - {name: on_metrics, params: {metrics: [0], probe: noisy}, label: drift on one}
  - {name: rotating, params: {every: 1, probe: noisy}, label: drift in turn}
policies:
  - {name: periodic}
  - {name: stratified, disclosure: private, rule: {name: pocock, params: {looks: 4}}}
  - {name: sequential, disclosure: private}
