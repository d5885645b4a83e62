version: 1
description: HF, flutter fading
source: CCIR Recommendation 520-2
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 10 Hz}
  - {delay: 0.5 ms, gamma2: 0, doppler_spread: 10 Hz}
