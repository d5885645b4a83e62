# Written by tools/generate.py; change it there.
id: ionosim_prbs_packet_source
label: PRBS Packet Source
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
- id: frame_bits
  label: Frame length (bits)
  dtype: int
  default: '320'
  hide: ${ 'none' }
inputs:
- domain: message
  id: generate
outputs:
- domain: message
  id: pdus
asserts:
- ${ ionosim.dialog.check() if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.prbs_packet_source(
        order=${order},
        frame_bits=${frame_bits},
    )
  callbacks:
  - 'follow_dialog({''frame_bits'': ${frame_bits}})'
documentation: For each message, as from a Message Strobe, the next packet that the BER Counter expects. Its bits are packed into bytes.
file_format: 1
