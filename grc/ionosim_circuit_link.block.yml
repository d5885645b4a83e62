# Written by tools/generate.py; change it there.
id: ionosim_circuit_link
label: HF Circuit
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
- id: tx
  label: Transmitter
  dtype: string
  default: 51.51,-0.13
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: rx
  label: Receiver
  dtype: string
  default: JO62qm
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: date
  label: Date (UTC)
  dtype: string
  default: 2024-03-15T12:00
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: frequency
  label: Frequency (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: 10.1e6
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: sun_by
  label: Solar activity
  dtype: enum
  default: sunspot_number
  options:
  - sunspot_number
  - f107
  - r12
  option_labels:
  - Sunspot number
  - Solar flux F10.7
  - Sunspot number R12
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: sunspot_number
  label: Sunspot number
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '100'
  hide: ${ 'none' if source == 'fields' and sun_by == 'sunspot_number' else 'all' }
- id: f107
  label: Solar flux F10.7 (sfu)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '120'
  hide: ${ 'none' if source == 'fields' and sun_by == 'f107' else 'all' }
- id: r12
  label: Sunspot number R12
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '70'
  hide: ${ 'none' if source == 'fields' and sun_by == 'r12' else 'all' }
- id: transmit_power
  label: Transmit power (W)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1000'
  hide: ${ 'none' if source == 'fields' and (not (snr is not None or received_power is not None)) else 'all' }
- id: long_path
  label: Long path
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Circuit
  hide: ${ ('part' if long_path == False else 'none') if source == 'fields' else 'all' }
- id: time_span
  label: Time span (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  category: Circuit
  hide: ${ ('part' if time_span == 0 else 'none') if source == 'fields' else 'all' }
- id: time_compression
  label: Time compression
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1'
  category: Circuit
  hide: ${ ('part' if time_compression == 1 else 'none') if source == 'fields' and time_span else 'all' }
- id: tx_antenna
  label: Tx antenna
  dtype: string
  default: isotropic
  category: Circuit
  hide: ${ ('part' if tx_antenna == 'isotropic' else 'none') if source == 'fields' else 'all' }
- id: rx_antenna
  label: Rx antenna
  dtype: string
  default: isotropic
  category: Circuit
  hide: ${ ('part' if rx_antenna == 'isotropic' else 'none') if source == 'fields' else 'all' }
- id: state
  label: Ionosphere
  dtype: string
  default: auto
  options:
  - auto
  - quiet
  - normal
  - diffuse
  - polar
  - equatorial
  option_labels:
  - Auto
  - Quiet
  - Normal
  - Diffuse
  - Polar
  - Equatorial
  category: Fading
  hide: ${ ('part' if state == 'auto' else 'none') if source == 'fields' else 'all' }
- id: beta
  label: Irregularities β
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Fading
  hide: ${ ('part' if beta == None else 'none') if source == 'fields' else 'all' }
- id: irregularity_size
  label: Irregularity size (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '200'
  category: Fading
  hide: ${ ('part' if irregularity_size == 200 else 'none') if source == 'fields' else 'all' }
- id: polarisation_period
  label: Polar. period (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '60'
  category: Fading
  hide: ${ ('part' if polarisation_period == 60 else 'none') if source == 'fields' else 'all' }
- id: rate_by
  label: Set fading rate by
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
- id: branches
  label: Branches
  dtype: int
  default: '1'
  category: Antennas
  hide: ${ ('part' if branches == 1 else 'none') }
- id: antennas_by
  label: Place antennas by
  dtype: enum
  default: spacing
  options:
  - spacing
  - positions
  - correlation
  option_labels:
  - Spacing
  - Coordinates
  - Their correlation
  category: Antennas
  hide: ${ 'part' if source == 'fields' and branches > 1 else 'all' }
- id: spacing
  label: Antenna spacing (m)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '100'
  category: Antennas
  hide: ${ ('part' if spacing == 100 else 'none') if source == 'fields' and antennas_by == 'spacing' and branches > 1 else 'all' }
- id: positions
  label: Positions (m)
  dtype: raw
  default: '[(0, 0), (100, 0)]'
  category: Antennas
  hide: ${ ('part' if positions == [(0, 0), (100, 0)] else 'none') if source == 'fields' and antennas_by == 'positions' and branches > 1 else 'all' }
- id: branch_correlation
  label: Branch correlation
  dtype: raw
  default: None
  category: Antennas
  hide: ${ ('part' if branch_correlation == None else 'none') if antennas_by == 'correlation' and branches > 1 else 'all' }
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
  multiplicity: ${ branches }
- label: gain
  domain: stream
  dtype: complex
  multiplicity: ${ branches }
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
    ionosim.circuit_link(
        sample_rate=${sample_rate},
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${ 'None' if signal_power == '1' or (source == 'scenario' and 'auto' in signal_power) else signal_power },
    % if source == 'scenario':
        scenario=${scenario},
    % endif
    % if source == 'fields':
        tx=${tx},
    % endif
    % if source == 'fields':
        rx=${rx},
    % endif
    % if source == 'fields':
        date=${date},
    % endif
    % if source == 'fields':
        frequency=${frequency},
    % endif
    % if source == 'fields' and sun_by == 'sunspot_number':
        sunspot_number=${sunspot_number},
    % endif
    % if source == 'fields' and sun_by == 'f107':
        f107=${f107},
    % endif
    % if source == 'fields' and sun_by == 'r12':
        r12=${r12},
    % endif
    % if source == 'fields':
        transmit_power=${transmit_power},
    % endif
    % if source == 'fields':
        long_path=${long_path},
    % endif
    % if source == 'fields':
        time_span=${time_span},
    % endif
    % if source == 'fields':
        time_compression=${time_compression},
    % endif
    % if source == 'fields':
        tx_antenna=${tx_antenna},
    % endif
    % if source == 'fields':
        rx_antenna=${rx_antenna},
    % endif
    % if source == 'fields':
        state=${state},
    % endif
    % if source == 'fields':
        beta=${beta},
    % endif
    % if source == 'fields':
        irregularity_size=${irregularity_size},
    % endif
    % if source == 'fields':
        polarisation_period=${polarisation_period},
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
        branches=${branches},
    % if source == 'fields' and antennas_by == 'spacing':
        spacing=${spacing} if ${branches} > 1 else None,
    % endif
    % if source == 'fields' and antennas_by == 'positions':
        positions=${positions},
    % endif
    % if antennas_by == 'correlation':
        branch_correlation=${branch_correlation},
    % endif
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
    set_tx(${tx})\
    % endif
  - |
    % if source == 'fields':
    set_rx(${rx})\
    % endif
  - |
    % if source == 'fields':
    follow_dialog({'date': ${date}})\
    % endif
  - |
    % if source == 'fields':
    set_frequency(${frequency})\
    % endif
  - |
    % if source == 'fields' and sun_by == 'sunspot_number':
    set_sunspot_number(${sunspot_number})\
    % endif
  - |
    % if source == 'fields' and sun_by == 'f107':
    set_f107(${f107})\
    % endif
  - |
    % if source == 'fields' and sun_by == 'r12':
    set_r12(${r12})\
    % endif
  - |
    % if source == 'fields':
    set_transmit_power(${transmit_power})\
    % endif
  - |
    % if source == 'fields':
    set_long_path(${long_path})\
    % endif
  - |
    % if source == 'fields':
    set_time_span(${time_span})\
    % endif
  - |
    % if source == 'fields':
    set_time_compression(${time_compression})\
    % endif
  - |
    % if source == 'fields':
    set_tx_antenna(${tx_antenna})\
    % endif
  - |
    % if source == 'fields':
    set_rx_antenna(${rx_antenna})\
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
    set_irregularity_size(${irregularity_size})\
    % endif
  - |
    % if source == 'fields':
    set_polarisation_period(${polarisation_period})\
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
  - set_branches(${branches})
  - |
    % if source == 'fields' and antennas_by == 'spacing':
    set_spacing(${spacing} if ${branches} > 1 else None)\
    % endif
  - |
    % if source == 'fields' and antennas_by == 'positions':
    set_positions(${positions})\
    % endif
  - |
    % if antennas_by == 'correlation':
    set_branch_correlation(${branch_correlation})\
    % endif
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
  The channel between two places on a date, in that month's median ionosphere. It finds the modes, and sets the SNR from the power, the antennas and the noise at the receiver, unless you give one.

  Places: a latitude and longitude such as 51.51,-0.13, or a Maidenhead locator.
  Antennas: isotropic, dipole, low-dipole, monopole, a gain in dBi, or a CSV file.
  Time span: lets the ionosphere run on, and time compression makes it run faster. To hear the signal fade against steady noise, turn off "Scale paths to power 1" on the Advanced tab.

  The SNR holds before any fading, within the SNR bandwidth. It is set against the signal power, which 'auto' measures on the input while there is a signal; a number or a level such as -20 dBFS fixes it. Give a number if the input fades already.

  The derived port sends a dict of what the link gives at the start and at each change. 'ionosim link' prints the same.

  A number may carry its unit, as in 2 ms or 12.1 MHz. A field follows its slider while the flowgraph runs, or the log says why it cannot, and the old value stays. The params port takes a dict or a pair of the same keywords, such as snr.

  Bypass lets the input pass untouched, and may be a check box. For GRC's own Bypass, turn off the message ports on the Stream tab.

  Set Block tags before a receiver that finds its packets by itself, as with the Channel Model. The signal and its tags come out late by the latency, unless you set Align with the input. Raise the latency if a slider's range is refused.

  What None or Unset stands for:
  SNR (dB): no noise; a circuit has its own
  SNR bandwidth (Hz): the sample rate; for audio 3 kHz
  Irregularities β: by state
  Drift speed (m/s): by state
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
