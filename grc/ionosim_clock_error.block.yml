# Written by tools/generate.py; change it there.
id: ionosim_clock_error
label: Sample Clock Error
category: '[Ionosim]'
flags:
- python
parameters:
- id: ppm
  label: Sample clock error (ppm)
  dtype: real
  default: '20'
  hide: ${ 'none' }
- id: audio
  label: Real samples
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  hide: ${ 'part' }
inputs:
- domain: stream
  dtype: ${ 'float' if audio else 'complex' }
outputs:
- domain: stream
  dtype: ${ 'float' if audio else 'complex' }
asserts:
- ${ -10000 <= ppm <= 10000 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.clock_error(
        ppm=${ppm},
        audio=${audio},
    )
  callbacks: []
documentation: Resamples as a receiver with this clock would. Flat over 80 % of the band.
file_format: 1
