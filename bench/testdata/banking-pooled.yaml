seeds: {first: 5000000, count: 20000}
strategies:
  - name: plan
    label: bank at n=1000, spend at n=100
    params:
      rule: {name: obrien_fleming, params: {alpha: 0.2418, one_sided: true}}
      moves:
        - {if: "audits = 0 and round < 6", gap: -0.5, n: 1000}
        - {n: 100}
policies:
  - {name: responsive, params: {rate: 0.332, alert: 0.332}, disclosure: private, rule: {name: obrien_fleming, params: {alpha: 0.2418, one_sided: true}}}
