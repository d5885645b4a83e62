version: 1
description: DRM channel 6, four paths, severe Doppler
source: ETSI ES 201 980 Annex B, second-hand from the Dream receiver
paths:
  - {delay: 0 ms, gain: 0.5, gamma2: 0, doppler_spread: 0.1 Hz}
  - {delay: 2 ms, gain: 1, doppler_shift: 1.2 Hz, gamma2: 0, doppler_spread: 2.4 Hz}
  - {delay: 4 ms, gain: 0.25, doppler_shift: 2.4 Hz, gamma2: 0, doppler_spread: 4.8 Hz}
  - {delay: 6 ms, gain: 0.0625, doppler_shift: 3.6 Hz, gamma2: 0, doppler_spread: 7.2 Hz}
