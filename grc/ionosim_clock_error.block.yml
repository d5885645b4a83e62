# Written by tools/generate.py; change it there.
id: ionosim_clock_error
label: Sample Clock Error
category: '[Ionosim]/Parts of a channel'
flags:
- python
parameters:
- id: ppm
  label: Clock error (ppm)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '20'
  hide: ${ 'none' }
- id: audio
  label: Real samples (audio)
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  hide: ${ ('part' if audio == False else 'none') }
inputs:
- domain: stream
  dtype: ${ 'float' if audio else 'complex' }
outputs:
- domain: stream
  dtype: ${ 'float' if audio else 'complex' }
asserts:
- ${ ionosim.dialog.check() if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.clock_error(
        ppm=${ppm},
        audio=${audio},
    )
  callbacks:
  - 'follow_dialog({''ppm'': ${ppm}})'
  - 'follow_dialog({''audio'': ${audio}})'
documentation: Resamples as a receiver with this clock would; a positive error is a fast clock. It is flat over 80 % of the band.
file_format: 1
