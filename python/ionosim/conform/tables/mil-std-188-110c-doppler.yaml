version: 1
title: "MIL-STD-188-110C, C.6.3 and C.6.4, Doppler shift and sweep"
source: MIL-STD-188-110C with Change 1
note: >-
  The standard asks that the modem stay in sync for 5 min at each shift, and names no error rate.
  Here that is one transmission of 5 min with a BER of at most 1e-2, which 6 s out of sync would
  use up. The sweep is a triangle between +75 and -75 Hz, at 3.5 Hz/s.
defaults: {bit_rate: 9600, channel: {noise_bw: 3 kHz}}
rows:
  - {name: "+75 Hz, Poor", snr: 30, ber: 1e-2, time: 5 min, burst_time: 5 min, channel: {preset: ccir-poor, doppler_shift: 75}}
  - {name: "-75 Hz, Poor", snr: 30, ber: 1e-2, time: 5 min, burst_time: 5 min, channel: {preset: ccir-poor, doppler_shift: -75}}
  - name: "sweep, AWGN"
    snr: 24
    ber: 1e-5
    time: 1 h
    burst_time: 150 s
    channel:
      timeline:
        - {time: 0, doppler_shift: 0}
        - {time: 21.4286, doppler_shift: 75}
        - {time: 64.2857, doppler_shift: -75}
        - {time: 107.1429, doppler_shift: 75}
        - {time: 150, doppler_shift: -75}
        - {time: 171.4286, doppler_shift: 0}
