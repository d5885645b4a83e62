# Written by tools/generate.py; change it there.
id: ionosim_channel_scope
label: Channel Scope
category: '[Ionosim]/Receive and measure'
flags:
- python
- need_qt_gui
parameters:
- id: channel
  label: Channel block ID
  dtype: string
  default: ''
  hide: ${ 'none' }
- id: span
  label: Time shown (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if span == None else 'none') }
- id: bandwidth
  label: Band shown (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if bandwidth == None else 'none') }
- id: interval
  label: Update every (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.4'
  hide: ${ ('part' if interval == 0.4 else 'none') }
- id: gui_hint
  label: GUI hint
  dtype: gui_hint
  default: ''
  hide: ${ 'part' }
inputs: []
outputs: []
asserts:
- ${ ionosim.dialog.check_scope(channel) if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.channel_scope(
        lambda: ionosim.scope.channel_of(self, ${channel}),
        span=${span},
        bandwidth=${bandwidth},
        interval=${interval},
    )
    ${ gui_hint() % f'self.{id}' }
  callbacks:
  - 'set_keywords({''channel'': lambda: ionosim.scope.channel_of(self, ${channel})})'
  - 'set_keywords({''span'': ${span}})'
  - 'set_keywords({''bandwidth'': ${bandwidth}})'
  - 'set_keywords({''interval'': ${interval}})'
documentation: |-
  Shows a running channel: |H| over time and frequency, the delay profile, the gain of each branch, and what was set beside what is measured.

  It needs no wires. Give it the ID of a channel or link block, or leave that empty if the flowgraph has only one.

  What None or Unset stands for:
  Time shown (s): some twenty fades, or a timeline's length
  Band shown (Hz): to suit the delays
file_format: 1
