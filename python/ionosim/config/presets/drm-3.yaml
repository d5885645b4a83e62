version: 1
description: DRM channel 3, four shifted paths
source: ETSI ES 201 980 Annex B, second-hand from the Dream receiver
paths:
  - {delay: 0 ms, gain: 1, doppler_shift: 0.1 Hz, gamma2: 0, doppler_spread: 0.1 Hz}
  - {delay: 0.7 ms, gain: 0.7, doppler_shift: 0.2 Hz, gamma2: 0, doppler_spread: 0.5 Hz}
  - {delay: 1.5 ms, gain: 0.5, doppler_shift: 0.5 Hz, gamma2: 0, doppler_spread: 1 Hz}
  - {delay: 2.2 ms, gain: 0.25, doppler_shift: 1 Hz, gamma2: 0, doppler_spread: 2 Hz}
