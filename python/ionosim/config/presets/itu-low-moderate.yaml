version: 1
description: HF, low latitudes, moderate
source: Recommendation ITU-R F.1487
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 1.5 Hz}
  - {delay: 2 ms, gamma2: 0, doppler_spread: 1.5 Hz}
