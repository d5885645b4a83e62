# Written by tools/generate.py; change it there.
id: ionosim_cross_modulation
label: Cross-Modulation
category: '[Ionosim]/Parts of a channel'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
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
  hide: ${ ('part' if self_action == False else 'none') }
- id: depth
  label: Depth
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.05'
  hide: ${ 'none' }
- id: depth_frequency
  label: Depth holds at (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  hide: ${ 'part' }
- id: relaxation_rate
  label: Relaxation δν (1/s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1000'
  hide: ${ 'none' }
- id: phase_ratio
  label: Phase ratio κφ/κ
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.3'
  hide: ${ 'none' }
- id: carrier_power
  label: Heater's carrier power
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if carrier_power == None else 'none') }
- id: heater_strength
  label: Heater strength
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if heater_strength == None else 'none') }
- id: linear_absorption
  label: Linear absorption K
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1'
  hide: ${ 'none' if heater_strength is not None else 'all' }
- id: buffer_samples
  label: Buffer (samples)
  dtype: raw
  default: None
  category: Stream
  hide: ${ ('part' if buffer_samples == None else 'none') }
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
- ${ ionosim.dialog.check() if 'ionosim' in globals() else True }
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
        heater_strength=${heater_strength},
        linear_absorption=${linear_absorption},
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - 'follow_dialog({''sample_rate'': ${sample_rate}})'
  - 'follow_dialog({''self_action'': ${self_action}})'
  - set_depth(${depth})
  - set_depth_frequency(${depth_frequency})
  - set_relaxation_rate(${relaxation_rate})
  - set_phase_ratio(${phase_ratio})
  - set_carrier_power(${carrier_power})
  - set_heater_strength(${heater_strength})
  - set_linear_absorption(${linear_absorption})
  - 'follow_dialog({''buffer_samples'': ${buffer_samples}})'
documentation: |-
  The Luxembourg effect: the heater's modulation appears on the wanted signal, low tones most. With self-action there is one input, which loses some of its own modulation.

  Depth: of the AM that a fully modulated heater transfers, at the given tone. A few per cent is usual. In self-action, the share of the modulation that is lost.
  δν: the transfer falls off above δν/2π Hz. 500 to 2000 is usual.
  Heater over plasma field: for a strong station, whose exact law then takes the place of the depth.
  Heater's carrier power: None follows its mean amplitude, so its level does not matter.

  What None or Unset stands for:
  Heater's carrier power: its mean amplitude over some 6 s, squared
  Heater strength: a weak heater, by depth
  Buffer (samples): 4 ms, or GNU Radio's own size if that is more
file_format: 1
