# Written by tools/generate.py; change it there.
id: ionosim_phase_fading
label: Phase Fading
category: '[Ionosim]'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: real
  default: samp_rate
  hide: ${ 'none' }
- id: sigma_phi
  label: Phase fluctuation σφ (rad)
  dtype: real
  default: '0.5'
  hide: ${ 'none' }
- id: rate_by
  label: Set fading rate by
  dtype: enum
  default: tau0
  options:
  - tau0
  - time
  option_labels:
  - τ0
  - Stationarity time
  hide: ${ 'part' }
- id: stationarity_time
  label: Stationarity time (s)
  dtype: real
  default: '0.17'
  hide: ${ 'none' if rate_by == 'time' else 'all' }
- id: phase_tolerance
  label: Phase tolerance (deg)
  dtype: real
  default: '10'
  hide: ${ 'part' if rate_by == 'time' else 'all' }
- id: probability
  label: Probability within it
  dtype: real
  default: '0.95'
  hide: ${ 'part' if rate_by == 'time' else 'all' }
- id: correlation_time
  label: Correlation time τ0 (s)
  dtype: real
  default: '0.5'
  hide: ${ 'none' if rate_by == 'tau0' else 'all' }
- id: spectral_index
  label: Spectral index q
  dtype: real
  default: '4'
  hide: ${ 'none' }
- id: branches
  label: Branches
  dtype: int
  default: '1'
  hide: ${ 'part' }
- id: branch_correlation
  label: Branch correlation
  dtype: raw
  default: '0'
  hide: ${ ('part' if branch_correlation is None else 'none') if branches > 1 else 'all' }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ 'part' }
- id: gain_outputs
  label: True gain outputs
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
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
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ branches }
- label: gain
  domain: stream
  dtype: complex
  multiplicity: ${ branches }
  hide: ${ not gain_outputs }
asserts:
- ${ 0.001 <= sample_rate <= 1e+10 }
- ${ 0 <= sigma_phi <= 10000 }
- ${ not (rate_by == 'time') or 1e-09 <= stationarity_time }
- ${ not (rate_by == 'time') or 0.1 <= phase_tolerance <= 90 }
- ${ not (rate_by == 'time') or 0.01 <= probability <= 0.9999 }
- ${ not (rate_by == 'tau0') or 1e-09 <= correlation_time }
- ${ 3 <= spectral_index <= 6 }
- ${ 1 <= branches <= 16 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.phase_fading(
        sample_rate=${sample_rate},
        sigma_phi=${sigma_phi},
    % if rate_by == 'time':
        stationarity_time=${stationarity_time},
    % endif
    % if rate_by == 'time':
        phase_tolerance=${phase_tolerance},
    % endif
    % if rate_by == 'time':
        probability=${probability},
    % endif
    % if rate_by == 'tau0':
        correlation_time=${correlation_time},
    % endif
        spectral_index=${spectral_index},
        branches=${branches},
        branch_correlation=${branch_correlation},
        seed=${seed},
        gain_outputs=${gain_outputs},
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - set_sigma_phi(${sigma_phi})
  - |
    % if rate_by == 'time':
    set_stationarity_time(${stationarity_time})\
    % endif
  - |
    % if rate_by == 'time':
    set_phase_tolerance(${phase_tolerance})\
    % endif
  - |
    % if rate_by == 'time':
    set_probability(${probability})\
    % endif
  - |
    % if rate_by == 'tau0':
    set_correlation_time(${correlation_time})\
    % endif
  - set_spectral_index(${spectral_index})
  - set_branch_correlation(${branch_correlation})
documentation: |-
  Turns the signal by a Gaussian phase of deviation σφ, whose spectrum falls as f^(1 − q). The amplitude does not change.

  Underlined numbers follow sliders live. The params port takes a dict or a pair of the same names (such as snr or sigma_phi). A refused value is logged, and the old one stays.

  Signal and tags come out late by the latency (None: automatic). Raise it if a slider's range is refused.
  Put a Throttle before this block, not after it. Behind a sink that sets the pace, a small buffer makes sliders answer sooner.

  What None stands for:
  Seed: drawn, and reported
file_format: 1
