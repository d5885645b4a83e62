version: 1
description: HF, high latitudes, disturbed
source: Recommendation ITU-R F.1487
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 30 Hz}
  - {delay: 7 ms, gamma2: 0, doppler_spread: 30 Hz}
