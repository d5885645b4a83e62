# Written by tools/generate.py; change it there.
id: ionosim_medium_wave_link
label: Medium-Wave Link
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
- id: path_by
  label: Path by
  dtype: enum
  default: distance
  options:
  - distance
  - places
  - date
  option_labels:
  - Distance
  - Two places
  - Places and a date
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: distance
  label: Distance (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: 120e3
  hide: ${ 'none' if source == 'fields' and path_by == 'distance' else 'all' }
- id: tx
  label: Transmitter
  dtype: string
  default: JO62qm
  hide: ${ 'none' if source == 'fields' and path_by != 'distance' else 'all' }
- id: rx
  label: Receiver
  dtype: string
  default: JO61ah
  hide: ${ 'none' if source == 'fields' and path_by != 'distance' else 'all' }
- id: date
  label: Date (UTC)
  dtype: string
  default: 2024-03-15T18:00
  hide: ${ 'none' if source == 'fields' and path_by == 'date' else 'all' }
- id: time_span
  label: Time span (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  hide: ${ 'none' if source == 'fields' and path_by == 'date' else 'all' }
- id: frequency
  label: Frequency (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: 750e3
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: time_of_day
  label: Time of day
  dtype: string
  default: night
  options:
  - night
  - dusk
  - dawn
  - day
  option_labels:
  - Night
  - Dusk
  - Dawn
  - Day
  hide: ${ 'none' if source == 'fields' and path_by != 'date' and transition.strip("'") in ('none',) else 'all' }
- id: time_compression
  label: Time compression
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1'
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: ground_by
  label: Ground wave by
  dtype: enum
  default: soil
  options:
  - soil
  - ratio
  - field
  option_labels:
  - Soil
  - Ratio to the sky wave
  - Field strength
  category: Ground
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: soil
  label: Soil
  dtype: string
  default: land
  options:
  - sea
  - wet
  - land
  - dry
  - very-dry
  option_labels:
  - Sea
  - Wet
  - Land
  - Dry
  - Very dry
  category: Ground
  hide: ${ ('part' if soil == 'land' else 'none') if source == 'fields' and ground_by == 'soil' else 'all' }
- id: conductivity
  label: Conductivity (S/m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Ground
  hide: ${ ('part' if conductivity == None else 'none') if source == 'fields' and ground_by == 'soil' else 'all' }
- id: permittivity
  label: Permittivity
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Ground
  hide: ${ ('part' if permittivity == None else 'none') if source == 'fields' and ground_by == 'soil' else 'all' }
- id: ground_to_sky
  label: Ground over sky (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  category: Ground
  hide: ${ ('part' if ground_to_sky == 0 else 'none') if source == 'fields' and ground_by == 'ratio' else 'all' }
- id: ground_wave_dbuv
  label: Field over 1 µV/m (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '45'
  category: Ground
  hide: ${ ('part' if ground_wave_dbuv == 45 else 'none') if source == 'fields' and ground_by == 'field' else 'all' }
- id: transmit_power
  label: Transmit power (W)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1000'
  category: Ground
  hide: ${ ('part' if transmit_power == 1000 else 'none') if source == 'fields' else 'all' }
- id: antenna
  label: Antenna or CSV
  dtype: string
  default: monopole
  options:
  - monopole
  - anti-fading
  - isotropic
  option_labels:
  - monopole
  - anti-fading
  - isotropic
  category: Ground
  hide: ${ ('part' if antenna == 'monopole' else 'none') if source == 'fields' else 'all' }
- id: sky_modes
  label: Sky modes
  dtype: string
  default: mean
  options:
  - mean
  - e
  - f
  - e+f
  option_labels:
  - Mean
  - E layer
  - F layer
  - E and F layers
  category: Sky
  hide: ${ ('part' if sky_modes == 'mean' else 'none') if source == 'fields' and not (source == 'fields' and reflection_height is not None) else 'all' }
- id: reflection_height
  label: Reflection height (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Sky
  hide: ${ ('part' if reflection_height == None else 'none') if source == 'fields' else 'all' }
- id: sky_gamma2
  label: γ² of a sky mode
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Sky
  hide: ${ ('part' if sky_gamma2 == None else 'none') if source == 'fields' else 'all' }
- id: fade_time
  label: Fade time (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Sky
  hide: ${ ('part' if fade_time == None else 'none') if source == 'fields' else 'all' }
- id: vertical_speed
  label: Vertical speed (m/s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Sky
  hide: ${ ('part' if vertical_speed == None else 'none') if source == 'fields' else 'all' }
- id: wander_speed
  label: Layer's wander (m/s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Sky
  hide: ${ ('part' if wander_speed == None else 'none') if source == 'fields' else 'all' }
- id: further_hop
  label: One more hop (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Sky
  hide: ${ ('part' if further_hop == None else 'none') if source == 'fields' else 'all' }
- id: coupling_loss
  label: Coupling loss (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Sky
  hide: ${ ('part' if coupling_loss == None else 'none') if source == 'fields' and not (source == 'fields' and ground_by == 'ratio') else 'all' }
- id: coasts
  label: Ends on a coast
  dtype: string
  default: none
  options:
  - none
  - one
  - both
  option_labels:
  - None
  - One
  - Both
  category: Sky
  hide: ${ ('part' if coasts == 'none' else 'none') if source == 'fields' and not (source == 'fields' and ground_by == 'ratio') else 'all' }
- id: median_drift
  label: Median drift (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  category: Sky
  hide: ${ ('part' if median_drift == 0 else 'none') if source == 'fields' else 'all' }
- id: median_drift_time
  label: Time of that drift (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '3600'
  category: Sky
  hide: ${ ('part' if median_drift_time == 3600 else 'none') if source == 'fields' and median_drift != 0 else 'all' }
- id: transition
  label: Transition
  dtype: string
  default: none
  options:
  - none
  - dusk
  - dawn
  - eclipse
  option_labels:
  - None
  - Dusk
  - Dawn
  - Eclipse
  category: Sky
  hide: ${ ('part' if transition == 'none' else 'none') if source == 'fields' and path_by != 'date' else 'all' }
- id: transition_time
  label: Transition time (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '7200'
  category: Sky
  hide: ${ ('part' if transition_time == 7200 else 'none') if source == 'fields' and transition.strip("'") in ('dusk', 'dawn', 'eclipse') else 'all' }
- id: season
  label: Season
  dtype: string
  default: summer
  options:
  - winter
  - summer
  option_labels:
  - Winter
  - Summer
  category: Sky
  hide: ${ ('part' if season == 'summer' else 'none') if source == 'fields' and (time_of_day.strip("'") in ('dusk', 'dawn', 'day') or transition.strip("'") in ('dusk', 'dawn', 'eclipse')) else 'all' }
- id: geomagnetic_latitude
  label: Geomag. latitude (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '37'
  category: Sky
  hide: ${ ('part' if geomagnetic_latitude == 37 else 'none') if source == 'fields' and not (source == 'fields' and path_by != 'distance') and not (source == 'fields' and ground_by == 'ratio') else 'all' }
- id: region
  label: Region
  dtype: string
  default: other
  options:
  - north-america
  - europe
  - australia
  - other
  option_labels:
  - North America
  - Europe
  - Australia
  - Other
  category: Sky
  hide: ${ ('part' if region == 'other' else 'none') if source == 'fields' and not (source == 'fields' and ground_by == 'ratio') else 'all' }
- id: sunspot_number
  label: Sunspot number
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  category: Sky
  hide: ${ ('part' if sunspot_number == 0 else 'none') if source == 'fields' and region.strip("'") in ('north-america', 'europe', 'australia') and not (source == 'fields' and ground_by == 'ratio') else 'all' }
- id: rx_antennas
  label: Receiving antennas
  dtype: string
  default: ''
  category: Antennas
  hide: ${ ('part' if rx_antennas == '' else 'none') }
- id: loop_angle
  label: Loop's angle (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Antennas
  hide: ${ ('part' if loop_angle == None else 'none') if source == 'fields' else 'all' }
- id: polarisation_ratio
  label: Polarisation ratio p
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1'
  category: Antennas
  hide: ${ ('part' if polarisation_ratio == 1 else 'none') if source == 'fields' else 'all' }
- id: polarisation_phase
  label: Polar. phase Δ (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '60'
  category: Antennas
  hide: ${ ('part' if polarisation_phase == 60 else 'none') if source == 'fields' else 'all' }
- id: branches
  label: Branches
  dtype: int
  default: '1'
  category: Antennas
  hide: ${ ('part' if branches == 1 else 'none') }
- id: branch_correlation
  label: Branch correlation
  dtype: raw
  default: None
  category: Antennas
  hide: ${ ('part' if branch_correlation == None else 'none') if branches > 1 else 'all' }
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
  hide: ${ ('part' if noise_environment == None else 'none') if not (snr is not None) else 'all' }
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
  hide: ${ ('part' if vd == None else 'none') }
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
  multiplicity: ${ max(branches, len(rx_antennas.replace(',', ' ').split())) }
- label: gain
  domain: stream
  dtype: complex
  multiplicity: ${ max(branches, len(rx_antennas.replace(',', ' ').split())) }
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
    ionosim.medium_wave_link(
        sample_rate=${sample_rate},
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${ 'None' if signal_power == '1' or (source == 'scenario' and 'auto' in signal_power) else signal_power },
    % if source == 'scenario':
        scenario=${scenario},
    % endif
    % if source == 'fields' and path_by == 'distance':
        distance=${distance},
    % endif
    % if source == 'fields' and path_by != 'distance':
        tx=${tx},
    % endif
    % if source == 'fields' and path_by != 'distance':
        rx=${rx},
    % endif
    % if source == 'fields' and path_by == 'date':
        date=${date},
    % endif
    % if source == 'fields' and path_by == 'date':
        time_span=${time_span},
    % endif
    % if source == 'fields':
        frequency=${frequency},
    % endif
    % if source == 'fields' and path_by != 'date':
        time_of_day=${time_of_day},
    % endif
    % if source == 'fields':
        time_compression=${time_compression},
    % endif
    % if source == 'fields' and ground_by == 'soil':
        soil=${soil},
    % endif
    % if source == 'fields' and ground_by == 'soil':
        conductivity=${conductivity},
    % endif
    % if source == 'fields' and ground_by == 'soil':
        permittivity=${permittivity},
    % endif
    % if source == 'fields' and ground_by == 'ratio':
        ground_to_sky=${ground_to_sky},
    % endif
    % if source == 'fields' and ground_by == 'field':
        ground_wave_dbuv=${ground_wave_dbuv},
    % endif
    % if source == 'fields':
        transmit_power=${transmit_power},
    % endif
    % if source == 'fields':
        antenna=${antenna},
    % endif
    % if source == 'fields':
        sky_modes=${sky_modes},
    % endif
    % if source == 'fields':
        reflection_height=${reflection_height},
    % endif
    % if source == 'fields':
        sky_gamma2=${sky_gamma2},
    % endif
    % if source == 'fields':
        fade_time=${fade_time},
    % endif
    % if source == 'fields':
        vertical_speed=${vertical_speed},
    % endif
    % if source == 'fields':
        wander_speed=${wander_speed},
    % endif
    % if source == 'fields':
        further_hop=${further_hop},
    % endif
    % if source == 'fields':
        coupling_loss=${coupling_loss},
    % endif
    % if source == 'fields':
        coasts=${coasts},
    % endif
    % if source == 'fields':
        median_drift=${median_drift},
    % endif
    % if source == 'fields':
        median_drift_time=${median_drift_time},
    % endif
    % if source == 'fields' and path_by != 'date':
        transition=${transition},
    % endif
    % if source == 'fields':
        transition_time=${transition_time},
    % endif
    % if source == 'fields':
        season=${season},
    % endif
    % if source == 'fields':
        geomagnetic_latitude=${geomagnetic_latitude},
    % endif
    % if source == 'fields':
        region=${region},
    % endif
    % if source == 'fields':
        sunspot_number=${sunspot_number},
    % endif
        rx_antennas=${rx_antennas} or None,
    % if source == 'fields':
        loop_angle=${loop_angle},
    % endif
    % if source == 'fields':
        polarisation_ratio=${polarisation_ratio},
    % endif
    % if source == 'fields':
        polarisation_phase=${polarisation_phase},
    % endif
        branches=${branches} if ${branches} > 1 else None,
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
    % if source == 'fields' and path_by == 'distance':
    set_distance(${distance})\
    % endif
  - |
    % if source == 'fields' and path_by != 'distance':
    set_tx(${tx})\
    % endif
  - |
    % if source == 'fields' and path_by != 'distance':
    set_rx(${rx})\
    % endif
  - |
    % if source == 'fields' and path_by == 'date':
    follow_dialog({'date': ${date}})\
    % endif
  - |
    % if source == 'fields' and path_by == 'date':
    set_time_span(${time_span})\
    % endif
  - |
    % if source == 'fields':
    set_frequency(${frequency})\
    % endif
  - |
    % if source == 'fields' and path_by != 'date':
    set_time_of_day(${time_of_day})\
    % endif
  - |
    % if source == 'fields':
    set_time_compression(${time_compression})\
    % endif
  - |
    % if source == 'fields' and ground_by == 'soil':
    set_soil(${soil})\
    % endif
  - |
    % if source == 'fields' and ground_by == 'soil':
    set_conductivity(${conductivity})\
    % endif
  - |
    % if source == 'fields' and ground_by == 'soil':
    set_permittivity(${permittivity})\
    % endif
  - |
    % if source == 'fields' and ground_by == 'ratio':
    set_ground_to_sky(${ground_to_sky})\
    % endif
  - |
    % if source == 'fields' and ground_by == 'field':
    set_ground_wave_dbuv(${ground_wave_dbuv})\
    % endif
  - |
    % if source == 'fields':
    set_transmit_power(${transmit_power})\
    % endif
  - |
    % if source == 'fields':
    set_antenna(${antenna})\
    % endif
  - |
    % if source == 'fields':
    set_sky_modes(${sky_modes})\
    % endif
  - |
    % if source == 'fields':
    set_reflection_height(${reflection_height})\
    % endif
  - |
    % if source == 'fields':
    set_sky_gamma2(${sky_gamma2})\
    % endif
  - |
    % if source == 'fields':
    set_fade_time(${fade_time})\
    % endif
  - |
    % if source == 'fields':
    set_vertical_speed(${vertical_speed})\
    % endif
  - |
    % if source == 'fields':
    set_wander_speed(${wander_speed})\
    % endif
  - |
    % if source == 'fields':
    set_further_hop(${further_hop})\
    % endif
  - |
    % if source == 'fields':
    set_coupling_loss(${coupling_loss})\
    % endif
  - |
    % if source == 'fields':
    set_coasts(${coasts})\
    % endif
  - |
    % if source == 'fields':
    set_median_drift(${median_drift})\
    % endif
  - |
    % if source == 'fields':
    set_median_drift_time(${median_drift_time})\
    % endif
  - |
    % if source == 'fields' and path_by != 'date':
    set_transition(${transition})\
    % endif
  - |
    % if source == 'fields':
    set_transition_time(${transition_time})\
    % endif
  - |
    % if source == 'fields':
    set_season(${season})\
    % endif
  - |
    % if source == 'fields':
    set_geomagnetic_latitude(${geomagnetic_latitude})\
    % endif
  - |
    % if source == 'fields':
    set_region(${region})\
    % endif
  - |
    % if source == 'fields':
    set_sunspot_number(${sunspot_number})\
    % endif
  - set_rx_antennas(${rx_antennas} or None)
  - |
    % if source == 'fields':
    set_loop_angle(${loop_angle})\
    % endif
  - |
    % if source == 'fields':
    set_polarisation_ratio(${polarisation_ratio})\
    % endif
  - |
    % if source == 'fields':
    set_polarisation_phase(${polarisation_phase})\
    % endif
  - set_branches(${branches} if ${branches} > 1 else None)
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
  A steady ground wave and a slowly fading sky wave, at 150 to 1600 kHz and 10 to 5000 km. Fading is deepest, and selective, where the two are equally strong.

  Transition: dusk, dawn or an eclipse passes during the run, and the ground wave stays as it is.
  Time compression: fades last a minute; 60 makes that a second.
  Sky modes: one wave at the mean height, or the E and F layers by themselves.
  Receiving antennas: a list such as loop, whip, each with its own output. The loop's angle turns the vertical loops, and 90° nulls the ground wave.
  Drift of the median: log-normal; 5.5 dB is usual from hour to hour.

  The SNR holds before any fading, within the SNR bandwidth. It is set against the signal power, which 'auto' measures on the input while there is a signal; a number or a level such as -20 dBFS fixes it. Give a number if the input fades already.

  The derived port sends a dict of what the link gives at the start and at each change. 'ionosim link' prints the same.

  A number may carry its unit, as in 2 ms or 12.1 MHz. A field follows its slider while the flowgraph runs, or the log says why it cannot, and the old value stays. The params port takes a dict or a pair of the same keywords, such as snr.

  Bypass lets the input pass untouched, and may be a check box. For GRC's own Bypass, turn off the message ports on the Stream tab.

  Set Block tags before a receiver that finds its packets by itself, as with the Channel Model. The signal and its tags come out late by the latency, unless you set Align with the input. Raise the latency if a slider's range is refused.

  What None or Unset stands for:
  SNR (dB): no noise; a circuit has its own
  SNR bandwidth (Hz): the sample rate; for audio 3 kHz
  Conductivity (S/m): by soil
  Permittivity: by soil
  Reflection height (m): by distance and frequency
  γ² of a sky mode: 2 up to 600 km, and 0 from 1000 km; always 2 below 300 kHz
  Fade time (s): 40 s up to 600 km, and 75 s from 1000 km
  Vertical speed (m/s): 0; 1 m/s at dusk, −1 m/s at dawn
  Layer's wander (m/s): 0.15 m/s at 100 km to 0.5 m/s at 220 km; 0 if fade_time is inf
  One more hop (dB): none up to 600 km, and −6 dB from 1000 km
  Coupling loss (dB): 0, or as tx and rx give it
  Loop's angle (deg): 0
  Branch correlation: 0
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
