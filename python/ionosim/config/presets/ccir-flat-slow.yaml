version: 1
description: HF, flat fading at 0.2 Hz
source: CCIR Recommendation 520-2
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 0.2 Hz}
