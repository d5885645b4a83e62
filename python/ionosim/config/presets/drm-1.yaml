version: 1
description: DRM channel 1, no fading
source: ETSI ES 201 980 Annex B, second-hand from the Dream receiver
paths:
  - {delay: 0 ms, gain: 1}
