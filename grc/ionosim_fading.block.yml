# Written by tools/generate.py; change it there.
id: ionosim_fading
label: Ionospheric Fading
category: '[Ionosim]/Parts of a channel'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: samp_rate
  hide: ${ 'none' }
- id: depth_by
  label: Set fading depth by
  dtype: enum
  default: sigma_phi
  options:
  - sigma_phi
  - gamma2
  - s4
  option_labels:
  - Phase fluctuation σφ
  - 'Rice factor γ² (0: Rayleigh)'
  - Scintillation index S4
  hide: ${ 'part' }
- id: sigma_phi
  label: Phase dev. σφ (rad)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.9'
  hide: ${ 'none' if depth_by == 'sigma_phi' else 'all' }
- id: gamma2
  label: Rice factor γ²
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  hide: ${ 'none' if depth_by == 'gamma2' else 'all' }
- id: s4
  label: Scintillation index S4
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.5'
  hide: ${ 'none' if depth_by == 's4' else 'all' }
- id: rate_by
  label: Set fading rate by
  dtype: enum
  default: time
  options:
  - time
  - spread
  - tau0
  option_labels:
  - Stationarity time
  - Doppler spread
  - Correlation time
  hide: ${ 'part' }
- id: stationarity_time
  label: Stationarity time (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.17'
  hide: ${ 'none' if rate_by == 'time' else 'all' }
- id: phase_tolerance
  label: Phase tolerance (deg)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '10'
  category: Fading
  hide: ${ ('part' if phase_tolerance == 10 else 'none') if rate_by == 'time' else 'all' }
- id: probability
  label: Probability within it
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.95'
  category: Fading
  hide: ${ ('part' if probability == 0.95 else 'none') if rate_by == 'time' else 'all' }
- id: correlation_time
  label: Corr. time τ0 (s)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0.5'
  hide: ${ 'none' if rate_by == 'tau0' else 'all' }
- id: doppler_spread
  label: Doppler spread 2σ (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '1'
  hide: ${ 'none' if rate_by == 'spread' else 'all' }
- id: coherence_bw
  label: Coherence Fк (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('raw') }
  default: None
  hide: ${ ('part' if coherence_bw == None else 'none') }
- id: fading
  label: Fading model
  dtype: enum
  default: '''rician'''
  options:
  - '''rician'''
  - '''phase'''
  option_labels:
  - Rician
  - Phase alone
  category: Fading
  hide: ${ ('part' if fading == "'rician'" else 'none') }
- id: doppler_spectrum
  label: Doppler spectrum
  dtype: enum
  default: '''gaussian'''
  options:
  - '''gaussian'''
  - '''butterworth'''
  - '''power-law'''
  - '''drift'''
  option_labels:
  - Gaussian
  - Butterworth
  - Power law
  - Frozen drift
  category: Fading
  hide: ${ ('part' if doppler_spectrum == "'gaussian'" else 'none') }
- id: spectral_index
  label: Spectral index q
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '4'
  category: Fading
  hide: ${ ('part' if spectral_index == 4 else 'none') if 'power' in doppler_spectrum else 'all' }
- id: doppler_shift
  label: Doppler shift (Hz)
  dtype: ${ getattr(__import__('sys').modules.get('gnuradio.ionosim.dialog'), 'field_type', str)('real') }
  default: '0'
  category: Fading
  hide: ${ ('part' if doppler_shift == 0 else 'none') }
- id: branches
  label: Branches
  dtype: int
  default: '1'
  category: Fading
  hide: ${ ('part' if branches == 1 else 'none') }
- id: branch_correlation
  label: Branch correlation
  dtype: raw
  default: '0'
  category: Fading
  hide: ${ ('part' if branch_correlation == 0 else 'none') if branches > 1 else 'all' }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ ('part' if seed == None else 'none') }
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
- id: follow_time
  label: Fade on over time tags
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Stream
  hide: ${ ('part' if follow_time == False else 'none') }
- id: gain_outputs
  label: True gain outputs
  dtype: bool
  default: 'False'
  options:
  - 'False'
  - 'True'
  option_labels:
  - 'No'
  - 'Yes'
  category: Stream
  hide: ${ ('part' if gain_outputs == False else 'none') }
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
- label: out
  domain: stream
  dtype: complex
  multiplicity: ${ branches }
- label: gain
  domain: stream
  dtype: complex
  multiplicity: ${ branches }
  hide: ${ not gain_outputs }
asserts:
- ${ ionosim.dialog.check() if 'ionosim' in globals() else True }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.fading(
        sample_rate=${sample_rate},
    % if depth_by == 'sigma_phi':
        sigma_phi=${sigma_phi},
    % endif
    % if depth_by == 'gamma2':
        gamma2=${gamma2},
    % endif
    % if depth_by == 's4':
        s4=${s4},
    % endif
    % if rate_by == 'time':
        stationarity_time=${stationarity_time},
    % endif
    % if rate_by == 'time':
        phase_tolerance=${phase_tolerance},
    % endif
    % if rate_by == 'time':
        probability=${probability},
    % endif
    % if rate_by == 'tau0':
        correlation_time=${correlation_time},
    % endif
    % if rate_by == 'spread':
        doppler_spread=${doppler_spread},
    % endif
        coherence_bw=${coherence_bw},
        fading=${fading},
        doppler_spectrum=${doppler_spectrum},
    % if 'power' in doppler_spectrum:
        spectral_index=${spectral_index},
    % endif
        doppler_shift=${doppler_shift},
        branches=${branches},
        branch_correlation=${branch_correlation},
        seed=${seed},
        block_tags=${block_tags},
        align=${align},
        follow_time=${follow_time},
        gain_outputs=${gain_outputs},
        latency=${latency},
        threads=${threads},
        buffer_samples=${buffer_samples},
        bypass=${bypass},
        untouched=${ [name for name, is_so in [('stationarity_time', stationarity_time == '0.17' and rate_by == 'time'), ('correlation_time', correlation_time == '0.5' and rate_by == 'tau0'), ('doppler_spread', doppler_spread == '1' and rate_by == 'spread'), ('doppler_spectrum', doppler_spectrum == "'gaussian'" and True)] if is_so] },
    )
  callbacks:
  - 'follow_dialog({''sample_rate'': ${sample_rate}})'
  - |
    % if depth_by == 'sigma_phi':
    set_sigma_phi(${sigma_phi})\
    % endif
  - |
    % if depth_by == 'gamma2':
    set_gamma2(${gamma2})\
    % endif
  - |
    % if depth_by == 's4':
    set_s4(${s4})\
    % endif
  - |
    % if rate_by == 'time':
    set_stationarity_time(${stationarity_time})\
    % endif
  - |
    % if rate_by == 'time':
    set_phase_tolerance(${phase_tolerance})\
    % endif
  - |
    % if rate_by == 'time':
    set_probability(${probability})\
    % endif
  - |
    % if rate_by == 'tau0':
    set_correlation_time(${correlation_time})\
    % endif
  - |
    % if rate_by == 'spread':
    set_doppler_spread(${doppler_spread})\
    % endif
  - set_coherence_bw(${coherence_bw})
  - |
    % if 'power' in doppler_spectrum:
    set_spectral_index(${spectral_index})\
    % endif
  - set_doppler_shift(${doppler_shift})
  - set_branches(${branches})
  - set_branch_correlation(${branch_correlation})
  - set_seed(${seed})
  - 'follow_dialog({''block_tags'': ${block_tags}})'
  - 'follow_dialog({''align'': ${align}})'
  - 'follow_dialog({''follow_time'': ${follow_time}})'
  - 'follow_dialog({''gain_outputs'': ${gain_outputs}})'
  - set_latency(${latency})
  - set_threads(${threads})
  - 'follow_dialog({''buffer_samples'': ${buffer_samples}})'
  - set_bypass(${bypass})
documentation: |-
  Rician fading of one ray, with a mean power gain of 1.

  The depth of fading is σφ, γ² or S4. γ² = 1/(exp σφ² − 1) is Rice's K factor; 0 is Rayleigh.
  Its rate is the stationarity time, for which the phase stays within the tolerance with the given probability, or the Doppler spread, which is 2σ of the Gaussian power spectrum.
  The coherence band Fк is a half-width: the diffuse parts at f0 − Fк and f0 + Fк correlate by 1/e.
  The branch correlation is that of the diffuse gains: one number for every pair, or a matrix.

  A number may carry its unit, as in 2 ms or 12.1 MHz. A field follows its slider while the flowgraph runs, or the log says why it cannot, and the old value stays. The params port takes a dict or a pair of the same keywords, such as snr.

  Bypass lets the input pass untouched, and may be a check box. For GRC's own Bypass, turn off the message ports on the Stream tab.

  Set Block tags before a receiver that finds its packets by itself, as with the Channel Model. The signal and its tags come out late by the latency, unless you set Align with the input. Raise the latency if a slider's range is refused.

  What None or Unset stands for:
  Coherence Fк (Hz): flat fading
  Seed: drawn, and reported
  Latency (samples): as needed
  Threads: 1
  Buffer (samples): 4 ms, or GNU Radio's own size if that is more
file_format: 1
