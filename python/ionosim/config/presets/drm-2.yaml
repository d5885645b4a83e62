version: 1
description: DRM channel 2, a steady wave and a fading echo
source: ETSI ES 201 980 Annex B, second-hand from the Dream receiver
paths:
  - {delay: 0 ms, gain: 1}
  - {delay: 1 ms, gain: 0.5, gamma2: 0, doppler_spread: 0.1 Hz}
