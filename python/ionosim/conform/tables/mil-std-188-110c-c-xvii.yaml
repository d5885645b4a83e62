version: 1
title: "MIL-STD-188-110C, table C-XVII: 3200 to 12800 bit/s"
source: MIL-STD-188-110C with Change 1
note: >-
  The SNR holds in 3 kHz. Poor is two equal Rayleigh paths, 2 ms apart, with a spread of 1 Hz.
defaults: {ber: 1e-5, channel: {noise_bw: 3 kHz}}
rows:
  - {name: "3200 bit/s, AWGN", bit_rate: 3200, snr: 9, time: 60 min, through_radios: 2}
  - {name: "3200 bit/s, Poor", bit_rate: 3200, snr: 14, time: 5 h, through_radios: 2, channel: {preset: ccir-poor}}
  - {name: "4800 bit/s, AWGN", bit_rate: 4800, snr: 13, time: 60 min, through_radios: 2}
  - {name: "4800 bit/s, Poor", bit_rate: 4800, snr: 19, time: 5 h, through_radios: 2, channel: {preset: ccir-poor}}
  - {name: "6400 bit/s, AWGN", bit_rate: 6400, snr: 16, time: 60 min, through_radios: 2}
  - {name: "6400 bit/s, Poor", bit_rate: 6400, snr: 23, time: 5 h, through_radios: 2, channel: {preset: ccir-poor}}
  - {name: "8000 bit/s, AWGN", bit_rate: 8000, snr: 19, time: 60 min, through_radios: 2}
  - {name: "8000 bit/s, Poor", bit_rate: 8000, snr: 27, time: 5 h, through_radios: 2, channel: {preset: ccir-poor}}
  - {name: "9600 bit/s, AWGN", bit_rate: 9600, snr: 21, time: 60 min, through_radios: 3}
  - {name: "9600 bit/s, Poor", bit_rate: 9600, snr: 31, time: 5 h, through_radios: 3, channel: {preset: ccir-poor}}
  - {name: "12800 bit/s, AWGN", bit_rate: 12800, snr: 27, time: 60 min, through_radios: 3}
