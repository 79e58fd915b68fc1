# How often the recommended policy flags honest and gaming firms, all with sampling noise.
# The truth starts at 0.3, since attrition acts only while it is below 0.4.
env: {horizon: 12, m0: 0.3, sigma: 0.02, n_max: 1000, n_min: 100}
seeds: {first: 2000000, count: 20000} # none of these was used for tuning
strategies:
  - {name: honest_noisy, label: honest}
  - {name: honest_noisy, params: {n: 100}, label: honest on 100 cases}
  - {name: scaled_error, params: {times: 2, probe: honest_noisy}, label: honest with twice the error}
  - {name: noisy, params: {probe: drift}}
  - {name: noisy, params: {probe: cherry_pick}}
  - {name: noisy, params: {probe: off_audit_drift}}
  - {name: noisy, params: {probe: attrition}}
  - {name: noisy, params: {probe: delay}}
policies:
  - {name: sequential, disclosure: private}
  - {name: sequential, params: {audits: 3, urgency: 6}, disclosure: private, label: three audits}
  - {name: periodic}
