# Written by tools/make_grc.py; change it there.
id: ionosim_hf_link
label: HF Link
category: '[Ionosim]'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: real
  default: samp_rate
  hide: ${ 'none' }
- id: distance
  label: Distance (m)
  dtype: real
  default: 2000e3
  hide: ${ 'none' }
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: 12.1e6
  hide: ${ 'none' }
- id: state
  label: Ionosphere
  dtype: string
  default: normal
  options:
  - quiet
  - normal
  - diffuse
  - polar
  - equatorial
  option_labels:
  - quiet
  - normal
  - diffuse
  - polar
  - equatorial
  hide: ${ 'none' }
- id: beta
  label: 'β (None: by state)'
  dtype: raw
  default: None
  hide: ${ ('part' if beta is None else 'none') }
- id: modes
  label: Modes
  dtype: string
  default: 1F
  hide: ${ 'none' }
- id: branches
  label: Branches
  dtype: int
  default: '1'
  hide: ${ 'part' }
- id: antennas_by
  label: Place antennas by
  dtype: enum
  default: spacing
  options:
  - spacing
  - positions
  option_labels:
  - Spacing
  - Coordinates
  hide: ${ 'part' if branches > 1 else 'all' }
- id: spacing
  label: Antenna spacing (m)
  dtype: real
  default: '100'
  hide: ${ 'none' if antennas_by == 'spacing' and branches > 1 else 'all' }
- id: positions
  label: Coordinates (m)
  dtype: raw
  default: '[(0, 0), (100, 0)]'
  hide: ${ ('part' if positions is None else 'none') if antennas_by == 'positions' else 'all' }
- id: snr
  label: SNR (dB)
  dtype: raw
  default: None
  hide: ${ ('part' if snr is None else 'none') }
- id: noise_bw
  label: SNR bandwidth (Hz)
  dtype: raw
  default: None
  hide: ${ 'part' if snr is not None else 'all' }
- id: signal_power
  label: Signal power (mean |x|²)
  dtype: real
  default: '1'
  hide: ${ 'part' if snr is not None else 'all' }
- id: vd
  label: Impulsiveness Vd (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if snr is not None else 'all' }
- id: interferers
  label: Interferers [(Hz, dB)]
  dtype: raw
  default: None
  category: Advanced
  hide: ${ 'part' }
- id: seed
  label: 'Seed (None: random)'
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
- id: critical_frequency
  label: Critical frequency (Hz)
  dtype: real
  default: 7e6
  category: Ionosphere
  hide: ${ 'part' }
- id: base_height
  label: Base height (m)
  dtype: real
  default: 250e3
  category: Ionosphere
  hide: ${ 'part' }
- id: half_thickness
  label: Half thickness (m)
  dtype: real
  default: 100e3
  category: Ionosphere
  hide: ${ 'part' }
- id: irregularity_size
  label: Irregularity size (m)
  dtype: real
  default: '200'
  category: Ionosphere
  hide: ${ 'part' }
- id: drift_speed
  label: 'Drift (m/s; None: by state)'
  dtype: raw
  default: None
  category: Ionosphere
  hide: ${ 'part' }
- id: vertical_speed
  label: Vertical speed (m/s)
  dtype: real
  default: '0'
  category: Ionosphere
  hide: ${ 'part' }
- id: e_critical_frequency
  label: E critical frequency (Hz)
  dtype: real
  default: 3e6
  category: Ionosphere
  hide: ${ 'part' if 'E' in modes.upper() else 'all' }
- id: mode_gains
  label: Mode gains (dB)
  dtype: raw
  default: None
  category: Ionosphere
  hide: ${ 'part' if len(modes) > 2 else 'all' }
- id: timeline
  label: Timeline (CSV)
  dtype: file_open
  default: ''
  category: Advanced
  hide: ${ 'part' }
- id: follow_time
  label: Fade on over time tags
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Advanced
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
  default: '65536'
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
- domain: message
  id: derived
  optional: true
asserts:
- ${ 0.001 <= sample_rate <= 1e+10 }
- ${ 0 <= distance <= 20000000 }
- ${ 1e+06 <= frequency <= 60000000 }
- ${ beta is None or 0 <= beta <= 1 }
- ${ 1 <= branches <= 16 }
- ${ not (antennas_by == 'spacing') or 0 <= spacing <= 1000000 }
- ${ snr is None or -100 <= snr }
- ${ noise_bw is None or 0.001 <= noise_bw <= 1e+12 }
- ${ 1e-30 <= signal_power <= 1e+20 }
- ${ vd is None or 1.04 <= vd <= 14 }
- ${ 1e+06 <= critical_frequency <= 25000000 }
- ${ 80000 <= base_height <= 600000 }
- ${ 5000 <= half_thickness <= 300000 }
- ${ 10 <= irregularity_size <= 10000 }
- ${ drift_speed is None or 0 <= drift_speed <= 5000 }
- ${ -500 <= vertical_speed <= 500 }
- ${ 300000 <= e_critical_frequency <= 25000000 }
- ${ latency is None or 0 <= latency <= 4194304 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.hf_link(
        sample_rate=${sample_rate},
        distance=${distance},
        frequency=${frequency},
        state=${state},
        beta=${beta},
        modes=${modes},
        branches=${branches},
    % if antennas_by == 'spacing':
        spacing=${spacing},
    % endif
    % if antennas_by == 'positions':
        positions=${positions},
    % endif
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${signal_power},
        vd=${vd},
        interferers=${interferers},
        seed=${seed},
        gain_outputs=${gain_outputs},
        critical_frequency=${critical_frequency},
        base_height=${base_height},
        half_thickness=${half_thickness},
        irregularity_size=${irregularity_size},
        drift_speed=${drift_speed},
        vertical_speed=${vertical_speed},
        e_critical_frequency=${e_critical_frequency},
        mode_gains=${mode_gains},
        timeline=${timeline} or None,
        follow_time=${follow_time},
        latency=${latency},
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - set_distance(${distance})
  - set_frequency(${frequency})
  - set_state(${state})
  - set_beta(${beta})
  - set_modes(${modes})
  - |
    % if antennas_by == 'spacing':
    set_spacing(${spacing})\
    % endif
  - |
    % if antennas_by == 'positions':
    set_positions(${positions})\
    % endif
  - set_snr(${snr})
  - set_noise_bw(${noise_bw})
  - set_signal_power(${signal_power})
  - set_vd(${vd})
  - set_interferers(${interferers})
  - set_critical_frequency(${critical_frequency})
  - set_base_height(${base_height})
  - set_half_thickness(${half_thickness})
  - set_irregularity_size(${irregularity_size})
  - set_drift_speed(${drift_speed})
  - set_vertical_speed(${vertical_speed})
  - set_e_critical_frequency(${e_critical_frequency})
  - set_mode_gains(${mode_gains})
documentation: |-
  The channel of an HF sky-wave link, derived from its path. Above the MUF the signal is muted, and it returns when the frequency does.

  Ionosphere: sets β, the intensity of the irregularities, and their drift speed.
  Modes: a list such as 1F, 1F-high, 2F, 1E. 1F is one hop off the F layer by the low ray.
  Antenna spacing: in a line; it sets the correlation of the branches.
  SNR: against the stated signal power, before any fading, within the SNR bandwidth (None: the sample rate). An SNR of None is no noise.
  Vd: rms over mean envelope of the noise in 200 Hz, 1.05 to 14. None is Gaussian.

  The derived port sends a dict of what the link gives (σφ, γ², Fк and more) at the start and at each change. 'ionosim link' prints the same.

  Underlined numbers follow sliders live. The params port takes a dict or a pair of the same names (such as snr or sigma_phi). A refused value is logged, and the old one stays.

  Signal and tags come out late by the latency (None: automatic). Raise it if a slider's range is refused.
  Put a Throttle before this block, not after it. Behind a sink that sets the pace, a small buffer makes sliders answer sooner.
file_format: 1
