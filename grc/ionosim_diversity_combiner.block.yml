# Written by tools/generate.py; change it there.
id: ionosim_diversity_combiner
label: Diversity Combiner
category: '[Ionosim]/Receive and measure'
flags:
- python
parameters:
- id: branches
  label: Branches
  dtype: int
  default: '2'
  hide: ${ 'none' }
- id: method
  label: Method
  dtype: string
  default: mrc
  options:
  - mrc
  - egc
  - selection
  option_labels:
  - Maximal ratio
  - Equal gain
  - Selection
  hide: ${ 'none' }
- id: gains_by
  label: Gains from
  dtype: enum
  default: inputs
  options:
  - inputs
  - pilots
  option_labels:
  - Gain inputs
  - Pilots
  hide: ${ 'part' }
- id: pilot_spacing
  label: Pilot spacing
  dtype: int
  default: '16'
  hide: ${ 'none' if gains_by == 'pilots' else 'all' }
- id: pilot_offset
  label: First pilot (sample)
  dtype: int
  default: '0'
  hide: ${ 'none' if gains_by == 'pilots' else 'all' }
- id: pilot_symbols
  label: Pilot symbols
  dtype: complex_vector
  default: '[1]'
  hide: ${ 'none' if gains_by == 'pilots' else 'all' }
- id: pilot_window
  label: Pilots averaged (odd)
  dtype: int
  default: '5'
  hide: ${ 'none' if gains_by == 'pilots' else 'all' }
- id: buffer_samples
  label: Buffer (samples)
  dtype: raw
  default: None
  category: Stream
  hide: ${ ('part' if buffer_samples == None else 'none') }
inputs:
- label: in
  domain: stream
  dtype: complex
  multiplicity: ${ branches }
- label: gain
  domain: stream
  dtype: complex
  multiplicity: ${ branches }
  hide: ${ gains_by == 'pilots' }
outputs:
- domain: stream
  dtype: complex
asserts:
- ${ ionosim.dialog.check() if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.diversity_combiner(
        branches=${branches},
        method=${method},
    % if gains_by == 'pilots':
        pilot_spacing=${pilot_spacing},
    % endif
    % if gains_by == 'pilots':
        pilot_offset=${pilot_offset},
    % endif
    % if gains_by == 'pilots':
        pilot_symbols=${pilot_symbols},
    % endif
    % if gains_by == 'pilots':
        pilot_window=${pilot_window},
    % endif
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - 'follow_dialog({''branches'': ${branches}})'
  - set_method(${method})
  - |
    % if gains_by == 'pilots':
    follow_dialog({'pilot_spacing': ${pilot_spacing}})\
    % endif
  - |
    % if gains_by == 'pilots':
    follow_dialog({'pilot_offset': ${pilot_offset}})\
    % endif
  - |
    % if gains_by == 'pilots':
    follow_dialog({'pilot_symbols': ${pilot_symbols}})\
    % endif
  - |
    % if gains_by == 'pilots':
    follow_dialog({'pilot_window': ${pilot_window}})\
    % endif
  - 'follow_dialog({''buffer_samples'': ${buffer_samples}})'
documentation: |-
  Combines the branches into one equalised signal.

  Gain inputs: connect a channel's true gain outputs, or your own estimates.
  Pilots: known symbols at a fixed spacing, at one sample a symbol. Count the channel's latency into the first pilot. The output is then late by the spacing times half the pilots averaged, rounded up.
file_format: 1
