version: 1
description: No fading; add snr for white Gaussian noise
source: By definition
paths:
  - {delay: 0 ms}
