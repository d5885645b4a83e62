version: 1
description: HF, poor conditions
source: CCIR Recommendation 520-2
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 1 Hz}
  - {delay: 2 ms, gamma2: 0, doppler_spread: 1 Hz}
