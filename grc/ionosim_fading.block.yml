# Written by tools/generate.py; change it there.
id: ionosim_fading
label: Ionospheric Fading
category: '[Ionosim]'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: real
  default: samp_rate
  hide: ${ 'none' }
- id: depth_by
  label: Set fading depth by
  dtype: enum
  default: sigma_phi
  options:
  - sigma_phi
  - gamma2
  - s4
  option_labels:
  - σφ
  - γ²
  - S4
  hide: ${ 'part' }
- id: sigma_phi
  label: Phase fluctuation σφ (rad)
  dtype: real
  default: '0.9'
  hide: ${ 'none' if depth_by == 'sigma_phi' else 'all' }
- id: gamma2
  label: Rice factor γ²
  dtype: real
  default: '0'
  hide: ${ 'none' if depth_by == 'gamma2' else 'all' }
- id: s4
  label: Scintillation index S4
  dtype: real
  default: '0.5'
  hide: ${ 'none' if depth_by == 's4' else 'all' }
- id: coherence_bw
  label: Coherence band Fк (Hz)
  dtype: raw
  default: None
  hide: ${ ('part' if coherence_bw is None else 'none') }
- id: rate_by
  label: Set fading rate by
  dtype: enum
  default: time
  options:
  - time
  - spread
  - tau0
  option_labels:
  - Stationarity time
  - Doppler spread
  - τ0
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
- id: doppler_spread
  label: Doppler spread 2σ (Hz)
  dtype: real
  default: '1'
  hide: ${ 'none' if rate_by == 'spread' else 'all' }
- id: doppler_spectrum
  label: Doppler spectrum
  dtype: enum
  default: '''gaussian'''
  options:
  - '''gaussian'''
  - '''butterworth'''
  - '''power-law'''
  - '''drift'''
  option_labels:
  - Gaussian
  - Butterworth
  - Power-law
  - Drift
  hide: ${ 'part' }
- id: spectral_index
  label: Spectral index q
  dtype: real
  default: '4'
  hide: ${ 'none' if 'power' in doppler_spectrum else 'all' }
- id: doppler_shift
  label: Doppler shift (Hz)
  dtype: real
  default: '0'
  hide: ${ 'part' }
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
- ${ not (depth_by == 'sigma_phi') or 0 <= sigma_phi <= 10000 }
- ${ not (depth_by == 'gamma2') or 0 <= gamma2 }
- ${ not (depth_by == 's4') or 0 <= s4 <= 1 }
- ${ coherence_bw is None or 0.001 <= coherence_bw }
- ${ not (rate_by == 'time') or 1e-09 <= stationarity_time }
- ${ not (rate_by == 'time') or 0.1 <= phase_tolerance <= 90 }
- ${ not (rate_by == 'time') or 0.01 <= probability <= 0.9999 }
- ${ not (rate_by == 'tau0') or 1e-09 <= correlation_time }
- ${ not (rate_by == 'spread') or 0 <= doppler_spread <= 1e+09 }
- ${ not ('power' in doppler_spectrum) or 3 <= spectral_index <= 6 }
- ${ -5e+09 <= doppler_shift <= 5e+09 }
- ${ 1 <= branches <= 16 }
- ${ latency is None or 0 <= latency <= 4194304 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.fading(
        sample_rate=${sample_rate},
    % if depth_by == 'sigma_phi':
        sigma_phi=${sigma_phi},
    % endif
    % if depth_by == 'gamma2':
        gamma2=${gamma2},
    % endif
    % if depth_by == 's4':
        s4=${s4},
    % endif
        coherence_bw=${coherence_bw},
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
    % if rate_by == 'spread':
        doppler_spread=${doppler_spread},
    % endif
        doppler_spectrum=${doppler_spectrum},
    % if 'power' in doppler_spectrum:
        spectral_index=${spectral_index},
    % endif
        doppler_shift=${doppler_shift},
        branches=${branches},
        branch_correlation=${branch_correlation},
        seed=${seed},
        gain_outputs=${gain_outputs},
        latency=${latency},
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - |
    % if depth_by == 'sigma_phi':
    set_sigma_phi(${sigma_phi})\
    % endif
  - |
    % if depth_by == 'gamma2':
    set_gamma2(${gamma2})\
    % endif
  - |
    % if depth_by == 's4':
    set_s4(${s4})\
    % endif
  - set_coherence_bw(${coherence_bw})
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
  - |
    % if rate_by == 'spread':
    set_doppler_spread(${doppler_spread})\
    % endif
  - |
    % if 'power' in doppler_spectrum:
    set_spectral_index(${spectral_index})\
    % endif
  - set_doppler_shift(${doppler_shift})
  - set_branch_correlation(${branch_correlation})
documentation: |-
  Rician fading of one ray, with a mean power gain of 1.

  σφ or γ²: the depth of fading. γ² = 1/(exp σφ² − 1) is steady over diffuse power; 0 is Rayleigh.
  Fк: a half-width. The diffuse parts at f0 − Fк and f0 + Fк correlate by 1/e. None is flat fading.
  Stationarity time: the phase stays within the tolerance for this long, with the given probability.
  Doppler spread: 2σ of the Gaussian power spectrum.
  Branch correlation: of the diffuse gains; one number for every pair, or a (complex) matrix.

  Underlined numbers follow sliders live. The params port takes a dict or a pair of the same names (such as snr or sigma_phi). A refused value is logged, and the old one stays.

  Signal and tags come out late by the latency (None: automatic). Raise it if a slider's range is refused.
  Put a Throttle before this block, not after it. Behind a sink that sets the pace, a small buffer makes sliders answer sooner.

  What None stands for:
  Coherence band Fк: flat fading
  Seed: drawn, and reported
  Latency: as needed
file_format: 1
