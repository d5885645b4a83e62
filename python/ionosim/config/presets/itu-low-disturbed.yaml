version: 1
description: HF, low latitudes, disturbed
source: Recommendation ITU-R F.1487
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 10 Hz}
  - {delay: 6 ms, gamma2: 0, doppler_spread: 10 Hz}
