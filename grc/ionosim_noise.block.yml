# Written by tools/generate.py; change it there.
id: ionosim_noise
label: Calibrated Noise
category: '[Ionosim]'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: real
  default: samp_rate
  hide: ${ 'none' }
- id: snr
  label: SNR (dB)
  dtype: real
  default: '20'
  hide: ${ 'none' }
- id: noise_bw
  label: SNR bandwidth (Hz)
  dtype: raw
  default: None
  hide: ${ 'part' }
- id: signal_power
  label: Signal power, mean |x|²
  dtype: real
  default: '1'
  hide: ${ 'part' }
- id: vd
  label: Impulsiveness Vd (dB)
  dtype: raw
  default: None
  hide: ${ 'part' }
- id: interferers
  label: Interferers [(Hz, dB)]
  dtype: raw
  default: None
  category: Advanced
  hide: ${ 'part' }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ 'part' }
- id: buffer_samples
  label: Buffer (samples)
  dtype: int
  default: '131072'
  category: Advanced
  hide: ${ 'part' }
inputs:
- domain: stream
  dtype: complex
- domain: message
  id: params
  optional: true
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ 0.001 <= sample_rate <= 1e+10 }
- ${ -100 <= snr }
- ${ noise_bw is None or 0.001 <= noise_bw <= 1e+12 }
- ${ 1e-30 <= signal_power <= 1e+20 }
- ${ vd is None or 1.04 <= vd <= 14 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.noise(
        sample_rate=${sample_rate},
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${ 'None' if signal_power == '1' else signal_power },
        vd=${vd},
        interferers=${interferers},
        seed=${seed},
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - set_snr(${snr})
  - set_noise_bw(${noise_bw})
  - set_signal_power(${ 'None' if signal_power == '1' else signal_power })
  - set_vd(${vd})
  - set_interferers(${interferers})
documentation: |-
  Adds white noise.

  SNR: against the stated signal power, before any fading, within the SNR bandwidth (None: the sample rate). An SNR of None is no noise.
  Vd: rms over mean envelope of the noise in 200 Hz, 1.05 to 14. None is Gaussian.

  Underlined numbers follow sliders live. The params port takes a dict or a pair of the same names (such as snr or sigma_phi). A refused value is logged, and the old one stays.

  Signal and tags come out late by the latency (None: automatic). Raise it if a slider's range is refused.
  Put a Throttle before this block, not after it. Behind a sink that sets the pace, a small buffer makes sliders answer sooner.

  What None stands for:
  SNR bandwidth: the sample rate; for audio 3 kHz
  Impulsiveness Vd: Gaussian noise, which has 1.05 dB
  Interferers [(Hz, dB)]: none
  Seed: drawn, and reported
file_format: 1
