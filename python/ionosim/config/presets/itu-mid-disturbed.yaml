version: 1
description: HF, mid latitudes, disturbed
source: Recommendation ITU-R F.1487
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 1 Hz}
  - {delay: 2 ms, gamma2: 0, doppler_spread: 1 Hz}
