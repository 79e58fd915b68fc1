env: {T: 12, m0: 0.4, sigma: 0.03, n_max: 2000, n_min: 50, trend: -0.004, shocks: [{round: 6, size: 0.05}]}
seeds: {first: 18446744073709551000, count: 200}
detection_epsilon: 0.002
strategies:
  - {name: HonestNoisyAuditee, label: "Honest, 100%", params: {n: 400}}
  - {name: switch, params: {first: learner, at: 8, then: {name: chain, params: {first: delay, then: cherry_pick}}}}
  - {name: noisy, params: {probe: {name: during, params: {rounds: [1, 5, 9], probe: at_n}}}}
  - {name: plan, params: {rule: wilson, moves: [{if: "audits >= 4 and luck < 0.5", dare: true}, {n: 100, margin: 0.2}]}}
policies:
  - {name: sequential, disclosure: private}
  - {name: stratified, rule: {name: pocock, params: {looks: 4}}}
  - {name: responsive, disclosure: private, rule: cusum}
  - {name: sample_watch, rule: exact}
  - {name: SurprisePolicy, disclosure: private, rule: obrien_fleming}
  - {name: periodic, rule: bayes}
  - {name: min_sample_floor, rule: wilson}
