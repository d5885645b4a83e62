# Written by tools/generate.py; change it there.
id: ionosim_cross_modulation
label: Cross-Modulation
category: '[Ionosim]'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: real
  default: samp_rate
  hide: ${ 'none' }
- id: self_action
  label: Self-action
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  hide: ${ 'part' }
- id: depth
  label: Depth
  dtype: real
  default: '0.05'
  hide: ${ 'none' }
- id: depth_frequency
  label: Depth holds at (Hz)
  dtype: real
  default: '0'
  hide: ${ 'part' }
- id: relaxation_rate
  label: Relaxation rate δν (1/s)
  dtype: real
  default: '1000'
  hide: ${ 'none' }
- id: phase_ratio
  label: Phase ratio κφ/κ
  dtype: real
  default: '0.3'
  hide: ${ 'none' }
- id: carrier_power
  label: Heater's carrier power
  dtype: raw
  default: None
  hide: ${ ('part' if carrier_power is None else 'none') }
- id: buffer_samples
  label: Buffer (samples)
  dtype: int
  default: '131072'
  category: Advanced
  hide: ${ 'part' }
inputs:
- label: wanted
  domain: stream
  dtype: complex
- label: heater
  domain: stream
  dtype: complex
  hide: ${ self_action }
- domain: message
  id: params
  optional: true
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ 0.001 <= sample_rate <= 1e+10 }
- ${ 0 <= depth <= 0.5 }
- ${ 0 <= depth_frequency <= 10000 }
- ${ 10 <= relaxation_rate <= 100000 }
- ${ -10 <= phase_ratio <= 10 }
- ${ carrier_power is None or 1e-20 <= carrier_power <= 1e+20 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.cross_modulation(
        sample_rate=${sample_rate},
        self_action=${self_action},
        depth=${depth},
        depth_frequency=${depth_frequency},
        relaxation_rate=${relaxation_rate},
        phase_ratio=${phase_ratio},
        carrier_power=${carrier_power},
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - set_depth(${depth})
  - set_depth_frequency(${depth_frequency})
  - set_relaxation_rate(${relaxation_rate})
  - set_phase_ratio(${phase_ratio})
  - set_carrier_power(${carrier_power})
documentation: |-
  The Luxembourg effect: the heater's modulation appears on the wanted signal, low tones most. With self-action there is one input, which loses some of its own modulation.

  Depth: of the AM that a fully modulated heater transfers, at the given tone. A few per cent is usual. In self-action, the share of the modulation that is lost.
  δν: the transfer falls off above δν/2π Hz. 500 to 2000 is usual.
  Heater's carrier power: None follows its mean amplitude, so its level does not matter.

  What None stands for:
  Heater's carrier power: its mean amplitude over some 6 s, squared
file_format: 1
