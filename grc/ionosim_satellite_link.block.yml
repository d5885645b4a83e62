# Written by tools/generate.py; change it there.
id: ionosim_satellite_link
label: Satellite Link
category: '[Ionosim]/Links'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: samp_rate
  hide: ${ 'none' }
- id: snr
  label: SNR (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if snr == None else 'none') }
- id: noise_bw
  label: SNR bandwidth (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if noise_bw == None else 'none') }
- id: signal_power
  label: Signal power
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: '''auto'''
  hide: ${ ('part' if signal_power == 'auto' else 'none') }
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
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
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
- id: path_by
  label: Satellite
  dtype: enum
  default: elevation
  options:
  - elevation
  - pass
  - tle
  option_labels:
  - At a fixed elevation
  - Passing overhead
  - By its TLE
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: elevation
  label: Elevation (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '90'
  hide: ${ 'none' if source == 'fields' and path_by == 'elevation' else 'all' }
- id: orbit_height
  label: Orbit height (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: 600e3
  hide: ${ 'none' if source == 'fields' and path_by == 'pass' and (source == 'fields' and path_by == 'pass' or source == 'fields' and path_by == 'tle' or fading.strip("'") in ('rician', 'screen')) else 'all' }
- id: peak_elevation
  label: Peak elevation (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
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
  category: Paths
  hide: ${ ('part' if pass_doppler == False else 'none') if source == 'fields' and path_by == 'pass' and (source == 'fields' and path_by == 'pass' or source == 'fields' and path_by == 'tle') else 'all' }
- id: clock_doppler
  label: Clock Doppler
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Paths
  hide: ${ ('part' if clock_doppler == False else 'none') if source == 'fields' and path_by == 'pass' and (source == 'fields' and path_by == 'pass' or source == 'fields' and path_by == 'tle') else 'all' }
- id: tle
  label: TLE file
  dtype: file_open
  default: ''
  hide: ${ 'none' if source == 'fields' and path_by == 'tle' else 'all' }
- id: satellite
  label: Name or number
  dtype: string
  default: ''
  hide: ${ 'none' if source == 'fields' and path_by == 'tle' else 'all' }
- id: station
  label: Station
  dtype: string
  default: JO62qm
  hide: ${ 'none' if source == 'fields' and path_by == 'tle' else 'all' }
- id: date
  label: Next pass from (UTC)
  dtype: string
  default: now
  hide: ${ 'none' if source == 'fields' and path_by == 'tle' else 'all' }
- id: station_height
  label: Station height (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  category: Paths
  hide: ${ ('part' if station_height == 0 else 'none') if source == 'fields' and path_by == 'tle' else 'all' }
- id: tle_pass_doppler
  label: Doppler of the pass
  dtype: bool
  default: 'True'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Paths
  hide: ${ ('part' if tle_pass_doppler == True else 'none') if source == 'fields' and path_by == 'tle' and (source == 'fields' and path_by == 'pass' or source == 'fields' and path_by == 'tle') else 'all' }
- id: tle_clock_doppler
  label: Clock Doppler
  dtype: bool
  default: 'True'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Paths
  hide: ${ ('part' if tle_clock_doppler == True else 'none') if source == 'fields' and path_by == 'tle' and (source == 'fields' and path_by == 'pass' or source == 'fields' and path_by == 'tle') else 'all' }
- id: ionex
  label: IONEX file
  dtype: file_open
  default: ''
  category: Ionosphere
  hide: ${ ('part' if ionex == '' else 'none') if source == 'fields' and path_by == 'tle' else 'all' }
- id: sunspot_number
  label: Sunspot number
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Ionosphere
  hide: ${ ('part' if sunspot_number == None else 'none') if source == 'fields' and path_by == 'tle' else 'all' }
- id: f107
  label: Solar flux F10.7 (sfu)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Ionosphere
  hide: ${ ('part' if f107 == None else 'none') if source == 'fields' and path_by == 'tle' else 'all' }
- id: r12
  label: Sunspot number R12
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Ionosphere
  hide: ${ ('part' if r12 == None else 'none') if source == 'fields' and path_by == 'tle' else 'all' }
- id: path_loss
  label: Path loss
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Paths
  hide: ${ ('part' if path_loss == False else 'none') if source == 'fields' and path_by != 'elevation' and (source == 'fields' and path_by == 'pass' or source == 'fields' and path_by == 'tle') else 'all' }
- id: pass_time
  label: Start in pass (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  category: Paths
  hide: ${ ('part' if pass_time == 0 else 'none') if source == 'fields' and path_by != 'elevation' and (source == 'fields' and path_by == 'pass' or source == 'fields' and path_by == 'tle') else 'all' }
- id: min_elevation
  label: Lowest elevation (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '5'
  category: Paths
  hide: ${ ('part' if min_elevation == 5 else 'none') if source == 'fields' and path_by != 'elevation' and (source == 'fields' and path_by == 'pass' or source == 'fields' and path_by == 'tle') else 'all' }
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
  category: Fading
  hide: ${ ('part' if fading == "'rician'" else 'none') if source == 'fields' else 'all' }
- id: depth_by
  label: Set its depth by
  dtype: enum
  default: state
  options:
  - state
  - tec_sigma
  - beta
  - sigma_phi
  - gamma2
  - s4
  - screen_strength
  option_labels:
  - The ionosphere's state
  - TEC deviation σN
  - Irregularities β
  - Phase fluctuation σφ
  - 'Rice factor γ² (0: Rayleigh)'
  - Scintillation index S4
  - Screen strength U
  category: Fading
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: tec_sigma
  label: TEC σN (TECU)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.1'
  category: Fading
  hide: ${ ('part' if tec_sigma == 0.1 else 'none') if source == 'fields' and depth_by == 'tec_sigma' else 'all' }
- id: beta
  label: Irregularities β
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.05'
  category: Fading
  hide: ${ ('part' if beta == 0.05 else 'none') if source == 'fields' and depth_by == 'beta' else 'all' }
- id: sigma_phi
  label: Phase dev. σφ (rad)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.5'
  category: Fading
  hide: ${ ('part' if sigma_phi == 0.5 else 'none') if source == 'fields' and depth_by == 'sigma_phi' else 'all' }
- id: gamma2
  label: Rice factor γ²
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '4'
  category: Fading
  hide: ${ ('part' if gamma2 == 4 else 'none') if source == 'fields' and depth_by == 'gamma2' else 'all' }
- id: s4
  label: Scintillation index S4
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.5'
  category: Fading
  hide: ${ ('part' if s4 == 0.5 else 'none') if source == 'fields' and depth_by == 's4' else 'all' }
- id: screen_strength
  label: Screen strength U
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.5'
  category: Fading
  hide: ${ ('part' if screen_strength == 0.5 else 'none') if source == 'fields' and depth_by == 'screen_strength' else 'all' }
- id: reference_frequency
  label: Depth holds at (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Fading
  hide: ${ ('part' if reference_frequency == None else 'none') if source == 'fields' and depth_by not in ('state', 'tec_sigma', 'beta') else 'all' }
- id: reference_elevation
  label: Depth holds at (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Fading
  hide: ${ ('part' if reference_elevation == None else 'none') if source == 'fields' and depth_by not in ('state', 'tec_sigma', 'beta') else 'all' }
- id: refractive_tec_sigma
  label: Refractive σN (TECU)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  category: Fading
  hide: ${ ('part' if refractive_tec_sigma == 0 else 'none') if (source == 'fields' and ('rician' in fading or 'cornell' in fading)) and fading.strip("'") in ('rician', 'cornell') else 'all' }
- id: rate_by
  label: Set its rate by
  dtype: enum
  default: drift
  options:
  - drift
  - time
  - spread
  - tau0
  option_labels:
  - Drift speed
  - Stationarity time
  - Doppler spread
  - Correlation time
  category: Fading
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: drift_speed
  label: Drift speed (m/s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Fading
  hide: ${ ('part' if drift_speed == None else 'none') if source == 'fields' and rate_by == 'drift' else 'all' }
- id: stationarity_time
  label: Stationarity time (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.17'
  category: Fading
  hide: ${ ('part' if stationarity_time == 0.17 else 'none') if source == 'fields' and rate_by == 'time' else 'all' }
- id: phase_tolerance
  label: Phase tolerance (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '10'
  category: Fading
  hide: ${ ('part' if phase_tolerance == 10 else 'none') if source == 'fields' and rate_by == 'time' else 'all' }
- id: probability
  label: Probability within it
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.95'
  category: Fading
  hide: ${ ('part' if probability == 0.95 else 'none') if source == 'fields' and rate_by == 'time' else 'all' }
- id: correlation_time
  label: Corr. time τ0 (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.5'
  category: Fading
  hide: ${ ('part' if correlation_time == 0.5 else 'none') if source == 'fields' and rate_by == 'tau0' else 'all' }
- id: doppler_spread
  label: Doppler spread 2σ (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1'
  category: Fading
  hide: ${ ('part' if doppler_spread == 1 else 'none') if source == 'fields' and rate_by == 'spread' else 'all' }
- id: doppler_spectrum
  label: Doppler spectrum
  dtype: enum
  default: None
  options:
  - None
  - '''gaussian'''
  - '''butterworth'''
  - '''power-law'''
  - '''drift'''
  option_labels:
  - Unset
  - Gaussian
  - Butterworth
  - Power law
  - Frozen drift
  category: Fading
  hide: ${ ('part' if doppler_spectrum == 'None' else 'none') if source == 'fields' and fading.strip("'") in ('rician', 'phase', 'cornell') else 'all' }
- id: spectral_index
  label: Spectral index q
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '4'
  category: Fading
  hide: ${ ('part' if spectral_index == 4 else 'none') if (source == 'fields' and ('power' in doppler_spectrum or 'phase' in fading and doppler_spectrum == 'None')) and fading.strip("'") in ('rician', 'phase', 'cornell') else 'all' }
- id: tec
  label: Vertical TEC (TECU)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Ionosphere
  hide: ${ ('part' if tec == None else 'none') if source == 'fields' else 'all' }
- id: layer_height
  label: Layer height (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: 300e3
  category: Ionosphere
  hide: ${ ('part' if layer_height == 300e3 else 'none') if source == 'fields' else 'all' }
- id: layer_thickness
  label: Layer thickness (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: 150e3
  category: Ionosphere
  hide: ${ ('part' if layer_thickness == 150e3 else 'none') if source == 'fields' else 'all' }
- id: irregularity_size
  label: Irregularity size (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '400'
  category: Ionosphere
  hide: ${ ('part' if irregularity_size == 400 else 'none') if source == 'fields' else 'all' }
- id: outer_scale
  label: Outer scale (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Ionosphere
  hide: ${ ('part' if outer_scale == None else 'none') if source == 'fields' and ('phase' in fading or 'screen' in fading or 'power' in doppler_spectrum) else 'all' }
- id: screen_slope
  label: Screen slope p1
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '3'
  category: Ionosphere
  hide: ${ ('part' if screen_slope == 3 else 'none') if source == 'fields' and 'screen' in fading and fading.strip("'") in ('screen',) else 'all' }
- id: screen_high_slope
  label: High slope p2
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Ionosphere
  hide: ${ ('part' if screen_high_slope == None else 'none') if source == 'fields' and 'screen' in fading and fading.strip("'") in ('screen',) else 'all' }
- id: screen_break
  label: Break μ0
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1'
  category: Ionosphere
  hide: ${ ('part' if screen_break == 1 else 'none') if source == 'fields' and 'screen' in fading and screen_high_slope is not None and fading.strip("'") in ('screen',) else 'all' }
- id: mapping
  label: Slant mapping
  dtype: enum
  default: None
  options:
  - None
  - '''flat'''
  - '''thin-shell'''
  option_labels:
  - Unset
  - Flat
  - Thin shell
  category: Ionosphere
  hide: ${ ('part' if mapping == 'None' else 'none') if source == 'fields' else 'all' }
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
  hide: ${ ('part' if group_delay == False else 'none') if source == 'fields' else 'all' }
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
  hide: ${ ('part' if faraday == False else 'none') }
- id: magnetic_field
  label: Magnetic field (T)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: 3e-05
  category: Outputs
  hide: ${ ('part' if magnetic_field == 3e-05 else 'none') if source == 'fields' and faraday else 'all' }
- id: carriers
  label: Further carriers (Hz)
  dtype: raw
  default: None
  category: Outputs
  hide: ${ ('part' if carriers == None else 'none') }
- id: positions
  label: Positions (m)
  dtype: raw
  default: None
  category: Outputs
  hide: ${ ('part' if positions == None else 'none') }
- id: spacing
  label: Antenna spacing (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Outputs
  hide: ${ ('part' if spacing == None else 'none') }
- id: branches
  label: Branches
  dtype: raw
  default: None
  category: Outputs
  hide: ${ ('part' if branches == None else 'none') }
- id: branch_correlation
  label: Branch correlation
  dtype: raw
  default: None
  category: Outputs
  hide: ${ ('part' if branch_correlation == None else 'none') }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ ('part' if seed == None else 'none') }
- id: doppler_shift
  label: Doppler shift (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Paths
  hide: ${ ('part' if doppler_shift == None else 'none') }
- id: doppler_rate
  label: Doppler drift (Hz/s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Paths
  hide: ${ ('part' if doppler_rate == None else 'none') }
- id: dispersion_bw
  label: Dispersion Fд (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Paths
  hide: ${ ('part' if dispersion_bw == None else 'none') }
- id: block_tags
  label: Block tags
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Stream
  hide: ${ ('part' if block_tags == False else 'none') }
- id: align
  label: Align with the input
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Stream
  hide: ${ ('part' if align == False else 'none') }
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
  category: Stream
  hide: ${ ('part' if follow_time == False else 'none') }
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
  category: Stream
  hide: ${ ('part' if gain_outputs == False else 'none') }
- id: received_power
  label: Received power (dBm)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Noise
  hide: ${ ('part' if received_power == None else 'none') }
- id: noise_environment
  label: Noise environment
  dtype: raw
  default: None
  options:
  - None
  - '''city'''
  - '''residential'''
  - '''rural'''
  - '''quiet-rural'''
  - '''galactic'''
  option_labels:
  - Unset
  - City
  - Residential
  - Rural
  - Quiet rural
  - Galactic
  category: Noise
  hide: ${ ('part' if noise_environment == None else 'none') if received_power is not None and not (snr is not None) else 'all' }
- id: noise_frequency
  label: Noise at (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Noise
  hide: ${ ('part' if noise_frequency == None else 'none') if received_power is not None else 'all' }
- id: vd
  label: Impulsiveness Vd (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Noise
  hide: ${ ('part' if vd == None else 'none') if snr is not None or received_power is not None else 'all' }
- id: interferers
  label: Interferers [(Hz, dB)]
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Noise
  hide: ${ ('part' if interferers == None else 'none') }
- id: slow_fading
  label: Slow fading σ (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Noise
  hide: ${ ('part' if slow_fading == None else 'none') }
- id: slow_fading_time
  label: Slow fading time (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Noise
  hide: ${ ('part' if slow_fading_time == None else 'none') }
- id: pulsed_db
  label: Pulsed carrier (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if pulsed_db == None else 'none') }
- id: pulse_offset
  label: Pulse frequency (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if pulse_offset == None else 'none') if pulsed_db is not None else 'all' }
- id: pulse_period
  label: Pulse period (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if pulse_period == None else 'none') if pulsed_db is not None else 'all' }
- id: pulse_width
  label: Pulse width (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if pulse_width == None else 'none') if pulsed_db is not None else 'all' }
- id: swept_db
  label: Swept carrier (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if swept_db == None else 'none') }
- id: sweep_offset
  label: Sweep centre (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if sweep_offset == None else 'none') if swept_db is not None else 'all' }
- id: sweep_span
  label: Sweep span (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if sweep_span == None else 'none') if swept_db is not None else 'all' }
- id: sweep_rate
  label: Sweep rate (Hz/s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if sweep_rate == None else 'none') if swept_db is not None else 'all' }
- id: keyed_db
  label: Keyed carrier (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if keyed_db == None else 'none') }
- id: keying_offset
  label: Keying frequency (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if keying_offset == None else 'none') if keyed_db is not None else 'all' }
- id: keying_speed
  label: Keying speed (wpm)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if keying_speed == None else 'none') if keyed_db is not None else 'all' }
- id: interference_file
  label: Recorded interference
  dtype: file_open
  default: ''
  category: Interference
  hide: ${ ('part' if interference_file == '' else 'none') }
- id: recorded_db
  label: Recording's level (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Interference
  hide: ${ ('part' if recorded_db == None else 'none') }
- id: amplifier_backoff
  label: PA back-off (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Radios
  hide: ${ ('part' if amplifier_backoff == None else 'none') }
- id: amplifier_smoothness
  label: PA knee p
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Radios
  hide: ${ ('part' if amplifier_smoothness == None else 'none') if amplifier_backoff is not None else 'all' }
- id: alc_overshoot
  label: ALC overshoot (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Radios
  hide: ${ ('part' if alc_overshoot == None else 'none') }
- id: alc_attack
  label: ALC attack (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Radios
  hide: ${ ('part' if alc_attack == None else 'none') }
- id: alc_release
  label: ALC release (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Radios
  hide: ${ ('part' if alc_release == None else 'none') }
- id: agc
  label: AGC
  dtype: raw
  default: None
  options:
  - None
  - '''off'''
  - '''data'''
  - '''voice'''
  option_labels:
  - Unset
  - 'Off'
  - Data
  - Voice
  category: Radios
  hide: ${ ('part' if agc == None else 'none') }
- id: agc_attack
  label: AGC attack (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Radios
  hide: ${ ('part' if agc_attack == None else 'none') }
- id: agc_release
  label: AGC release (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Radios
  hide: ${ ('part' if agc_release == None else 'none') }
- id: agc_max_gain
  label: AGC max. gain (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Radios
  hide: ${ ('part' if agc_max_gain == None else 'none') }
- id: phase_noise
  label: Phase noise, rms (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Radios
  hide: ${ ('part' if phase_noise == None else 'none') }
- id: phase_noise_bw
  label: Noise corner (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Radios
  hide: ${ ('part' if phase_noise_bw == None else 'none') }
- id: clock_error
  label: Clock error (ppm)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Stream
  hide: ${ ('part' if clock_error == None else 'none') }
- id: latency
  label: Latency (samples)
  dtype: raw
  default: None
  category: Stream
  hide: ${ ('part' if latency == None else 'none') }
- id: threads
  label: Threads
  dtype: raw
  default: None
  category: Stream
  hide: ${ ('part' if threads == None else 'none') }
- id: buffer_samples
  label: Buffer (samples)
  dtype: raw
  default: None
  category: Stream
  hide: ${ ('part' if buffer_samples == None else 'none') }
- id: timeline
  label: Timeline (CSV)
  dtype: file_open
  default: ''
  category: Advanced
  hide: ${ ('part' if timeline == '' else 'none') }
- id: timeline_step
  label: Timeline step (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Advanced
  hide: ${ ('part' if timeline_step == None else 'none') if timeline else 'all' }
- id: normalize
  label: Scale paths to power 1
  dtype: raw
  default: None
  options:
  - None
  - 'False'
  - 'True'
  option_labels:
  - Unset
  - 'No'
  - 'Yes'
  category: Advanced
  hide: ${ ('part' if normalize == None else 'none') }
- id: when_closed
  label: A closed link
  dtype: raw
  default: None
  options:
  - None
  - '''refuse'''
  - '''mute'''
  option_labels:
  - Unset
  - Refuse
  - Mute
  category: Advanced
  hide: ${ ('part' if when_closed == None else 'none') }
- id: restart_on
  label: Restart when this changes
  dtype: raw
  default: '0'
  category: Advanced
  hide: ${ 'part' }
- id: bypass
  label: Bypass
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  hide: ${ ('part' if bypass == False else 'none') }
- id: message_ports
  label: Message ports
  dtype: enum
  default: 'on'
  options:
  - 'on'
  - 'off'
  option_labels:
  - 'On'
  - 'Off'
  category: Stream
  hide: ${ 'part' }
inputs:
- domain: stream
  dtype: complex
- domain: message
  id: params
  optional: true
  hide: ${ message_ports == 'off' }
outputs:
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ branches or (2 if faraday else 1) * (1 + len(carriers or ())) * (len(positions) if positions else 1 if spacing is None else 2) }
- label: gain
  domain: stream
  dtype: complex
  multiplicity: ${ branches or (2 if faraday else 1) * (1 + len(carriers or ())) * (len(positions) if positions else 1 if spacing is None else 2) }
  hide: ${ not gain_outputs }
- domain: message
  id: derived
  optional: true
  hide: ${ message_ports == 'off' }
asserts:
- ${ ionosim.dialog.check() if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.satellite_link(
        sample_rate=${sample_rate},
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${ 'None' if signal_power == '1' or (source == 'scenario' and 'auto' in signal_power) else signal_power },
    % if source == 'scenario':
        scenario=${scenario},
    % endif
    % if source == 'fields':
        frequency=${frequency},
    % endif
    % if source == 'fields':
        state=${state},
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
    % if source == 'fields' and path_by == 'pass':
        clock_doppler=${clock_doppler},
    % endif
    % if source == 'fields' and path_by == 'tle':
        tle=${tle},
    % endif
    % if source == 'fields' and path_by == 'tle':
        satellite=${satellite} or None,
    % endif
    % if source == 'fields' and path_by == 'tle':
        station=${station},
    % endif
    % if source == 'fields' and path_by == 'tle':
        date=${date},
    % endif
    % if source == 'fields' and path_by == 'tle':
        station_height=${station_height},
    % endif
    % if source == 'fields' and path_by == 'tle':
        pass_doppler=${tle_pass_doppler},
    % endif
    % if source == 'fields' and path_by == 'tle':
        clock_doppler=${tle_clock_doppler},
    % endif
    % if source == 'fields' and path_by == 'tle':
        ionex=${ionex} or None,
    % endif
    % if source == 'fields' and path_by == 'tle':
        sunspot_number=${sunspot_number},
    % endif
    % if source == 'fields' and path_by == 'tle':
        f107=${f107},
    % endif
    % if source == 'fields' and path_by == 'tle':
        r12=${r12},
    % endif
    % if source == 'fields' and path_by != 'elevation':
        path_loss=${path_loss},
    % endif
    % if source == 'fields' and path_by != 'elevation':
        pass_time=${pass_time},
    % endif
    % if source == 'fields' and path_by != 'elevation':
        min_elevation=${min_elevation},
    % endif
    % if source == 'fields':
        fading=${fading},
    % endif
    % if source == 'fields' and depth_by == 'tec_sigma':
        tec_sigma=${tec_sigma},
    % endif
    % if source == 'fields' and depth_by == 'beta':
        beta=${beta},
    % endif
    % if source == 'fields' and depth_by == 'sigma_phi':
        sigma_phi=${sigma_phi},
    % endif
    % if source == 'fields' and depth_by == 'gamma2':
        gamma2=${gamma2},
    % endif
    % if source == 'fields' and depth_by == 's4':
        s4=${s4},
    % endif
    % if source == 'fields' and depth_by == 'screen_strength':
        screen_strength=${screen_strength},
    % endif
    % if source == 'fields':
        reference_frequency=${reference_frequency},
    % endif
    % if source == 'fields':
        reference_elevation=${reference_elevation},
    % endif
    % if source == 'fields' and ('rician' in fading or 'cornell' in fading):
        refractive_tec_sigma=${refractive_tec_sigma},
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
    % if source == 'fields' and rate_by == 'spread':
        doppler_spread=${doppler_spread},
    % endif
    % if source == 'fields':
        doppler_spectrum=${doppler_spectrum},
    % endif
    % if source == 'fields' and ('power' in doppler_spectrum or 'phase' in fading and doppler_spectrum == 'None'):
        spectral_index=${spectral_index},
    % endif
    % if source == 'fields':
        tec=${tec},
    % endif
    % if source == 'fields':
        layer_height=${layer_height},
    % endif
    % if source == 'fields':
        layer_thickness=${layer_thickness},
    % endif
    % if source == 'fields':
        irregularity_size=${irregularity_size},
    % endif
    % if source == 'fields' and ('phase' in fading or 'screen' in fading or 'power' in doppler_spectrum):
        outer_scale=${outer_scale},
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
        spacing=${spacing},
        branches=${branches},
        branch_correlation=${branch_correlation},
        seed=${seed},
        doppler_shift=${doppler_shift},
        doppler_rate=${doppler_rate},
        dispersion_bw=${dispersion_bw},
        block_tags=${block_tags},
        align=${align},
        follow_time=${follow_time},
        gain_outputs=${gain_outputs},
        received_power=${received_power},
        noise_environment=${noise_environment},
        noise_frequency=${noise_frequency},
        vd=${vd},
        interferers=${interferers},
        slow_fading=${slow_fading},
        slow_fading_time=${slow_fading_time},
        pulsed_db=${pulsed_db},
        pulse_offset=${pulse_offset},
        pulse_period=${pulse_period},
        pulse_width=${pulse_width},
        swept_db=${swept_db},
        sweep_offset=${sweep_offset},
        sweep_span=${sweep_span},
        sweep_rate=${sweep_rate},
        keyed_db=${keyed_db},
        keying_offset=${keying_offset},
        keying_speed=${keying_speed},
        interference_file=${interference_file} or None,
        recorded_db=${recorded_db},
        amplifier_backoff=${amplifier_backoff},
        amplifier_smoothness=${amplifier_smoothness},
        alc_overshoot=${alc_overshoot},
        alc_attack=${alc_attack},
        alc_release=${alc_release},
        agc=${agc},
        agc_attack=${agc_attack},
        agc_release=${agc_release},
        agc_max_gain=${agc_max_gain},
        phase_noise=${phase_noise},
        phase_noise_bw=${phase_noise_bw},
        clock_error=${clock_error},
        latency=${latency},
        threads=${threads},
        buffer_samples=${buffer_samples},
        timeline=${timeline} or None,
        timeline_step=${timeline_step},
        normalize=${normalize},
        when_closed=${when_closed},
        bypass=${bypass},
        untouched=${ [name for name, is_so in [('stationarity_time', stationarity_time == '0.17' and source == 'fields' and rate_by == 'time'), ('correlation_time', correlation_time == '0.5' and source == 'fields' and rate_by == 'tau0'), ('doppler_spread', doppler_spread == '1' and source == 'fields' and rate_by == 'spread')] if is_so] },
    )
  callbacks:
  - 'follow_dialog({''sample_rate'': ${sample_rate}})'
  - set_snr(${snr})
  - set_noise_bw(${noise_bw})
  - set_signal_power(${ 'None' if signal_power == '1' or (source == 'scenario' and 'auto' in signal_power) else signal_power })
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
  - |
    % if source == 'fields' and path_by == 'pass':
    set_pass_doppler(${pass_doppler})\
    % endif
  - |
    % if source == 'fields' and path_by == 'pass':
    set_clock_doppler(${clock_doppler})\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    set_tle(${tle})\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    set_satellite(${satellite} or None)\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    set_station(${station})\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    follow_dialog({'date': ${date}})\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    set_station_height(${station_height})\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    set_pass_doppler(${tle_pass_doppler})\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    set_clock_doppler(${tle_clock_doppler})\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    set_ionex(${ionex} or None)\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    set_sunspot_number(${sunspot_number})\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    set_f107(${f107})\
    % endif
  - |
    % if source == 'fields' and path_by == 'tle':
    set_r12(${r12})\
    % endif
  - |
    % if source == 'fields' and path_by != 'elevation':
    set_path_loss(${path_loss})\
    % endif
  - |
    % if source == 'fields' and path_by != 'elevation':
    set_pass_time(${pass_time})\
    % endif
  - |
    % if source == 'fields' and path_by != 'elevation':
    set_min_elevation(${min_elevation})\
    % endif
  - |
    % if source == 'fields' and depth_by == 'tec_sigma':
    set_tec_sigma(${tec_sigma})\
    % endif
  - |
    % if source == 'fields' and depth_by == 'beta':
    set_beta(${beta})\
    % endif
  - |
    % if source == 'fields' and depth_by == 'sigma_phi':
    set_sigma_phi(${sigma_phi})\
    % endif
  - |
    % if source == 'fields' and depth_by == 'gamma2':
    set_gamma2(${gamma2})\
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
    % if source == 'fields':
    set_reference_frequency(${reference_frequency})\
    % endif
  - |
    % if source == 'fields':
    set_reference_elevation(${reference_elevation})\
    % endif
  - |
    % if source == 'fields' and ('rician' in fading or 'cornell' in fading):
    set_refractive_tec_sigma(${refractive_tec_sigma})\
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
    % if source == 'fields' and rate_by == 'spread':
    set_doppler_spread(${doppler_spread})\
    % endif
  - |
    % if source == 'fields' and ('power' in doppler_spectrum or 'phase' in fading and doppler_spectrum == 'None'):
    set_spectral_index(${spectral_index})\
    % endif
  - |
    % if source == 'fields':
    set_tec(${tec})\
    % endif
  - |
    % if source == 'fields':
    set_layer_height(${layer_height})\
    % endif
  - |
    % if source == 'fields':
    set_layer_thickness(${layer_thickness})\
    % endif
  - |
    % if source == 'fields':
    set_irregularity_size(${irregularity_size})\
    % endif
  - |
    % if source == 'fields' and ('phase' in fading or 'screen' in fading or 'power' in doppler_spectrum):
    set_outer_scale(${outer_scale})\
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
    set_group_delay(${group_delay})\
    % endif
  - set_faraday(${faraday})
  - |
    % if source == 'fields':
    set_magnetic_field(${magnetic_field})\
    % endif
  - set_carriers(${carriers})
  - set_positions(${positions})
  - set_spacing(${spacing})
  - set_branches(${branches})
  - set_branch_correlation(${branch_correlation})
  - set_seed(${seed})
  - set_doppler_shift(${doppler_shift})
  - set_doppler_rate(${doppler_rate})
  - set_dispersion_bw(${dispersion_bw})
  - 'follow_dialog({''block_tags'': ${block_tags}})'
  - 'follow_dialog({''align'': ${align}})'
  - 'follow_dialog({''follow_time'': ${follow_time}})'
  - 'follow_dialog({''gain_outputs'': ${gain_outputs}})'
  - set_received_power(${received_power})
  - set_noise_environment(${noise_environment})
  - set_noise_frequency(${noise_frequency})
  - set_vd(${vd})
  - set_interferers(${interferers})
  - set_slow_fading(${slow_fading})
  - set_slow_fading_time(${slow_fading_time})
  - set_pulsed_db(${pulsed_db})
  - set_pulse_offset(${pulse_offset})
  - set_pulse_period(${pulse_period})
  - set_pulse_width(${pulse_width})
  - set_swept_db(${swept_db})
  - set_sweep_offset(${sweep_offset})
  - set_sweep_span(${sweep_span})
  - set_sweep_rate(${sweep_rate})
  - set_keyed_db(${keyed_db})
  - set_keying_offset(${keying_offset})
  - set_keying_speed(${keying_speed})
  - set_interference_file(${interference_file} or None)
  - set_recorded_db(${recorded_db})
  - set_amplifier_backoff(${amplifier_backoff})
  - set_amplifier_smoothness(${amplifier_smoothness})
  - set_alc_overshoot(${alc_overshoot})
  - set_alc_attack(${alc_attack})
  - set_alc_release(${alc_release})
  - set_agc(${agc})
  - set_agc_attack(${agc_attack})
  - set_agc_release(${agc_release})
  - set_agc_max_gain(${agc_max_gain})
  - set_phase_noise(${phase_noise})
  - set_phase_noise_bw(${phase_noise_bw})
  - set_clock_error(${clock_error})
  - set_latency(${latency})
  - set_threads(${threads})
  - 'follow_dialog({''buffer_samples'': ${buffer_samples}})'
  - set_timeline(${timeline} or None)
  - set_timeline_step(${timeline_step})
  - set_normalize(${normalize})
  - set_when_closed(${when_closed})
  - restart(${restart_on})
  - set_bypass(${bypass})
documentation: |-
  A link through the ionosphere: exact dispersion, and scintillation by one of four models.

  Rician: frequency-selective, for the far zone. Phase alone: no amplitude fading. Cornell: flat, by S4 and τ0. Phase screen: amplitude and phase arise together, timed by the drift speed.
  Ionosphere: sets TEC, its deviation and the drift, wherever you leave them open.
  By its TLE: the next pass over the station, which starts with the flowgraph. Its TEC may come from an IONEX file, or from the solar activity.
  Outputs: with Faraday rotation two for each antenna, then each antenna (a list of positions along the drift), then each carrier (a list).

  The SNR holds before any fading, within the SNR bandwidth. It is set against the signal power, which 'auto' measures on the input while there is a signal; a number or a level such as -20 dBFS fixes it. Give a number if the input fades already.

  The derived port sends a dict of what the link gives at the start and at each change. 'ionosim link' prints the same.

  A number may carry its unit, as in 2 ms or 12.1 MHz. A field follows its slider while the flowgraph runs, or the log says why it cannot, and the old value stays. The params port takes a dict or a pair of the same keywords, such as snr.

  Bypass lets the input pass untouched, and may be a check box. For GRC's own Bypass, turn off the message ports on the Stream tab.

  Set Block tags before a receiver that finds its packets by itself, as with the Channel Model. The signal and its tags come out late by the latency, unless you set Align with the input. Raise the latency if a slider's range is refused.

  What None or Unset stands for:
  SNR (dB): no noise; a circuit has its own
  SNR bandwidth (Hz): the sample rate; for audio 3 kHz
  Depth holds at (Hz): the link's own
  Depth holds at (deg): the link's own
  Drift speed (m/s): by state
  Doppler spectrum: by the model of the fading
  Vertical TEC (TECU): by state
  Outer scale (m): 735 m; 20 km for a screen that is set by U, γ² or S4
  High slope p2: p1
  Slant mapping: flat; thin-shell in a pass
  Further carriers (Hz): none
  Branches: 1, or as many as the antennas or the correlation matrix need
  Seed: drawn, and reported
  Doppler shift (Hz): 0 Hz
  Doppler drift (Hz/s): 0 Hz/s
  Dispersion Fд (Hz): no dispersion
  Noise environment: rural
  Noise at (Hz): that of the link or file
  Impulsiveness Vd (dB): Gaussian noise, which has 1.05 dB
  Interferers [(Hz, dB)]: none
  Slow fading σ (dB): 0 dB
  Slow fading time (s): 10 s
  Pulsed carrier (dB): none
  Pulse frequency (Hz): 0 Hz; for audio 1.5 kHz
  Pulse period (s): 100 ms
  Pulse width (s): 5 ms
  Swept carrier (dB): none
  Sweep centre (Hz): 0 Hz; for audio 1.5 kHz
  Sweep span (Hz): 3 kHz
  Sweep rate (Hz/s): 300 Hz/s
  Keyed carrier (dB): none
  Keying frequency (Hz): 0 Hz; for audio 1.5 kHz
  Keying speed (wpm): 20 wpm
  Recording's level (dB): 0 dB
  PA back-off (dB): a linear amplifier
  PA knee p: 2
  ALC overshoot (dB): 0 dB
  ALC attack (s): 25 ms
  ALC release (s): 500 ms
  AGC: off
  AGC attack (s): 10 ms for data, 30 ms for voice
  AGC release (s): 25 ms for data, 1 s for voice
  AGC max. gain (dB): 30 dB
  Phase noise, rms (deg): 0 deg
  Noise corner (Hz): 100 Hz
  Clock error (ppm): 0 ppm
  Latency (samples): as needed
  Threads: 1
  Buffer (samples): 4 ms, or GNU Radio's own size if that is more
  Timeline step (s): 100 ms
  Scale paths to power 1: true
  A closed link: refuse; a running block or a timeline mutes
file_format: 1
