# Written by tools/generate.py; change it there.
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
- id: source
  label: Describe the link
  dtype: enum
  default: fields
  options:
  - fields
  - scenario
  option_labels:
  - Here
  - By a scenario
  hide: ${ 'part' }
- id: scenario
  label: Scenario file
  dtype: file_open
  default: ''
  hide: ${ 'none' if source == 'scenario' else 'all' }
- id: distance
  label: Distance (m)
  dtype: real
  default: 2000e3
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: 12.1e6
  hide: ${ 'none' if source == 'fields' else 'all' }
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
  - Quiet
  - Normal
  - Diffuse
  - Polar
  - Equatorial
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: beta
  label: Irregularities β
  dtype: raw
  default: None
  hide: ${ ('part' if beta is None else 'none') if source == 'fields' else 'all' }
- id: modes
  label: Modes
  dtype: string
  default: 1F
  hide: ${ 'none' if source == 'fields' else 'all' }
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
  hide: ${ 'part' if source == 'fields' and branches > 1 else 'all' }
- id: spacing
  label: Antenna spacing (m)
  dtype: real
  default: '100'
  hide: ${ 'none' if source == 'fields' and antennas_by == 'spacing' and branches > 1 else 'all' }
- id: positions
  label: Antenna positions (m)
  dtype: raw
  default: '[(0, 0), (100, 0)]'
  hide: ${ ('part' if positions is None else 'none') if source == 'fields' and antennas_by == 'positions' and branches > 1 else 'all' }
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
  label: Signal power, mean |x|²
  dtype: real
  default: '1'
  hide: ${ 'part' }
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
- id: critical_frequency
  label: F critical frequency (Hz)
  dtype: real
  default: 7e6
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: base_height
  label: F base height (m)
  dtype: real
  default: 250e3
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: half_thickness
  label: F half thickness (m)
  dtype: real
  default: 100e3
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: irregularity_size
  label: Irregularity size (m)
  dtype: real
  default: '200'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: drift_speed
  label: Drift speed (m/s)
  dtype: raw
  default: None
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: vertical_speed
  label: Vertical speed (m/s)
  dtype: real
  default: '0'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: e_critical_frequency
  label: E critical frequency (Hz)
  dtype: real
  default: 3e6
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and 'E' in modes.upper() else 'all' }
- id: mode_gains
  label: Mode gains (dB)
  dtype: raw
  default: None
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and len(modes) > 2 else 'all' }
- id: timeline
  label: Timeline (CSV)
  dtype: file_open
  default: ''
  category: Advanced
  hide: ${ 'part' }
- id: clock_error
  label: Sample clock error (ppm)
  dtype: raw
  default: None
  category: Advanced
  hide: ${ ('part' if clock_error is None else 'none') }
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
- domain: message
  id: derived
  optional: true
asserts:
- ${ 0.001 <= sample_rate <= 1e+10 }
- ${ not (source == 'fields') or 0 <= distance <= 20000000 }
- ${ not (source == 'fields') or 1e+06 <= frequency <= 60000000 }
- ${ not (source == 'fields') or beta is None or 0 <= beta <= 1 }
- ${ 1 <= branches <= 16 }
- ${ not (source == 'fields' and antennas_by == 'spacing') or 0 <= spacing <= 1000000 }
- ${ snr is None or -100 <= snr }
- ${ noise_bw is None or 0.001 <= noise_bw <= 1e+12 }
- ${ 1e-30 <= signal_power <= 1e+20 }
- ${ vd is None or 1.04 <= vd <= 14 }
- ${ not (source == 'fields') or 1e+06 <= critical_frequency <= 25000000 }
- ${ not (source == 'fields') or 80000 <= base_height <= 600000 }
- ${ not (source == 'fields') or 5000 <= half_thickness <= 300000 }
- ${ not (source == 'fields') or 10 <= irregularity_size <= 10000 }
- ${ not (source == 'fields') or drift_speed is None or 0 <= drift_speed <= 5000 }
- ${ not (source == 'fields') or -500 <= vertical_speed <= 500 }
- ${ not (source == 'fields') or 300000 <= e_critical_frequency <= 25000000 }
- ${ clock_error is None or -10000 <= clock_error <= 10000 }
- ${ latency is None or 0 <= latency <= 4194304 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.hf_link(
        sample_rate=${sample_rate},
    % if source == 'scenario':
        scenario=${scenario},
    % endif
    % if source == 'fields':
        distance=${distance},
    % endif
    % if source == 'fields':
        frequency=${frequency},
    % endif
    % if source == 'fields':
        state=${state},
    % endif
    % if source == 'fields':
        beta=${beta},
    % endif
    % if source == 'fields':
        modes=${modes},
    % endif
        branches=${branches},
    % if source == 'fields' and antennas_by == 'spacing':
        spacing=${spacing} if ${branches} > 1 else None,
    % endif
    % if source == 'fields' and antennas_by == 'positions':
        positions=${positions},
    % endif
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${ 'None' if signal_power == '1' else signal_power },
        vd=${vd},
        interferers=${interferers},
        seed=${seed},
        gain_outputs=${gain_outputs},
    % if source == 'fields':
        critical_frequency=${critical_frequency},
    % endif
    % if source == 'fields':
        base_height=${base_height},
    % endif
    % if source == 'fields':
        half_thickness=${half_thickness},
    % endif
    % if source == 'fields':
        irregularity_size=${irregularity_size},
    % endif
    % if source == 'fields':
        drift_speed=${drift_speed},
    % endif
    % if source == 'fields':
        vertical_speed=${vertical_speed},
    % endif
    % if source == 'fields':
        e_critical_frequency=${e_critical_frequency},
    % endif
    % if source == 'fields':
        mode_gains=${mode_gains},
    % endif
        timeline=${timeline} or None,
        clock_error=${clock_error},
        follow_time=${follow_time},
        latency=${latency},
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - |
    % if source == 'scenario':
    set_scenario(${scenario})\
    % endif
  - |
    % if source == 'fields':
    set_distance(${distance})\
    % endif
  - |
    % if source == 'fields':
    set_frequency(${frequency})\
    % endif
  - |
    % if source == 'fields':
    set_state(${state})\
    % endif
  - |
    % if source == 'fields':
    set_beta(${beta})\
    % endif
  - |
    % if source == 'fields':
    set_modes(${modes})\
    % endif
  - |
    % if source == 'fields' and antennas_by == 'spacing':
    set_spacing(${spacing} if ${branches} > 1 else None)\
    % endif
  - |
    % if source == 'fields' and antennas_by == 'positions':
    set_positions(${positions})\
    % endif
  - set_snr(${snr})
  - set_noise_bw(${noise_bw})
  - set_signal_power(${ 'None' if signal_power == '1' else signal_power })
  - set_vd(${vd})
  - set_interferers(${interferers})
  - |
    % if source == 'fields':
    set_critical_frequency(${critical_frequency})\
    % endif
  - |
    % if source == 'fields':
    set_base_height(${base_height})\
    % endif
  - |
    % if source == 'fields':
    set_half_thickness(${half_thickness})\
    % endif
  - |
    % if source == 'fields':
    set_irregularity_size(${irregularity_size})\
    % endif
  - |
    % if source == 'fields':
    set_drift_speed(${drift_speed})\
    % endif
  - |
    % if source == 'fields':
    set_vertical_speed(${vertical_speed})\
    % endif
  - |
    % if source == 'fields':
    set_e_critical_frequency(${e_critical_frequency})\
    % endif
  - |
    % if source == 'fields':
    set_mode_gains(${mode_gains})\
    % endif
documentation: |-
  The channel of an HF sky-wave link, derived from its path. Above the MUF the signal is muted, and it returns when the frequency does.

  Ionosphere: sets β, the intensity of the irregularities, and their drift speed.
  Modes: a list such as 1F, 1F-high, 2F, 1E. 1F is one hop off the F layer by the low ray.
  Antenna spacing: in a line; it sets the correlation of the branches.
  SNR: against the stated signal power, before any fading, within the SNR bandwidth (None: the sample rate). An SNR of None is no noise.
  Vd: rms over mean envelope of the noise in 200 Hz, 1.05 to 14. None is Gaussian.

  The derived port sends a dict of what the link gives at the start and at each change. 'ionosim link' prints the same.

  Underlined numbers follow sliders live. The params port takes a dict or a pair of the same names (such as snr or sigma_phi). A refused value is logged, and the old one stays.

  Signal and tags come out late by the latency (None: automatic). Raise it if a slider's range is refused.
  Put a Throttle before this block, not after it. Behind a sink that sets the pace, a small buffer makes sliders answer sooner.

  What None stands for:
  Irregularities β: by state
  SNR: no noise
  SNR bandwidth: the sample rate; for audio 3 kHz
  Impulsiveness Vd: Gaussian noise, which has 1.05 dB
  Interferers [(Hz, dB)]: none
  Seed: drawn, and reported
  Drift speed: by state
  Mode gains: by geometry
  Latency: as needed
file_format: 1
