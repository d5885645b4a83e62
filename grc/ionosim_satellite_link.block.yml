# Written by tools/generate.py; change it there.
id: ionosim_satellite_link
label: Satellite Link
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
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: 1575.42e6
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: state
  label: Ionosphere
  dtype: string
  default: quiet
  options:
  - quiet
  - polar
  - equatorial
  - barium
  option_labels:
  - Quiet
  - Polar
  - Equatorial
  - Barium
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: tec
  label: Vertical TEC (TECU)
  dtype: raw
  default: None
  hide: ${ ('part' if tec is None else 'none') if source == 'fields' else 'all' }
- id: fading
  label: Fading model
  dtype: enum
  default: '''rician'''
  options:
  - '''rician'''
  - '''phase'''
  - '''cornell'''
  - '''screen'''
  option_labels:
  - Rician
  - Phase alone
  - Cornell
  - Phase screen
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: depth_by
  label: Set its depth by
  dtype: enum
  default: state
  options:
  - state
  - tec_sigma
  - sigma_phi
  - s4
  - screen_strength
  option_labels:
  - State
  - σN
  - σφ
  - S4
  - U (screen)
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: tec_sigma
  label: TEC deviation σN (TECU)
  dtype: real
  default: '0.1'
  hide: ${ 'none' if source == 'fields' and depth_by == 'tec_sigma' else 'all' }
- id: sigma_phi
  label: Phase fluctuation σφ (rad)
  dtype: real
  default: '0.5'
  hide: ${ 'none' if source == 'fields' and depth_by == 'sigma_phi' else 'all' }
- id: s4
  label: Scintillation index S4
  dtype: real
  default: '0.5'
  hide: ${ 'none' if source == 'fields' and depth_by == 's4' else 'all' }
- id: screen_strength
  label: Screen strength U
  dtype: real
  default: '0.5'
  hide: ${ 'none' if source == 'fields' and depth_by == 'screen_strength' else 'all' }
- id: rate_by
  label: Set its rate by
  dtype: enum
  default: drift
  options:
  - drift
  - time
  - tau0
  option_labels:
  - Drift speed
  - Stationarity time
  - τ0
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: drift_speed
  label: Drift speed (m/s)
  dtype: raw
  default: None
  hide: ${ ('part' if drift_speed is None else 'none') if source == 'fields' and rate_by == 'drift' else 'all' }
- id: stationarity_time
  label: Stationarity time (s)
  dtype: real
  default: '0.17'
  hide: ${ 'none' if source == 'fields' and rate_by == 'time' else 'all' }
- id: phase_tolerance
  label: Phase tolerance (deg)
  dtype: real
  default: '10'
  hide: ${ 'part' if source == 'fields' and rate_by == 'time' else 'all' }
- id: probability
  label: Probability within it
  dtype: real
  default: '0.95'
  hide: ${ 'part' if source == 'fields' and rate_by == 'time' else 'all' }
- id: correlation_time
  label: Correlation time τ0 (s)
  dtype: real
  default: '0.5'
  hide: ${ 'none' if source == 'fields' and rate_by == 'tau0' else 'all' }
- id: path_by
  label: Satellite
  dtype: enum
  default: elevation
  options:
  - elevation
  - pass
  option_labels:
  - At a fixed elevation
  - Passing overhead
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: elevation
  label: Elevation (deg)
  dtype: real
  default: '90'
  hide: ${ 'none' if source == 'fields' and path_by == 'elevation' else 'all' }
- id: orbit_height
  label: Orbit height (m)
  dtype: real
  default: 600e3
  hide: ${ 'none' if source == 'fields' and path_by == 'pass' and (source == 'fields' and path_by == 'pass' or fading.strip("'") in ('rician', 'screen')) else 'all' }
- id: peak_elevation
  label: Peak elevation (deg)
  dtype: real
  default: '60'
  hide: ${ 'none' if source == 'fields' and path_by == 'pass' else 'all' }
- id: pass_doppler
  label: Doppler of the pass
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  hide: ${ 'part' if source == 'fields' and path_by == 'pass' else 'all' }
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
- id: layer_height
  label: Layer height (m)
  dtype: real
  default: 300e3
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: irregularity_size
  label: Irregularity size (m)
  dtype: real
  default: '400'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: outer_scale
  label: Outer scale (m)
  dtype: raw
  default: None
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and ('phase' in fading or 'screen' in fading) else 'all' }
- id: spectral_index
  label: Spectral index q
  dtype: real
  default: '4'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and 'phase' in fading and fading.strip("'") in ('rician', 'phase', 'cornell') else 'all' }
- id: screen_slope
  label: Screen slope p1
  dtype: real
  default: '3'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and 'screen' in fading and fading.strip("'") in ('screen',) else 'all' }
- id: screen_high_slope
  label: Slope above the break p2
  dtype: raw
  default: None
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and 'screen' in fading and fading.strip("'") in ('screen',) else 'all' }
- id: screen_break
  label: Break μ0
  dtype: real
  default: '1'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and 'screen' in fading and screen_high_slope is not None and fading.strip("'") in ('screen',) else 'all' }
- id: reference_frequency
  label: Depth given at frequency (Hz)
  dtype: raw
  default: None
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and depth_by not in ('state', 'tec_sigma') else 'all' }
- id: mapping
  label: Slant mapping
  dtype: enum
  default: None
  options:
  - None
  - '''flat'''
  - '''thin-shell'''
  option_labels:
  - Automatic
  - Flat
  - Thin-shell
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: group_delay
  label: Apply group delay
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: faraday
  label: Faraday rotation
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Outputs
  hide: ${ 'part' }
- id: magnetic_field
  label: Field along the path (T)
  dtype: real
  default: 3e-05
  category: Outputs
  hide: ${ 'part' if source == 'fields' and faraday else 'all' }
- id: carriers
  label: Further carriers (Hz)
  dtype: raw
  default: None
  category: Outputs
  hide: ${ 'part' }
- id: positions
  label: Antenna positions (m)
  dtype: raw
  default: None
  category: Outputs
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
  category: Outputs
  hide: ${ 'part' }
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
  multiplicity: ${ (2 if faraday else 1) * (1 + len(carriers or ())) * len(positions or (0,)) }
- label: gain
  domain: stream
  dtype: complex
  multiplicity: ${ (2 if faraday else 1) * (1 + len(carriers or ())) * len(positions or (0,)) }
  hide: ${ not gain_outputs }
- domain: message
  id: derived
  optional: true
asserts:
- ${ 0.001 <= sample_rate <= 1e+10 }
- ${ not (source == 'fields') or 2e+07 <= frequency <= 1e+11 }
- ${ not (source == 'fields') or tec is None or 0 <= tec <= 1000 }
- ${ not (source == 'fields' and depth_by == 'tec_sigma') or 0 <= tec_sigma <= 100 }
- ${ not (source == 'fields' and depth_by == 'sigma_phi') or 0 <= sigma_phi <= 10000 }
- ${ not (source == 'fields' and depth_by == 's4') or 0 <= s4 <= 1 }
- ${ not (source == 'fields' and depth_by == 'screen_strength') or 0 <= screen_strength <= 100000 }
- ${ not (source == 'fields' and rate_by == 'drift') or drift_speed is None or 0 <= drift_speed <= 10000 }
- ${ not (source == 'fields' and rate_by == 'time') or 1e-09 <= stationarity_time }
- ${ not (source == 'fields' and rate_by == 'time') or 0.1 <= phase_tolerance <= 90 }
- ${ not (source == 'fields' and rate_by == 'time') or 0.01 <= probability <= 0.9999 }
- ${ not (source == 'fields' and rate_by == 'tau0') or 1e-09 <= correlation_time }
- ${ not (source == 'fields' and path_by == 'elevation') or 1 <= elevation <= 90 }
- ${ not (source == 'fields' and path_by == 'pass') or 100000 <= orbit_height <= 4e+08 }
- ${ not (source == 'fields' and path_by == 'pass') or 1 <= peak_elevation <= 90 }
- ${ snr is None or -100 <= snr }
- ${ noise_bw is None or 0.001 <= noise_bw <= 1e+12 }
- ${ 1e-30 <= signal_power <= 1e+20 }
- ${ vd is None or 1.04 <= vd <= 14 }
- ${ not (source == 'fields') or 50000 <= layer_height <= 2000000 }
- ${ not (source == 'fields') or 10 <= irregularity_size <= 100000 }
- ${ not (source == 'fields' and ('phase' in fading or 'screen' in fading)) or outer_scale is None or 10 <= outer_scale <= 1000000 }
- ${ not (source == 'fields' and 'phase' in fading) or 3 <= spectral_index <= 6 }
- ${ not (source == 'fields' and 'screen' in fading) or 2.2 <= screen_slope <= 4.8 }
- ${ not (source == 'fields' and 'screen' in fading) or screen_high_slope is None or 2.2 <= screen_high_slope <= 4.8 }
- ${ not (source == 'fields' and 'screen' in fading) or 0.01 <= screen_break <= 100 }
- ${ not (source == 'fields') or reference_frequency is None or 2e+07 <= reference_frequency <= 1e+11 }
- ${ not (source == 'fields') or -0.0001 <= magnetic_field <= 0.0001 }
- ${ clock_error is None or -10000 <= clock_error <= 10000 }
- ${ latency is None or 0 <= latency <= 4194304 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.satellite_link(
        sample_rate=${sample_rate},
    % if source == 'scenario':
        scenario=${scenario},
    % endif
    % if source == 'fields':
        frequency=${frequency},
    % endif
    % if source == 'fields':
        state=${state},
    % endif
    % if source == 'fields':
        tec=${tec},
    % endif
    % if source == 'fields':
        fading=${fading},
    % endif
    % if source == 'fields' and depth_by == 'tec_sigma':
        tec_sigma=${tec_sigma},
    % endif
    % if source == 'fields' and depth_by == 'sigma_phi':
        sigma_phi=${sigma_phi},
    % endif
    % if source == 'fields' and depth_by == 's4':
        s4=${s4},
    % endif
    % if source == 'fields' and depth_by == 'screen_strength':
        screen_strength=${screen_strength},
    % endif
    % if source == 'fields' and rate_by == 'drift':
        drift_speed=${drift_speed},
    % endif
    % if source == 'fields' and rate_by == 'time':
        stationarity_time=${stationarity_time},
    % endif
    % if source == 'fields' and rate_by == 'time':
        phase_tolerance=${phase_tolerance},
    % endif
    % if source == 'fields' and rate_by == 'time':
        probability=${probability},
    % endif
    % if source == 'fields' and rate_by == 'tau0':
        correlation_time=${correlation_time},
    % endif
    % if source == 'fields' and path_by == 'elevation':
        elevation=${elevation},
    % endif
    % if source == 'fields' and path_by == 'pass':
        orbit_height=${orbit_height},
    % endif
    % if source == 'fields' and path_by == 'pass':
        peak_elevation=${peak_elevation},
    % endif
    % if source == 'fields' and path_by == 'pass':
        pass_doppler=${pass_doppler},
    % endif
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${ 'None' if signal_power == '1' else signal_power },
        vd=${vd},
        interferers=${interferers},
        seed=${seed},
    % if source == 'fields':
        layer_height=${layer_height},
    % endif
    % if source == 'fields':
        irregularity_size=${irregularity_size},
    % endif
    % if source == 'fields' and ('phase' in fading or 'screen' in fading):
        outer_scale=${outer_scale},
    % endif
    % if source == 'fields' and 'phase' in fading:
        spectral_index=${spectral_index},
    % endif
    % if source == 'fields' and 'screen' in fading:
        screen_slope=${screen_slope},
    % endif
    % if source == 'fields' and 'screen' in fading:
        screen_high_slope=${screen_high_slope},
    % endif
    % if source == 'fields' and 'screen' in fading:
        screen_break=${screen_break},
    % endif
    % if source == 'fields':
        reference_frequency=${reference_frequency},
    % endif
    % if source == 'fields':
        mapping=${mapping},
    % endif
    % if source == 'fields':
        group_delay=${group_delay},
    % endif
        faraday=${faraday},
    % if source == 'fields':
        magnetic_field=${magnetic_field},
    % endif
        carriers=${carriers},
        positions=${positions},
        gain_outputs=${gain_outputs},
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
    set_frequency(${frequency})\
    % endif
  - |
    % if source == 'fields':
    set_state(${state})\
    % endif
  - |
    % if source == 'fields':
    set_tec(${tec})\
    % endif
  - |
    % if source == 'fields' and depth_by == 'tec_sigma':
    set_tec_sigma(${tec_sigma})\
    % endif
  - |
    % if source == 'fields' and depth_by == 'sigma_phi':
    set_sigma_phi(${sigma_phi})\
    % endif
  - |
    % if source == 'fields' and depth_by == 's4':
    set_s4(${s4})\
    % endif
  - |
    % if source == 'fields' and depth_by == 'screen_strength':
    set_screen_strength(${screen_strength})\
    % endif
  - |
    % if source == 'fields' and rate_by == 'drift':
    set_drift_speed(${drift_speed})\
    % endif
  - |
    % if source == 'fields' and rate_by == 'time':
    set_stationarity_time(${stationarity_time})\
    % endif
  - |
    % if source == 'fields' and rate_by == 'time':
    set_phase_tolerance(${phase_tolerance})\
    % endif
  - |
    % if source == 'fields' and rate_by == 'time':
    set_probability(${probability})\
    % endif
  - |
    % if source == 'fields' and rate_by == 'tau0':
    set_correlation_time(${correlation_time})\
    % endif
  - |
    % if source == 'fields' and path_by == 'elevation':
    set_elevation(${elevation})\
    % endif
  - |
    % if source == 'fields' and path_by == 'pass':
    set_orbit_height(${orbit_height})\
    % endif
  - |
    % if source == 'fields' and path_by == 'pass':
    set_peak_elevation(${peak_elevation})\
    % endif
  - set_snr(${snr})
  - set_noise_bw(${noise_bw})
  - set_signal_power(${ 'None' if signal_power == '1' else signal_power })
  - set_vd(${vd})
  - set_interferers(${interferers})
  - |
    % if source == 'fields':
    set_layer_height(${layer_height})\
    % endif
  - |
    % if source == 'fields':
    set_irregularity_size(${irregularity_size})\
    % endif
  - |
    % if source == 'fields' and ('phase' in fading or 'screen' in fading):
    set_outer_scale(${outer_scale})\
    % endif
  - |
    % if source == 'fields' and 'phase' in fading:
    set_spectral_index(${spectral_index})\
    % endif
  - |
    % if source == 'fields' and 'screen' in fading:
    set_screen_slope(${screen_slope})\
    % endif
  - |
    % if source == 'fields' and 'screen' in fading:
    set_screen_high_slope(${screen_high_slope})\
    % endif
  - |
    % if source == 'fields' and 'screen' in fading:
    set_screen_break(${screen_break})\
    % endif
  - |
    % if source == 'fields':
    set_reference_frequency(${reference_frequency})\
    % endif
  - |
    % if source == 'fields':
    set_magnetic_field(${magnetic_field})\
    % endif
  - set_positions(${positions})
documentation: |-
  A link through the ionosphere: exact dispersion, and scintillation by one of four models.

  Rician: frequency-selective, for the far zone. Phase alone: no amplitude fading. Cornell: flat, by S4 and τ0. Phase screen: amplitude and phase arise together, timed by the drift speed.
  Ionosphere: sets TEC, its deviation and the drift, wherever you leave them open.
  Outputs: with Faraday rotation two for each antenna, then each antenna (a list of positions along the drift), then each carrier (a list).
  SNR: against the stated signal power, before any fading, within the SNR bandwidth (None: the sample rate). An SNR of None is no noise.
  Vd: rms over mean envelope of the noise in 200 Hz, 1.05 to 14. None is Gaussian.

  The derived port sends a dict of what the link gives at the start and at each change. 'ionosim link' prints the same.

  Underlined numbers follow sliders live. The params port takes a dict or a pair of the same names (such as snr or sigma_phi). A refused value is logged, and the old one stays.

  Signal and tags come out late by the latency (None: automatic). Raise it if a slider's range is refused.
  Put a Throttle before this block, not after it. Behind a sink that sets the pace, a small buffer makes sliders answer sooner.

  What None stands for:
  Vertical TEC: by state
  Drift speed: by state
  SNR: no noise
  SNR bandwidth: the sample rate; for audio 3 kHz
  Impulsiveness Vd: Gaussian noise, which has 1.05 dB
  Interferers [(Hz, dB)]: none
  Seed: drawn, and reported
  Outer scale: 735 m; 20 km for a screen that is set by U, γ² or S4
  Slope above the break p2: p1
  Depth given at frequency: the link's own
  Slant mapping: flat; thin-shell in a pass
  Further carriers: none
  Latency: as needed
file_format: 1
