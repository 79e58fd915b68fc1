env: {sigma: 0, extra_sd: 0.02}
seeds: 20
strategies: [watchful, lies_low, decoys]
population: {firms: 30, cheats: 3, audits_per_period: 6, others: [{count: 2, weight: 3, earlier_gaps: [0.05]}]}
