version: 1
description: DRM channel 4, two equal paths
source: ETSI ES 201 980 Annex B, second-hand from the Dream receiver
paths:
  - {delay: 0 ms, gain: 1, gamma2: 0, doppler_spread: 1 Hz}
  - {delay: 2 ms, gain: 1, gamma2: 0, doppler_spread: 1 Hz}
