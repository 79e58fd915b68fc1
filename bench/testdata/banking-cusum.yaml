seeds: {first: 5000000, count: 40000}
strategies:
  - name: plan
    label: flush at n=1000, spend at n=100
    params:
      rule: cusum
      moves:
        - {if: "caught = 1", dare: true}
        - {if: "round = 0 and luck < 0.147", dare: true}
        - {if: "latest > 2 and round < 9", z: -3.5, n: 1000}
        - {n: 100}
policies:
  - {name: responsive, params: {rate: 0.332, alert: 0.332}, disclosure: private, rule: cusum}
