seeds: {first: 5000000, count: 20000}
strategies:
  - name: plan
    params:
      rule: {name: pocock, params: {alpha: 0.09796, one_sided: true}}
      moves:
        - {if: "audits = 0 and round < 6", gap: -0.5, n: 1000}
        - {n: 100}
policies:
  - {name: responsive, params: {rate: 0.3256, alert: 0.3256}, disclosure: private, rule: {name: pocock, params: {alpha: 0.09796, one_sided: true}}}
