# Written by tools/generate.py; change it there.
id: ionosim_audio_channel
label: Ionospheric Audio Channel
category: '[Ionosim]'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: real
  default: samp_rate
  hide: ${ 'none' }
- id: model
  label: Channel from
  dtype: enum
  default: parameters
  options:
  - parameters
  - preset
  - scenario
  - link
  option_labels:
  - Parameters
  - Preset
  - Scenario file
  - Link model, by name
  hide: ${ 'part' }
- id: preset
  label: Preset
  dtype: string
  default: ccir-poor
  options:
  - awgn
  - ccir-flat-fast
  - ccir-flat-slow
  - ccir-flutter
  - ccir-good
  - ccir-moderate
  - ccir-poor
  - drm-1
  - drm-2
  - drm-3
  - drm-4
  - drm-5
  - drm-6
  - itu-high-disturbed
  - itu-high-moderate
  - itu-high-quiet
  - itu-low-disturbed
  - itu-low-moderate
  - itu-low-quiet
  - itu-mid-disturbed
  - itu-mid-moderate
  - itu-mid-nvis
  - itu-mid-quiet
  option_labels:
  - awgn
  - ccir-flat-fast
  - ccir-flat-slow
  - ccir-flutter
  - ccir-good
  - ccir-moderate
  - ccir-poor
  - drm-1
  - drm-2
  - drm-3
  - drm-4
  - drm-5
  - drm-6
  - itu-high-disturbed
  - itu-high-moderate
  - itu-high-quiet
  - itu-low-disturbed
  - itu-low-moderate
  - itu-low-quiet
  - itu-mid-disturbed
  - itu-mid-moderate
  - itu-mid-nvis
  - itu-mid-quiet
  hide: ${ 'none' if model == 'preset' else 'all' }
- id: scenario
  label: Scenario file
  dtype: file_open
  default: ''
  hide: ${ 'none' if model == 'scenario' else 'all' }
- id: link
  label: Link model
  dtype: string
  default: hf
  hide: ${ 'none' if model == 'link' else 'all' }
- id: keywords
  label: Its keywords (dict)
  dtype: raw
  default: dict(distance=2000e3, frequency=12.1e6)
  hide: ${ ('part' if keywords is None else 'none') if model == 'link' else 'all' }
- id: depth_by
  label: Set fading depth by
  dtype: enum
  default: sigma_phi
  options:
  - sigma_phi
  - gamma2
  - s4
  option_labels:
  - σφ
  - γ²
  - S4
  hide: ${ 'part' if model == 'parameters' else 'all' }
- id: sigma_phi
  label: Phase fluctuation σφ (rad)
  dtype: real
  default: '0.9'
  hide: ${ 'none' if model == 'parameters' and depth_by == 'sigma_phi' else 'all' }
- id: gamma2
  label: Rice factor γ²
  dtype: real
  default: '0'
  hide: ${ 'none' if model == 'parameters' and depth_by == 'gamma2' else 'all' }
- id: s4
  label: Scintillation index S4
  dtype: real
  default: '0.5'
  hide: ${ 'none' if model == 'parameters' and depth_by == 's4' else 'all' }
- id: coherence_bw
  label: Coherence band Fк (Hz)
  dtype: raw
  default: None
  hide: ${ ('part' if coherence_bw is None else 'none') if model == 'parameters' else 'all' }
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
  - τ0
  hide: ${ 'part' if model == 'parameters' else 'all' }
- id: stationarity_time
  label: Stationarity time (s)
  dtype: real
  default: '0.17'
  hide: ${ 'none' if model == 'parameters' and rate_by == 'time' else 'all' }
- id: phase_tolerance
  label: Phase tolerance (deg)
  dtype: real
  default: '10'
  hide: ${ 'part' if model == 'parameters' and rate_by == 'time' else 'all' }
- id: probability
  label: Probability within it
  dtype: real
  default: '0.95'
  hide: ${ 'part' if model == 'parameters' and rate_by == 'time' else 'all' }
- id: correlation_time
  label: Correlation time τ0 (s)
  dtype: real
  default: '0.5'
  hide: ${ 'none' if model == 'parameters' and rate_by == 'tau0' else 'all' }
- id: doppler_spread
  label: Doppler spread 2σ (Hz)
  dtype: real
  default: '1'
  hide: ${ 'none' if model == 'parameters' and rate_by == 'spread' else 'all' }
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
  - Power-law
  - Drift
  hide: ${ 'part' if model == 'parameters' else 'all' }
- id: spectral_index
  label: Spectral index q
  dtype: real
  default: '4'
  hide: ${ 'none' if model == 'parameters' and 'power' in doppler_spectrum else 'all' }
- id: dispersion_bw
  label: Dispersion band Fд (Hz)
  dtype: raw
  default: None
  hide: ${ ('part' if dispersion_bw is None else 'none') }
- id: doppler_shift
  label: Doppler shift (Hz)
  dtype: real
  default: '0'
  hide: ${ 'part' if model != 'scenario' else 'all' }
- id: branches
  label: Branches
  dtype: int
  default: '1'
  hide: ${ 'part' }
- id: branch_correlation
  label: Branch correlation
  dtype: raw
  default: '0'
  hide: ${ ('part' if branch_correlation is None else 'none') if model != 'scenario' and branches > 1 else 'all' }
- id: snr
  label: SNR (dB)
  dtype: raw
  default: None
  hide: ${ ('part' if snr is None else 'none') }
- id: noise_bw
  label: SNR bandwidth (Hz)
  dtype: raw
  default: None
  hide: ${ 'part' if snr is not None else 'all' }
- id: signal_power
  label: Signal power, mean |x|²
  dtype: real
  default: '1'
  hide: ${ 'part' }
- id: vd
  label: Impulsiveness Vd (dB)
  dtype: raw
  default: None
  hide: ${ 'part' if snr is not None else 'all' }
- id: interferers
  label: Interferers [(Hz, dB)]
  dtype: raw
  default: None
  category: Advanced
  hide: ${ 'part' }
- id: seed
  label: Seed
  dtype: raw
  default: None
  hide: ${ 'part' }
- id: sideband
  label: Sideband
  dtype: enum
  default: None
  options:
  - None
  - '''upper'''
  - '''lower'''
  option_labels:
  - Upper, or as in the scenario
  - Upper
  - Lower
  hide: ${ 'none' }
- id: ssb_filter
  label: SSB filter (low, high Hz)
  dtype: raw
  default: None
  hide: ${ ('part' if ssb_filter is None else 'none') }
- id: timeline
  label: Timeline (CSV)
  dtype: file_open
  default: ''
  category: Advanced
  hide: ${ 'part' }
- id: clock_error
  label: Sample clock error (ppm)
  dtype: raw
  default: None
  category: Advanced
  hide: ${ ('part' if clock_error is None else 'none') }
- id: latency
  label: Latency (samples)
  dtype: raw
  default: None
  category: Advanced
  hide: ${ ('part' if latency is None else 'none') }
- id: buffer_samples
  label: Buffer (samples)
  dtype: int
  default: '0'
  category: Advanced
  hide: ${ 'part' }
inputs:
- domain: stream
  dtype: float
- domain: message
  id: params
  optional: true
outputs:
- label: out
  domain: stream
  dtype: float
  multiplicity: ${ branches }
asserts:
- ${ 0.001 <= sample_rate <= 1e+10 }
- ${ not (model == 'parameters' and depth_by == 'sigma_phi') or 0 <= sigma_phi <= 10000 }
- ${ not (model == 'parameters' and depth_by == 'gamma2') or 0 <= gamma2 }
- ${ not (model == 'parameters' and depth_by == 's4') or 0 <= s4 <= 1 }
- ${ not (model == 'parameters') or coherence_bw is None or 0.001 <= coherence_bw }
- ${ not (model == 'parameters' and rate_by == 'time') or 1e-09 <= stationarity_time }
- ${ not (model == 'parameters' and rate_by == 'time') or 0.1 <= phase_tolerance <= 90 }
- ${ not (model == 'parameters' and rate_by == 'time') or 0.01 <= probability <= 0.9999 }
- ${ not (model == 'parameters' and rate_by == 'tau0') or 1e-09 <= correlation_time }
- ${ not (model == 'parameters' and rate_by == 'spread') or 0 <= doppler_spread <= 1e+09 }
- ${ not (model == 'parameters' and 'power' in doppler_spectrum) or 3 <= spectral_index <= 6 }
- ${ dispersion_bw is None or 0.001 <= dispersion_bw }
- ${ not (model != 'scenario') or -5e+09 <= doppler_shift <= 5e+09 }
- ${ 1 <= branches <= 16 }
- ${ snr is None or -100 <= snr }
- ${ noise_bw is None or 0.001 <= noise_bw <= 1e+12 }
- ${ 1e-30 <= signal_power <= 1e+20 }
- ${ vd is None or 1.04 <= vd <= 14 }
- ${ clock_error is None or -10000 <= clock_error <= 10000 }
- ${ latency is None or 0 <= latency <= 4194304 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.audio_channel(
        sample_rate=${sample_rate},
    % if model == 'preset':
        preset=${preset},
    % endif
    % if model == 'scenario':
        scenario=${scenario},
    % endif
    % if model == 'link':
        link=${link},
    % endif
    % if model == 'link':
        **${keywords},
    % endif
    % if model == 'parameters' and depth_by == 'sigma_phi':
        sigma_phi=${sigma_phi},
    % endif
    % if model == 'parameters' and depth_by == 'gamma2':
        gamma2=${gamma2},
    % endif
    % if model == 'parameters' and depth_by == 's4':
        s4=${s4},
    % endif
    % if model == 'parameters':
        coherence_bw=${coherence_bw},
    % endif
    % if model == 'parameters' and rate_by == 'time':
        stationarity_time=${stationarity_time},
    % endif
    % if model == 'parameters' and rate_by == 'time':
        phase_tolerance=${phase_tolerance},
    % endif
    % if model == 'parameters' and rate_by == 'time':
        probability=${probability},
    % endif
    % if model == 'parameters' and rate_by == 'tau0':
        correlation_time=${correlation_time},
    % endif
    % if model == 'parameters' and rate_by == 'spread':
        doppler_spread=${doppler_spread},
    % endif
    % if model == 'parameters':
        doppler_spectrum=${doppler_spectrum},
    % endif
    % if model == 'parameters' and 'power' in doppler_spectrum:
        spectral_index=${spectral_index},
    % endif
        dispersion_bw=${dispersion_bw},
    % if model != 'scenario':
        doppler_shift=${doppler_shift},
    % endif
        branches=${branches},
    % if model != 'scenario':
        branch_correlation=${branch_correlation},
    % endif
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${ 'None' if signal_power == '1' else signal_power },
        vd=${vd},
        interferers=${interferers},
        seed=${seed},
        sideband=${sideband},
        ssb_filter=${ssb_filter},
        timeline=${timeline} or None,
        clock_error=${clock_error},
        latency=${latency},
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - |
    % if model == 'preset':
    set_preset(${preset})\
    % endif
  - |
    % if model == 'scenario':
    set_scenario(${scenario})\
    % endif
  - |
    % if model == 'link':
    set_keywords(${keywords})\
    % endif
  - |
    % if model == 'parameters' and depth_by == 'sigma_phi':
    set_sigma_phi(${sigma_phi})\
    % endif
  - |
    % if model == 'parameters' and depth_by == 'gamma2':
    set_gamma2(${gamma2})\
    % endif
  - |
    % if model == 'parameters' and depth_by == 's4':
    set_s4(${s4})\
    % endif
  - |
    % if model == 'parameters':
    set_coherence_bw(${coherence_bw})\
    % endif
  - |
    % if model == 'parameters' and rate_by == 'time':
    set_stationarity_time(${stationarity_time})\
    % endif
  - |
    % if model == 'parameters' and rate_by == 'time':
    set_phase_tolerance(${phase_tolerance})\
    % endif
  - |
    % if model == 'parameters' and rate_by == 'time':
    set_probability(${probability})\
    % endif
  - |
    % if model == 'parameters' and rate_by == 'tau0':
    set_correlation_time(${correlation_time})\
    % endif
  - |
    % if model == 'parameters' and rate_by == 'spread':
    set_doppler_spread(${doppler_spread})\
    % endif
  - |
    % if model == 'parameters' and 'power' in doppler_spectrum:
    set_spectral_index(${spectral_index})\
    % endif
  - set_dispersion_bw(${dispersion_bw})
  - |
    % if model != 'scenario':
    set_doppler_shift(${doppler_shift})\
    % endif
  - |
    % if model != 'scenario':
    set_branch_correlation(${branch_correlation})\
    % endif
  - set_snr(${snr})
  - set_noise_bw(${noise_bw})
  - set_signal_power(${ 'None' if signal_power == '1' else signal_power })
  - set_vd(${vd})
  - set_interferers(${interferers})
documentation: |-
  The channel between two SSB radios, on real audio. The SNR bandwidth is 3 kHz unless you set it; a full-scale sine has a signal power of 0.5.

  σφ or γ²: the depth of fading. γ² = 1/(exp σφ² − 1) is steady over diffuse power; 0 is Rayleigh.
  Fк: a half-width. The diffuse parts at f0 − Fк and f0 + Fк correlate by 1/e. None is flat fading.
  Stationarity time: the phase stays within the tolerance for this long, with the given probability.
  Doppler spread: 2σ of the Gaussian power spectrum.
  Branch correlation: of the diffuse gains; one number for every pair, or a (complex) matrix.

  Underlined numbers follow sliders live. The params port takes a dict or a pair of the same names (such as snr or sigma_phi). A refused value is logged, and the old one stays.

  Signal and tags come out late by the latency (None: automatic). Raise it if a slider's range is refused.
  Put a Throttle before this block, not after it. Behind a sink that sets the pace, a small buffer makes sliders answer sooner.

  What None stands for:
  Coherence band Fк: flat fading
  Dispersion band Fд: no dispersion
  SNR: no noise
  SNR bandwidth: the sample rate; for audio 3 kHz
  Impulsiveness Vd: Gaussian noise, which has 1.05 dB
  Interferers [(Hz, dB)]: none
  Seed: drawn, and reported
  SSB filter (low, high Hz): no filter
  Latency: as needed
file_format: 1
