version: 1
description: HF, moderate conditions
source: CCIR Recommendation 520-2
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 0.5 Hz}
  - {delay: 1 ms, gamma2: 0, doppler_spread: 0.5 Hz}
