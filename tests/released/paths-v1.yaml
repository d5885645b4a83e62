version: 1
description: A steady ray with scatter, and a weaker second hop
snr: 15 dB
noise_bw: 3 kHz
paths:
  - sigma_phi: 0.9
    coherence_bw: 30 kHz
    stationarity_time: 170 ms
  - delay: 1.5 ms
    gain_db: -6
    gamma2: 0
    doppler_spread: 0.5 Hz
    doppler_shift: 0.2 Hz
