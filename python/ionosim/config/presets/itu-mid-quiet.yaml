version: 1
description: HF, mid latitudes, quiet
source: Recommendation ITU-R F.1487
paths:
  - {delay: 0 ms, gamma2: 0, doppler_spread: 0.1 Hz}
  - {delay: 0.5 ms, gamma2: 0, doppler_spread: 0.1 Hz}
