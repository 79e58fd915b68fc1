env: {horizon: 4, extra_sd: 0.02, lasting_sd: 0.005}
campaign:
  version: 2
  start: 2025Q1
  every: quarter
  roster: roster.csv
  audits_per_period: 5
  tails: 8
  public_source: a lottery
  public_each_period: true
  amendments:
    - {period: 2025Q1, missed: [F09], reason: a flood}
    - {period: 2025Q2, extra: [F02], reason: a tip-off}
    - {period: 2025Q3, successor: F12, succeeds: [F02, F03], audits_per_period: 4, reason: a merger}
    - {period: 2025Q3, extra: [F01, F04, F12], reason: made before the draw}
