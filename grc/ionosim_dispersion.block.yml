# Written by tools/generate.py; change it there.
id: ionosim_dispersion
label: Ionospheric Dispersion
category: '[Ionosim]'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: real
  default: samp_rate
  hide: ${ 'none' }
- id: dispersion_bw
  label: Dispersion band Fд (Hz)
  dtype: real
  default: samp_rate / 8
  hide: ${ 'none' }
- id: latency
  label: Latency (samples)
  dtype: raw
  default: None
  category: Advanced
  hide: ${ ('part' if latency is None else 'none') }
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
- ${ 0.001 <= dispersion_bw }
- ${ latency is None or 0 <= latency <= 4194304 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.dispersion(
        sample_rate=${sample_rate},
        dispersion_bw=${dispersion_bw},
        latency=${latency},
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - set_dispersion_bw(${dispersion_bw})
documentation: |-
  An all-pass filter.

  Fд: dispersion, H(F) = exp(+j(F/Fд)²), so higher frequencies arrive first. None is no dispersion.

  Underlined numbers follow sliders live. The params port takes a dict or a pair of the same names (such as snr or sigma_phi). A refused value is logged, and the old one stays.

  Signal and tags come out late by the latency (None: automatic). Raise it if a slider's range is refused.
  Put a Throttle before this block, not after it. Behind a sink that sets the pace, a small buffer makes sliders answer sooner.

  What None stands for:
  Latency: as needed
file_format: 1
