version: 1
description: HF, mid latitudes, disturbed, near-vertical incidence
source: Recommendation ITU-R F.1487
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 1 Hz}
  - {delay: 7 ms, gamma2: 0, doppler_spread: 1 Hz}
