# Written by tools/generate.py; change it there.
id: ionosim_prbs_source
label: PRBS Source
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
inputs: []
outputs:
- domain: stream
  dtype: byte
asserts: []
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.prbs_source(
        order=${order},
    )
  callbacks: []
documentation: The bits that the BER Counter expects, one in each byte.
file_format: 1
