version: 1
description: DRM channel 5, two equal paths, wide and fast
source: ETSI ES 201 980 Annex B, second-hand from the Dream receiver
paths:
  - {delay: 0 ms, gain: 1, gamma2: 0, doppler_spread: 2 Hz}
  - {delay: 4 ms, gain: 1, gamma2: 0, doppler_spread: 2 Hz}
