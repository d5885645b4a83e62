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
- id: restart_on
  label: Restart when this changes
  dtype: raw
  default: '0'
  hide: ${ 'part' }
inputs:
- domain: stream
  dtype: byte
outputs:
- domain: stream
  dtype: float
asserts:
- ${ ionosim.dialog.check() if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.ber_counter(
        order=${order},
    )
  callbacks:
  - reset(${restart_on})
documentation: Locks to a PRBS Source of the same order, and gives the BER so far. Slips and inversions are followed, and counted apart. A Function Probe on summary gives the totals.
file_format: 1
