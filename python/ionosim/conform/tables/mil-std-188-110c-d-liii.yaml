version: 1
title: "MIL-STD-188-110C, table D-LIII: wideband waveforms on steady paths"
source: MIL-STD-188-110C with Change 1
note: >-
  The paths are steady and of equal power. The SNR holds in the waveform's own band.
defaults: {snr: 50, ber: 1e-5, time: 10 min}
rows:
  - {name: "3 kHz, waveform 2", modem: {waveform: 2, bandwidth: 3000}, channel: {noise_bw: 3k, delays: 0 3ms 9ms}}
  - {name: "3 kHz, waveform 10", modem: {waveform: 10, bandwidth: 3000}, channel: {noise_bw: 3k, delays: 0 2ms 4.5ms}}
  - {name: "3 kHz, waveform 12", modem: {waveform: 12, bandwidth: 3000}, channel: {noise_bw: 3k, delays: 0 1.5ms}}
  - {name: "6 kHz, waveform 2", modem: {waveform: 2, bandwidth: 6000}, channel: {noise_bw: 6k, delays: 0 2ms 9ms}}
  - {name: "6 kHz, waveform 10", modem: {waveform: 10, bandwidth: 6000}, channel: {noise_bw: 6k, delays: 0 1.5ms 3ms 5ms}}
  - {name: "6 kHz, waveform 12", modem: {waveform: 12, bandwidth: 6000}, channel: {noise_bw: 6k, delays: 0 1.5ms}}
  - {name: "9 kHz, waveform 3", modem: {waveform: 3, bandwidth: 9000}, channel: {noise_bw: 9k, delays: 0 3ms 8ms}}
  - {name: "9 kHz, waveform 10", modem: {waveform: 10, bandwidth: 9000}, channel: {noise_bw: 9k, delays: 0 2ms 4.5ms}}
  - {name: "9 kHz, waveform 12", modem: {waveform: 12, bandwidth: 9000}, channel: {noise_bw: 9k, delays: 0 1.5ms}}
  - {name: "12 kHz, waveform 2", modem: {waveform: 2, bandwidth: 12000}, channel: {noise_bw: 12k, delays: 0 2.5ms 8.5ms}}
  - {name: "12 kHz, waveform 10", modem: {waveform: 10, bandwidth: 12000}, channel: {noise_bw: 12k, delays: 0 1.5ms 3ms 5ms}}
  - {name: "12 kHz, waveform 12", modem: {waveform: 12, bandwidth: 12000}, channel: {noise_bw: 12k, delays: 0 1.5ms}}
  - {name: "24 kHz, waveform 5", modem: {waveform: 5, bandwidth: 24000}, channel: {noise_bw: 24k, delays: 0 2.5ms 5.5ms}}
  - {name: "24 kHz, waveform 10", modem: {waveform: 10, bandwidth: 24000}, channel: {noise_bw: 24k, delays: 0 1.5ms 3ms 5ms}}
  - {name: "24 kHz, waveform 12", modem: {waveform: 12, bandwidth: 24000}, channel: {noise_bw: 24k, delays: 0 1.5ms}}
