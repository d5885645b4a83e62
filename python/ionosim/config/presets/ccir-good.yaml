version: 1
description: HF, good conditions
source: CCIR Recommendation 520-2
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 0.1 Hz}
  - {delay: 0.5 ms, gamma2: 0, doppler_spread: 0.1 Hz}
