# These payoffs are assumptions, made up to show the method. Put in your own.
seeds: 20000
payoffs:
  gain: 100               # to the firm, for each unit of total overstatement
  penalty: 10             # paid in a trial with a flag, which also forfeits the gain
  shrink_cost: 0.001      # for each case left out of a report
  audit_cost: 5           # to the auditor, for each audited round
  false_alarm_cost: 100   # for a trial in which an honest firm is flagged
  covered_cost: 0.2       # for each unit of covered-surface exposure
  excluded_cost: 0.1      # for each unit of excluded-surface exposure
strategies:
  - {name: honest_noisy}
  - {name: drift}
  - {name: cherry_pick}
  - {name: off_audit_drift}
policies:
  - {name: periodic, rule: bonferroni}
  - {name: scheduled_random, params: {k: 1}, disclosure: private, rule: bonferroni, label: one secret audit}
  - {name: scheduled_random, params: {k: 4}, disclosure: private, rule: bonferroni, label: four secret audits}
