env: {extra_sd: 0.02, lasting_sd: 0.005}
seeds: 20
strategies: [{name: noisy, params: {probe: {name: drift, params: {delta: 0.1}}}}]
campaign: {version: 2, tails: 8}
population:
  firms: 30
  cheats: 3
  audits_per_period: 6
  level_sd: 0.05
  allocators: [{name: for_cause, params: {share: 0.5}}, follow_up]
