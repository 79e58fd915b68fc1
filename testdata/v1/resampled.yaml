env: {horizon: 6, m0: 0.61, resample: [0.61, 0.66, 0.64, 0.67]}
strategies: [delay]
policies: [periodic]
