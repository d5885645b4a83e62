# Written by tools/generate.py; change it there.
id: ionosim_ber_counter
label: BER Counter
category: '[Ionosim]/Receive and measure'
flags:
- python
parameters:
- id: order
  label: Order
  dtype: enum
  default: '15'
  options:
  - '7'
  - '9'
  - '11'
  - '15'
  option_labels:
  - '7'
  - '9'
  - '11'
  - '15'
  hide: ${ 'none' }
- id: carried_as
  label: Bits come as
  dtype: enum
  default: stream
  options:
  - stream
  - pdus
  option_labels:
  - Stream
  - PDUs
  hide: ${ 'part' }
- id: frame_bits
  label: Frame length (bits)
  dtype: raw
  default: None
  hide: ${ ('part' if frame_bits == None else 'none') }
- id: pdus
  label: PDUs
  dtype: raw
  default: 'True'
  hide: ${ ('part' if pdus == None else 'none') if carried_as == 'pdus' and False else 'all' }
- id: skip_bits
  label: Leave out first (bits)
  dtype: int
  default: '0'
  hide: ${ ('part' if skip_bits == 0 else 'none') if carried_as == 'stream' else 'all' }
- id: interval_by
  label: Interval from
  dtype: enum
  default: none
  options:
  - none
  - channel
  - time
  option_labels:
  - No interval
  - A channel block
  - A correlation time
  hide: ${ 'part' }
- id: bit_rate
  label: Bit rate (bit/s)
  dtype: real
  default: '2400'
  hide: ${ 'none' if interval_by != 'none' else 'all' }
- id: fade_time
  label: Correlation time (s)
  dtype: real
  default: '1'
  hide: ${ 'none' if interval_by == 'time' else 'all' }
- id: channel
  label: Channel block ID
  dtype: string
  default: ''
  hide: ${ 'part' if interval_by == 'channel' else 'all' }
- id: theory
  label: Theory
  dtype: enum
  default: None
  options:
  - None
  - '''bpsk'''
  - '''bpsk-differential'''
  option_labels:
  - None
  - BPSK
  - BPSK, differential
  hide: ${ ('part' if theory == 'None' else 'none') if interval_by == 'channel' else 'all' }
- id: branches
  label: Branches combined
  dtype: raw
  default: None
  hide: ${ ('part' if branches == None else 'none') if interval_by == 'channel' and theory != 'None' else 'all' }
- id: restart_on
  label: Restart when this changes
  dtype: raw
  default: '0'
  hide: ${ 'part' }
inputs:
- domain: stream
  hide: ${ carried_as != 'stream' }
  dtype: byte
- domain: message
  hide: ${ carried_as != 'pdus' }
  id: sent
  optional: true
- domain: message
  hide: ${ carried_as != 'pdus' }
  id: pdus
outputs:
- domain: stream
  hide: ${ carried_as != 'stream' }
  dtype: float
asserts:
- ${ ionosim.dialog.check() and (interval_by != 'channel' or ionosim.dialog.check_scope(channel)) if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.ber_counter(
        order=${order},
        frame_bits=${frame_bits},
    % if carried_as == 'pdus':
        pdus=${pdus},
    % endif
    % if carried_as == 'stream':
        skip_bits=${skip_bits},
    % endif
    % if interval_by != 'none':
        bit_rate=${bit_rate},
    % endif
    % if interval_by == 'time':
        fade_time=${fade_time},
    % endif
    % if interval_by == 'channel':
        channel=lambda: ionosim.scope.channel_of(self, ${channel}),
    % endif
    % if interval_by == 'channel':
        theory=${theory},
    % endif
    % if interval_by == 'channel':
        branches=${branches},
    % endif
    )
  callbacks:
  - 'follow_dialog({''frame_bits'': ${frame_bits}})'
  - |
    % if carried_as == 'pdus':
    follow_dialog({'pdus': ${pdus}})\
    % endif
  - |
    % if carried_as == 'stream':
    follow_dialog({'skip_bits': ${skip_bits}})\
    % endif
  - |
    % if interval_by != 'none':
    follow_dialog({'bit_rate': ${bit_rate}})\
    % endif
  - |
    % if interval_by == 'time':
    follow_dialog({'fade_time': ${fade_time}})\
    % endif
  - |
    % if interval_by == 'channel':
    set_channel(lambda: ionosim.scope.channel_of(self, ${channel}))\
    % endif
  - |
    % if interval_by == 'channel':
    follow_dialog({'branches': ${branches}})\
    % endif
  - reset(${restart_on})
documentation: |-
  Counts bit and frame errors against a PRBS Source of the same order. A Function Probe on summary gives the totals.

  Stream: one bit in each byte. The output is the BER so far. Slips and inversions are followed, and counted apart. With a frame length, frames are counted too.
  PDUs: packets of the frame length, cut one after the other from the PRBS, without header or CRC. Those that never arrive are counted as lost. Give the sent port the transmitter's packets, or losses before the first arrival and after the last cannot be seen.

  Errors cluster in fades, so a 95 % interval needs the bit rate, pauses included, and the fading's correlation time. Leave the channel block's ID empty if the flowgraph has only one. Theory is that of an ideal coherent receiver in flat fading, with or without differential decoding. It combines all of the channel's branches, unless you say how many.
file_format: 1
