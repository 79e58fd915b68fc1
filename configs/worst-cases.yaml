# Private policies of about four audits, for attack. Each shows another way to get past an auditor.
strategies: [{name: honest}]
policies:
  - {name: scheduled_random, disclosure: private}
  - {name: stratified, disclosure: private}
  - {name: responsive, disclosure: private}
  - {name: sequential, disclosure: private}
  - {name: spot_check, label: steady cusum, params: {rate: 0.332}, rule: cusum}
  - name: spot_check
    label: steady pooled
    params: {rate: 0.332}
    rule: {name: obrien_fleming, params: {alpha: 0.2418, one_sided: true}}
  - name: spot_check
    label: steady pooled with a floor
    params: {rate: 0.332, n_floor: 1000}
    rule: {name: obrien_fleming, params: {alpha: 0.2418, one_sided: true}}
  - {name: spot_check, label: steady positive_sum, params: {rate: 0.332}}
