env: {metrics: [{name: removed, m0: 0.8}, {name: appealed, sigma: 0.01}], correlation: 0.5, reference_n: 3000}
across_metrics: none
seeds: [7, 3, 4294967296]
payoffs: {gain: 10, penalty: 5, audit_cost: 1, remediation: true}
design: {audits: 3, false_alarms: 0.1}
strategies: [rotating, on_metrics, off_audit_drift]
policies: [{name: suspicion_escalation, rule: bonferroni}, {name: one_shot, rule: e_process}]
