version: 1
title: A table of version 1
source: made up
note: It uses every key of a row that a reference modem can meet.
defaults: {time: 10 s, channel: {noise_bw: 3 kHz}}
rows:
  - {name: Steady, snr: 10, ber: 1e-3, bit_rate: 2400, through_radios: 1}
  - {name: Fading, snr: 5, ber: 1e-3, channel: {doppler_spread: 10}, burst_time: 1 s}
