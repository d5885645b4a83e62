# Written by tools/generate.py; change it there.
id: ionosim_dispersion
label: Ionospheric Dispersion
category: '[Ionosim]/Parts of a channel'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: samp_rate
  hide: ${ 'none' }
- id: dispersion_bw
  label: Dispersion Fд (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: samp_rate / 8
  hide: ${ 'none' }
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
    ionosim.dispersion(
        sample_rate=${sample_rate},
        dispersion_bw=${dispersion_bw},
        block_tags=${block_tags},
        align=${align},
        latency=${latency},
        threads=${threads},
        buffer_samples=${buffer_samples},
        bypass=${bypass},
    )
  callbacks:
  - 'follow_dialog({''sample_rate'': ${sample_rate}})'
  - set_dispersion_bw(${dispersion_bw})
  - 'follow_dialog({''block_tags'': ${block_tags}})'
  - 'follow_dialog({''align'': ${align}})'
  - set_latency(${latency})
  - set_threads(${threads})
  - 'follow_dialog({''buffer_samples'': ${buffer_samples}})'
  - set_bypass(${bypass})
documentation: |-
  An all-pass filter.

  Dispersion is H(F) = exp(+j(F/Fд)²), so higher frequencies arrive first.

  A number may carry its unit, as in 2 ms or 12.1 MHz. A field follows its slider while the flowgraph runs, or the log says why it cannot, and the old value stays. The params port takes a dict or a pair of the same keywords, such as snr.

  Bypass lets the input pass untouched, and may be a check box. For GRC's own Bypass, turn off the message ports on the Stream tab.

  Set Block tags before a receiver that finds its packets by itself, as with the Channel Model. The signal and its tags come out late by the latency, unless you set Align with the input. Raise the latency if a slider's range is refused.

  What None or Unset stands for:
  Latency (samples): as needed
  Threads: 1
  Buffer (samples): 4 ms, or GNU Radio's own size if that is more
file_format: 1
