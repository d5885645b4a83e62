# Written by tools/generate.py; change it there.
id: ionosim_noise
label: Calibrated Noise
category: '[Ionosim]/Parts of a channel'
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
  default: '20'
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
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ ('part' if seed == None else 'none') }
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
- id: buffer_samples
  label: Buffer (samples)
  dtype: raw
  default: None
  category: Stream
  hide: ${ ('part' if buffer_samples == None else 'none') }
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
- domain: stream
  dtype: complex
asserts:
- ${ ionosim.dialog.check() if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.noise(
        sample_rate=${sample_rate},
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${ 'None' if signal_power == '1' or (False and 'auto' in signal_power) else signal_power },
        seed=${seed},
        received_power=${received_power},
        noise_environment=${noise_environment},
        noise_frequency=${noise_frequency},
        vd=${vd},
        interferers=${interferers},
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
        block_tags=${block_tags},
        buffer_samples=${buffer_samples},
        bypass=${bypass},
    )
  callbacks:
  - 'follow_dialog({''sample_rate'': ${sample_rate}})'
  - set_snr(${snr})
  - set_noise_bw(${noise_bw})
  - set_signal_power(${ 'None' if signal_power == '1' or (False and 'auto' in signal_power) else signal_power })
  - set_seed(${seed})
  - set_received_power(${received_power})
  - set_noise_environment(${noise_environment})
  - set_noise_frequency(${noise_frequency})
  - set_vd(${vd})
  - set_interferers(${interferers})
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
  - 'follow_dialog({''block_tags'': ${block_tags}})'
  - 'follow_dialog({''buffer_samples'': ${buffer_samples}})'
  - set_bypass(${bypass})
documentation: |-
  Adds white noise and interference.

  The SNR holds before any fading, within the SNR bandwidth. It is set against the signal power, which 'auto' measures on the input while there is a signal; a number or a level such as -20 dBFS fixes it. Give a number if the input fades already.

  A number may carry its unit, as in 2 ms or 12.1 MHz. A field follows its slider while the flowgraph runs, or the log says why it cannot, and the old value stays. The params port takes a dict or a pair of the same keywords, such as snr.

  Bypass lets the input pass untouched, and may be a check box. For GRC's own Bypass, turn off the message ports on the Stream tab.

  Set Block tags before a receiver that finds its packets by itself, as with the Channel Model. The signal and its tags come out late by the latency, unless you set Align with the input. Raise the latency if a slider's range is refused.

  What None or Unset stands for:
  SNR bandwidth (Hz): the sample rate; for audio 3 kHz
  Seed: drawn, and reported
  Noise environment: rural
  Noise at (Hz): that of the link or file
  Impulsiveness Vd (dB): Gaussian noise, which has 1.05 dB
  Interferers [(Hz, dB)]: none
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
  Buffer (samples): 4 ms, or GNU Radio's own size if that is more
file_format: 1
