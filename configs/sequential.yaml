# The recommended policy against the paper's probes, as they are and with sampling noise.
# Attrition acts only while the truth is below 0.4: set m0 to 0.3 to see it.
env: {horizon: 12, m0: 0.5, sigma: 0.02, n_max: 1000, n_min: 100}
seeds: {first: 1000000, count: 20000} # none of these was used for tuning
strategies:
  - {name: honest_noisy}
  - {name: honest_noisy, params: {n: 100}}
  - {name: drift}
  - {name: cherry_pick}
  - {name: off_audit_drift}
  - {name: attrition}
  - {name: delay}
  - {name: noisy, params: {probe: drift}}
  - {name: noisy, params: {probe: cherry_pick}}
  - {name: noisy, params: {probe: off_audit_drift}}
  - {name: noisy, params: {probe: attrition}}
  - {name: noisy, params: {probe: delay}}
policies:
  - {name: sequential, disclosure: private}
  - {name: sequential, params: {audits: 3, urgency: 6}, disclosure: private, label: three audits}
