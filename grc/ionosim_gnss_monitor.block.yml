# Written by tools/generate.py; change it there.
id: ionosim_gnss_monitor
label: GNSS Monitor
category: '[Ionosim]/Links'
flags:
- python
parameters:
- id: files
  label: Log, pipe or port
  dtype: file_open
  default: ''
  hide: ${ 'none' }
- id: nav
  label: Navigation file
  dtype: file_open
  default: ''
  hide: ${ 'part' }
- id: bias
  label: Bias file
  dtype: file_open
  default: ''
  hide: ${ 'part' }
- id: follow
  label: Follow
  dtype: enum
  default: '''worst'''
  options:
  - '''worst'''
  - '''median'''
  - '''highest'''
  option_labels:
  - Worst
  - Median
  - Highest
  hide: ${ 'none' }
- id: satellite
  label: Only satellites
  dtype: string
  default: ''
  hide: ${ 'part' }
- id: elevation
  label: Link's elevation (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if elevation == None else 'none') }
- id: window
  label: Window (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if window == None else 'none') }
- id: min_elevation
  label: Elevation mask (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '20'
  hide: ${ 'part' }
- id: speedup
  label: Speed-up of a file
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1'
  hide: ${ 'none' }
- id: repeat
  label: Repeat a file
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  hide: ${ ('part' if repeat == False else 'none') }
inputs: []
outputs:
- domain: message
  id: params
asserts:
- ${ ionosim.dialog.check() if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.gnss_monitor(
        files=${files},
        nav=${nav} or None,
        bias=${bias} or None,
        follow=${follow},
        satellite=${satellite} or None,
        elevation=${elevation},
        window=${window},
        min_elevation=${min_elevation},
        speedup=${speedup},
        repeat=${repeat},
    )
  callbacks:
  - 'follow_dialog({''files'': ${files}})'
  - 'follow_dialog({''nav'': ${nav} or None})'
  - 'follow_dialog({''bias'': ${bias} or None})'
  - 'follow_dialog({''satellite'': ${satellite} or None})'
  - 'follow_dialog({''elevation'': ${elevation}})'
  - 'follow_dialog({''window'': ${window}})'
  - 'follow_dialog({''min_elevation'': ${min_elevation}})'
  - 'follow_dialog({''speedup'': ${speedup}})'
  - 'follow_dialog({''repeat'': ${repeat}})'
documentation: |-
  Reads a GNSS receiver's data (RINEX, UBX, NovAtel, ISMR or CSV) and sends the vertical TEC, its deviation σN and the elevation, once a window. Connect it to the params port of a Satellite Link.

  A file is replayed by the clock. A pipe or serial port is followed as its data arrives.
  Follow: the satellite with the largest σN, the middle one, or the highest.
  Link's elevation: None takes that of the GNSS satellite. Window: None is 60 s, or ten samples.

  What None or Unset stands for:
  Link's elevation (deg): that of each GNSS satellite
  Window (s): 60 s, or ten samples
file_format: 1
