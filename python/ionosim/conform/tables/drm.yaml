version: 1
title: "DRM, 64-QAM at a code rate of 0.6"
source: ETSI ES 201 980 Annexes A and B, second-hand
note: >-
  These are the figures of an ideal receiver, which a real one will miss by some dB. The SNR is
  taken in the nominal channel of 10 kHz. Each row runs for as long as ITU-R F.1487 advises.
defaults: {ber: 1e-4, channel: {noise_bw: 10 kHz}}
rows:
  - {name: channel 1, snr: 14.9, channel: {preset: drm-1}}
  - {name: channel 2, snr: 16.5, channel: {preset: drm-2}}
  - {name: channel 3, snr: 23.2, channel: {preset: drm-3}}
  - {name: channel 4, snr: 22.3, channel: {preset: drm-4}}
  - {name: channel 5, snr: 20.4, channel: {preset: drm-5}}
