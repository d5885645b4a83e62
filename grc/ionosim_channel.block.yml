# Written by tools/generate.py; change it there.
id: ionosim_channel
label: Ionospheric Channel
category: '[Ionosim]/Channels'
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
- id: model
  label: Channel from
  dtype: enum
  default: parameters
  options:
  - parameters
  - preset
  - scenario
  - paths
  - link
  - replay
  option_labels:
  - Parameters
  - Preset
  - Scenario file
  - List of paths
  - Link model, by name
  - Replay of a record
  hide: ${ 'part' }
- id: preset
  label: Preset
  dtype: string
  default: ccir-poor
  options:
  - awgn
  - ccir-flat-fast
  - ccir-flat-slow
  - ccir-flutter
  - ccir-good
  - ccir-moderate
  - ccir-poor
  - drm-1
  - drm-2
  - drm-3
  - drm-4
  - drm-5
  - drm-6
  - itu-high-disturbed
  - itu-high-moderate
  - itu-high-quiet
  - itu-low-disturbed
  - itu-low-moderate
  - itu-low-quiet
  - itu-mid-disturbed
  - itu-mid-moderate
  - itu-mid-nvis
  - itu-mid-quiet
  option_labels:
  - awgn (no fading)
  - ccir-flat-fast (flat, 1 Hz)
  - ccir-flat-slow (flat, 0.2 Hz)
  - ccir-flutter (0.5 ms, 10 Hz)
  - ccir-good (0.5 ms, 0.1 Hz)
  - ccir-moderate (1 ms, 0.5 Hz)
  - ccir-poor (2 ms, 1 Hz)
  - drm-1 (no fading)
  - drm-2 (1 ms, 0.1 Hz)
  - drm-3 (2.2 ms, 0.1–2 Hz)
  - drm-4 (2 ms, 1 Hz)
  - drm-5 (4 ms, 2 Hz)
  - drm-6 (6 ms, 0.1–7.2 Hz)
  - itu-high-disturbed (7 ms, 30 Hz)
  - itu-high-moderate (3 ms, 10 Hz)
  - itu-high-quiet (1 ms, 0.5 Hz)
  - itu-low-disturbed (6 ms, 10 Hz)
  - itu-low-moderate (2 ms, 1.5 Hz)
  - itu-low-quiet (0.5 ms, 0.5 Hz)
  - itu-mid-disturbed (2 ms, 1 Hz)
  - itu-mid-moderate (1 ms, 0.5 Hz)
  - itu-mid-nvis (7 ms, 1 Hz)
  - itu-mid-quiet (0.5 ms, 0.1 Hz)
  hide: ${ 'none' if model == 'preset' else 'all' }
- id: preset_spread
  label: Override spread (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if preset_spread == None else 'none') if model == 'preset' else 'all' }
- id: scenario
  label: Scenario file
  dtype: file_open
  default: ''
  hide: ${ 'none' if model == 'scenario' else 'all' }
- id: paths
  label: Paths
  dtype: raw
  default: '[dict(gamma2=4), dict(delay=''1 ms'', gain_db=-6, gamma2=0)]'
  hide: ${ ('part' if paths == None else 'none') if model == 'paths' else 'all' }
- id: link
  label: Link model
  dtype: string
  default: hf
  hide: ${ 'none' if model == 'link' else 'all' }
- id: keywords
  label: Its keywords
  dtype: raw
  default: dict(distance=2000e3, frequency=12.1e6)
  hide: ${ ('part' if keywords == None else 'none') if model == 'link' else 'all' }
- id: replay
  label: Gains file
  dtype: file_open
  default: ''
  hide: ${ 'none' if model == 'replay' else 'all' }
- id: replay_start
  label: Start in record (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  hide: ${ 'none' if model == 'replay' else 'all' }
- id: delays
  label: Path delays (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Paths
  hide: ${ ('part' if delays == None else 'none') if model == 'parameters' else 'all' }
- id: gains_db
  label: Path gains (dB)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  category: Paths
  hide: ${ ('part' if gains_db == None else 'none') if model == 'parameters' and model == 'parameters' and delays is not None else 'all' }
- id: depth_by
  label: Set fading depth by
  dtype: enum
  default: sigma_phi
  options:
  - sigma_phi
  - gamma2
  - s4
  option_labels:
  - Phase fluctuation σφ
  - 'Rice factor γ² (0: Rayleigh)'
  - Scintillation index S4
  hide: ${ 'part' if model == 'parameters' else 'all' }
- id: sigma_phi
  label: Phase dev. σφ (rad)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.9'
  hide: ${ 'none' if model == 'parameters' and depth_by == 'sigma_phi' else 'all' }
- id: gamma2
  label: Rice factor γ²
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  hide: ${ 'none' if model == 'parameters' and depth_by == 'gamma2' else 'all' }
- id: s4
  label: Scintillation index S4
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.5'
  hide: ${ 'none' if model == 'parameters' and depth_by == 's4' else 'all' }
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
  - Correlation time
  hide: ${ 'part' if model == 'parameters' else 'all' }
- id: stationarity_time
  label: Stationarity time (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.17'
  hide: ${ 'none' if model == 'parameters' and rate_by == 'time' else 'all' }
- id: phase_tolerance
  label: Phase tolerance (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '10'
  category: Fading
  hide: ${ ('part' if phase_tolerance == 10 else 'none') if model == 'parameters' and rate_by == 'time' else 'all' }
- id: probability
  label: Probability within it
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.95'
  category: Fading
  hide: ${ ('part' if probability == 0.95 else 'none') if model == 'parameters' and rate_by == 'time' else 'all' }
- id: correlation_time
  label: Corr. time τ0 (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.5'
  hide: ${ 'none' if model == 'parameters' and rate_by == 'tau0' else 'all' }
- id: doppler_spread
  label: Doppler spread 2σ (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1'
  hide: ${ 'none' if model == 'parameters' and rate_by == 'spread' else 'all' }
- id: coherence_bw
  label: Coherence Fк (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if coherence_bw == None else 'none') if model == 'parameters' else 'all' }
- id: fading
  label: Fading model
  dtype: enum
  default: '''rician'''
  options:
  - '''rician'''
  - '''phase'''
  option_labels:
  - Rician
  - Phase alone
  category: Fading
  hide: ${ ('part' if fading == "'rician'" else 'none') if model == 'parameters' else 'all' }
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
  - Power law
  - Frozen drift
  category: Fading
  hide: ${ ('part' if doppler_spectrum == "'gaussian'" else 'none') if model == 'parameters' else 'all' }
- id: spectral_index
  label: Spectral index q
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '4'
  category: Fading
  hide: ${ ('part' if spectral_index == 4 else 'none') if model == 'parameters' and 'power' in doppler_spectrum else 'all' }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ ('part' if seed == None else 'none') }
- id: doppler_shift
  label: Doppler shift (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  category: Paths
  hide: ${ ('part' if doppler_shift == 0 else 'none') if model != 'scenario' else 'all' }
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
- id: branches
  label: Branches
  dtype: int
  default: '1'
  category: Paths
  hide: ${ ('part' if branches == 1 else 'none') }
- id: branch_correlation
  label: Branch correlation
  dtype: raw
  default: '0'
  category: Paths
  hide: ${ ('part' if branch_correlation == 0 else 'none') if model != 'scenario' and branches > 1 else 'all' }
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
  multiplicity: ${ branches }
- label: gain
  domain: stream
  dtype: complex
  multiplicity: ${ branches }
  hide: ${ not gain_outputs }
- domain: message
  id: derived
  optional: true
  hide: ${ message_ports == 'off' or model not in ('scenario', 'link') }
asserts:
- ${ ionosim.dialog.check() if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.channel(
        sample_rate=${sample_rate},
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${ 'None' if signal_power == '1' or (model == 'scenario' and 'auto' in signal_power) else signal_power },
    % if model == 'preset':
        preset=${preset},
    % endif
    % if model == 'preset':
        doppler_spread=${preset_spread},
    % endif
    % if model == 'scenario':
        scenario=${scenario},
    % endif
    % if model == 'paths':
        paths=${paths},
    % endif
    % if model == 'link':
        link=${link},
    % endif
    % if model == 'link':
        **${keywords},
    % endif
    % if model == 'replay':
        replay=${replay},
    % endif
    % if model == 'replay':
        replay_start=${replay_start},
    % endif
    % if model == 'parameters':
        delays=(${delays}),
    % endif
    % if model == 'parameters':
        gains_db=(${gains_db}),
    % endif
    % if model == 'parameters' and depth_by == 'sigma_phi':
        sigma_phi=${sigma_phi},
    % endif
    % if model == 'parameters' and depth_by == 'gamma2':
        gamma2=${gamma2},
    % endif
    % if model == 'parameters' and depth_by == 's4':
        s4=${s4},
    % endif
    % if model == 'parameters' and rate_by == 'time':
        stationarity_time=${stationarity_time},
    % endif
    % if model == 'parameters' and rate_by == 'time':
        phase_tolerance=${phase_tolerance},
    % endif
    % if model == 'parameters' and rate_by == 'time':
        probability=${probability},
    % endif
    % if model == 'parameters' and rate_by == 'tau0':
        correlation_time=${correlation_time},
    % endif
    % if model == 'parameters' and rate_by == 'spread':
        doppler_spread=${doppler_spread},
    % endif
    % if model == 'parameters':
        coherence_bw=${coherence_bw},
    % endif
    % if model == 'parameters':
        fading=${fading},
    % endif
    % if model == 'parameters':
        doppler_spectrum=${doppler_spectrum},
    % endif
    % if model == 'parameters' and 'power' in doppler_spectrum:
        spectral_index=${spectral_index},
    % endif
        seed=${seed},
    % if model != 'scenario':
        doppler_shift=${doppler_shift},
    % endif
        doppler_rate=${doppler_rate},
        dispersion_bw=${dispersion_bw},
        branches=${branches},
    % if model != 'scenario':
        branch_correlation=${branch_correlation},
    % endif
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
        untouched=${ [name for name, is_so in [('stationarity_time', stationarity_time == '0.17' and model == 'parameters' and rate_by == 'time'), ('correlation_time', correlation_time == '0.5' and model == 'parameters' and rate_by == 'tau0'), ('doppler_spread', doppler_spread == '1' and model == 'parameters' and rate_by == 'spread'), ('doppler_spectrum', doppler_spectrum == "'gaussian'" and model == 'parameters')] if is_so] },
    )
  callbacks:
  - 'follow_dialog({''sample_rate'': ${sample_rate}})'
  - set_snr(${snr})
  - set_noise_bw(${noise_bw})
  - set_signal_power(${ 'None' if signal_power == '1' or (model == 'scenario' and 'auto' in signal_power) else signal_power })
  - |
    % if model == 'preset':
    set_keywords({'preset': ${preset}, 'doppler_spread': ${preset_spread}})\
    % endif
  - |
    % if model == 'scenario':
    set_scenario(${scenario})\
    % endif
  - |
    % if model == 'paths':
    <%
    import ast
    tree = ast.parse(paths.strip(), mode="eval")
    for node in list(ast.walk(tree)):
        if isinstance(node, ast.keyword) and node.arg:
            node.arg, node.value = None, ast.Dict([ast.Constant(node.arg)], [node.value])
    quoted = ast.unparse(tree)
    %>set_paths(${quoted})\
    % endif
  - |
    % if model == 'link':
    <%
    import ast
    tree = ast.parse(keywords.strip(), mode="eval")
    for node in list(ast.walk(tree)):
        if isinstance(node, ast.keyword) and node.arg:
            node.arg, node.value = None, ast.Dict([ast.Constant(node.arg)], [node.value])
    quoted = ast.unparse(tree)
    %>follow_dialog({'link': ${link}, **(${quoted})})\
    % endif
  - |
    % if model == 'replay':
    set_keywords({'replay': ${replay}, 'replay_start': ${replay_start}})\
    % endif
  - |
    % if model == 'parameters':
    set_keywords({'delays': (${delays}), 'gains_db': (${gains_db})})\
    % endif
  - |
    % if model == 'parameters' and depth_by == 'sigma_phi':
    set_sigma_phi(${sigma_phi})\
    % endif
  - |
    % if model == 'parameters' and depth_by == 'gamma2':
    set_gamma2(${gamma2})\
    % endif
  - |
    % if model == 'parameters' and depth_by == 's4':
    set_s4(${s4})\
    % endif
  - |
    % if model == 'parameters' and rate_by == 'time':
    set_stationarity_time(${stationarity_time})\
    % endif
  - |
    % if model == 'parameters' and rate_by == 'time':
    set_phase_tolerance(${phase_tolerance})\
    % endif
  - |
    % if model == 'parameters' and rate_by == 'time':
    set_probability(${probability})\
    % endif
  - |
    % if model == 'parameters' and rate_by == 'tau0':
    set_correlation_time(${correlation_time})\
    % endif
  - |
    % if model == 'parameters' and rate_by == 'spread':
    set_doppler_spread(${doppler_spread})\
    % endif
  - |
    % if model == 'parameters':
    set_coherence_bw(${coherence_bw})\
    % endif
  - |
    % if model == 'parameters' and 'power' in doppler_spectrum:
    set_spectral_index(${spectral_index})\
    % endif
  - set_seed(${seed})
  - |
    % if model != 'scenario':
    set_doppler_shift(${doppler_shift})\
    % endif
  - set_doppler_rate(${doppler_rate})
  - set_dispersion_bw(${dispersion_bw})
  - set_branches(${branches})
  - |
    % if model != 'scenario':
    set_branch_correlation(${branch_correlation})\
    % endif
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
  Fading, multipath, dispersion and noise of an ionospheric link, with a mean power gain of 1. For Watterson's model, choose a preset, or give the delays on the Paths tab. Beside a scenario, None leaves its value in force.

  The SNR holds before any fading, within the SNR bandwidth. It is set against the signal power, which 'auto' measures on the input while there is a signal; a number or a level such as -20 dBFS fixes it. Give a number if the input fades already.

  The depth of fading is σφ, γ² or S4. γ² = 1/(exp σφ² − 1) is Rice's K factor; 0 is Rayleigh.
  Its rate is the stationarity time, for which the phase stays within the tolerance with the given probability, or the Doppler spread, which is 2σ of the Gaussian power spectrum.
  The coherence band Fк is a half-width: the diffuse parts at f0 − Fк and f0 + Fк correlate by 1/e.
  The branch correlation is that of the diffuse gains: one number for every pair, or a matrix.
  Dispersion is H(F) = exp(+j(F/Fд)²), so higher frequencies arrive first.

  A number may carry its unit, as in 2 ms or 12.1 MHz. A field follows its slider while the flowgraph runs, or the log says why it cannot, and the old value stays. The params port takes a dict or a pair of the same keywords, such as snr.

  Bypass lets the input pass untouched, and may be a check box. For GRC's own Bypass, turn off the message ports on the Stream tab.

  Set Block tags before a receiver that finds its packets by itself, as with the Channel Model. The signal and its tags come out late by the latency, unless you set Align with the input. Raise the latency if a slider's range is refused.

  What None or Unset stands for:
  SNR (dB): no noise; a circuit has its own
  SNR bandwidth (Hz): the sample rate; for audio 3 kHz
  Path delays (s): one path
  Path gains (dB): equal powers
  Coherence Fк (Hz): flat fading
  Seed: drawn, and reported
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
