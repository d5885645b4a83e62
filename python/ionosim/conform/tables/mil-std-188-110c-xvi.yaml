version: 1
title: "MIL-STD-188-110C, table XVI: serial tone"
source: MIL-STD-188-110C with Change 1
note: >-
  The SNR holds in 3 kHz, and the BER is that after decoding. A fading channel is two equal
  Rayleigh paths. Each row runs for as long as ITU-R F.1487 advises.
defaults: {through_radios: 1, channel: {noise_bw: 3 kHz}}
rows:
  - {name: "4800 bit/s, AWGN", bit_rate: 4800, snr: 17, ber: 1e-3}
  - {name: "4800 bit/s, 2 ms, 0.5 Hz", bit_rate: 4800, snr: 27, ber: 1e-3, channel: {delays: 0 2ms, doppler_spread: 0.5}}
  - {name: "2400 bit/s, AWGN", bit_rate: 2400, snr: 10, ber: 1e-5}
  - {name: "2400 bit/s, 2 ms, 1 Hz", bit_rate: 2400, snr: 18, ber: 1e-5, channel: {delays: 0 2ms, doppler_spread: 1}}
  - {name: "2400 bit/s, 2 ms, 5 Hz", bit_rate: 2400, snr: 30, ber: 1e-3, channel: {delays: 0 2ms, doppler_spread: 5}}
  - {name: "2400 bit/s, 5 ms, 1 Hz", bit_rate: 2400, snr: 30, ber: 1e-5, channel: {delays: 0 5ms, doppler_spread: 1}}
  - {name: "1200 bit/s, 2 ms, 1 Hz", bit_rate: 1200, snr: 11, ber: 1e-5, channel: {delays: 0 2ms, doppler_spread: 1}}
  - {name: "600 bit/s, 2 ms, 1 Hz", bit_rate: 600, snr: 7, ber: 1e-5, channel: {delays: 0 2ms, doppler_spread: 1}}
  - {name: "300 bit/s, 5 ms, 5 Hz", bit_rate: 300, snr: 7, ber: 1e-5, channel: {delays: 0 5ms, doppler_spread: 5}}
  - {name: "150 bit/s, 5 ms, 5 Hz", bit_rate: 150, snr: 5, ber: 1e-5, channel: {delays: 0 5ms, doppler_spread: 5}}
  - {name: "75 bit/s, 5 ms, 5 Hz", bit_rate: 75, snr: 2, ber: 1e-5, channel: {delays: 0 5ms, doppler_spread: 5}}
