# 200 firms share 30 audits a period. Twenty of them add 0.06, in one of three ways.
env: {horizon: 12, m0: 0.5, sigma: 0.02, n_max: 1000, n_min: 100, extra_sd: 0.02}
seeds: 1000
campaign: {version: 2}
population:
  firms: 200
  cheats: 20
  audits_per_period: 30
  allocators: [rota, most_suspect, lottery, follow_up, for_cause]
strategies:
  - label: steady
    name: noisy
    params: {probe: {name: drift, params: {delta: 0.06}}}
  - label: watchful # honest when its chance of an audit is 0.5 or more
    name: noisy
    params: {probe: {name: watchful, params: {threshold: 0.5, probe: {name: drift, params: {delta: 0.06}}}}}
  - label: lies_low # honest for two periods after an audit
    name: noisy
    params: {probe: {name: lies_low, params: {rounds: 2, probe: {name: drift, params: {delta: 0.06}}}}}
