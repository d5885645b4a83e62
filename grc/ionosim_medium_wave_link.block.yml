# Written by tools/generate.py; change it there.
id: ionosim_medium_wave_link
label: Medium-Wave Link
category: '[Ionosim]'
flags:
- python
parameters:
- id: sample_rate
  label: Sample rate (S/s)
  dtype: real
  default: samp_rate
  hide: ${ 'none' }
- id: source
  label: Describe the link
  dtype: enum
  default: fields
  options:
  - fields
  - scenario
  option_labels:
  - Here
  - By a scenario
  hide: ${ 'part' }
- id: scenario
  label: Scenario file
  dtype: file_open
  default: ''
  hide: ${ 'none' if source == 'scenario' else 'all' }
- id: distance
  label: Distance (m)
  dtype: real
  default: 120e3
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: 750e3
  hide: ${ 'none' if source == 'fields' else 'all' }
- id: ground_by
  label: Ground wave by
  dtype: enum
  default: soil
  options:
  - soil
  - ratio
  option_labels:
  - Soil
  - Ratio to the sky wave
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: soil
  label: Soil
  dtype: string
  default: land
  options:
  - sea
  - wet
  - land
  - dry
  - very-dry
  option_labels:
  - Sea
  - Wet
  - Land
  - Dry
  - Very-dry
  hide: ${ 'none' if source == 'fields' and ground_by == 'soil' and not (source == 'fields' and ground_by == 'ratio') else 'all' }
- id: ground_to_sky
  label: Ground over sky wave (dB)
  dtype: real
  default: '0'
  hide: ${ 'none' if source == 'fields' and ground_by == 'ratio' else 'all' }
- id: antenna
  label: Antenna (name or CSV)
  dtype: string
  default: monopole
  options:
  - monopole
  - anti-fading
  - isotropic
  option_labels:
  - monopole
  - anti-fading
  - isotropic
  hide: ${ 'none' if source == 'fields' and (not (source == 'fields' and ground_by == 'ratio') or sky_modes.strip("'") in ('e+f',)) else 'all' }
- id: transition
  label: Transition
  dtype: string
  default: none
  options:
  - none
  - dusk
  - dawn
  option_labels:
  - None
  - Dusk
  - Dawn
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: time_of_day
  label: Time of day
  dtype: string
  default: night
  options:
  - night
  - dusk
  - dawn
  - day
  option_labels:
  - Night
  - Dusk
  - Dawn
  - Day
  hide: ${ 'none' if source == 'fields' and transition.strip("'") in ('none',) else 'all' }
- id: transition_time
  label: Length of the transition (s)
  dtype: real
  default: '7200'
  hide: ${ 'none' if source == 'fields' and transition.strip("'") in ('dusk', 'dawn') else 'all' }
- id: time_compression
  label: Time compression
  dtype: real
  default: '1'
  hide: ${ 'none' if source == 'fields' else 'all' }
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
- id: branches
  label: Branches
  dtype: int
  default: '1'
  hide: ${ 'part' }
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
  hide: ${ 'part' }
- id: sky_modes
  label: Sky modes
  dtype: string
  default: mean
  options:
  - mean
  - e
  - f
  - e+f
  option_labels:
  - Mean
  - E
  - F
  - E+f
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: sky_gamma2
  label: γ² of a sky mode
  dtype: real
  default: '4'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: fade_time
  label: Fade time (s)
  dtype: real
  default: '40'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: vertical_speed
  label: Vertical speed (m/s)
  dtype: raw
  default: None
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: median_drift
  label: Drift of the median (dB)
  dtype: real
  default: '0'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' else 'all' }
- id: median_drift_time
  label: Time of that drift (s)
  dtype: real
  default: '3600'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and median_drift > 0 else 'all' }
- id: season
  label: Season
  dtype: string
  default: summer
  options:
  - winter
  - summer
  option_labels:
  - Winter
  - Summer
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and (time_of_day.strip("'") in ('dusk', 'dawn', 'day') or transition.strip("'") in ('dusk', 'dawn')) else 'all' }
- id: geomagnetic_latitude
  label: Geomagnetic latitude (deg)
  dtype: real
  default: '37'
  category: Ionosphere
  hide: ${ 'part' if source == 'fields' and not (source == 'fields' and ground_by == 'ratio') else 'all' }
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
  category: Advanced
  hide: ${ 'part' }
- id: latency
  label: Latency (samples)
  dtype: raw
  default: None
  category: Advanced
  hide: ${ ('part' if latency is None else 'none') }
- id: buffer_samples
  label: Buffer (samples)
  dtype: int
  default: '131072'
  category: Advanced
  hide: ${ 'part' }
inputs:
- domain: stream
  dtype: complex
- domain: message
  id: params
  optional: true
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
- domain: message
  id: derived
  optional: true
asserts:
- ${ 0.001 <= sample_rate <= 1e+10 }
- ${ not (source == 'fields') or 10000 <= distance <= 2000000 }
- ${ not (source == 'fields') or 150000 <= frequency <= 1600000 }
- ${ not (source == 'fields' and ground_by == 'ratio') or -100 <= ground_to_sky <= 100 }
- ${ not (source == 'fields') or 1 <= transition_time <= 86400 }
- ${ not (source == 'fields') or 0.001 <= time_compression <= 100000 }
- ${ snr is None or -100 <= snr }
- ${ noise_bw is None or 0.001 <= noise_bw <= 1e+12 }
- ${ 1e-30 <= signal_power <= 1e+20 }
- ${ vd is None or 1.04 <= vd <= 14 }
- ${ 1 <= branches <= 16 }
- ${ not (source == 'fields') or 0 <= sky_gamma2 }
- ${ not (source == 'fields') or 0.001 <= fade_time }
- ${ not (source == 'fields') or vertical_speed is None or -500 <= vertical_speed <= 500 }
- ${ not (source == 'fields') or 0 <= median_drift <= 12 }
- ${ not (source == 'fields') or 1 <= median_drift_time <= 1000000 }
- ${ not (source == 'fields') or -60 <= geomagnetic_latitude <= 60 }
- ${ clock_error is None or -10000 <= clock_error <= 10000 }
- ${ latency is None or 0 <= latency <= 4194304 }
templates:
  imports: from gnuradio import ionosim
  make: |-
    ionosim.medium_wave_link(
        sample_rate=${sample_rate},
    % if source == 'scenario':
        scenario=${scenario},
    % endif
    % if source == 'fields':
        distance=${distance},
    % endif
    % if source == 'fields':
        frequency=${frequency},
    % endif
    % if source == 'fields' and ground_by == 'soil':
        soil=${soil},
    % endif
    % if source == 'fields' and ground_by == 'ratio':
        ground_to_sky=${ground_to_sky},
    % endif
    % if source == 'fields':
        antenna=${antenna},
    % endif
    % if source == 'fields':
        transition=${transition},
    % endif
    % if source == 'fields':
        time_of_day=${time_of_day},
    % endif
    % if source == 'fields':
        transition_time=${transition_time},
    % endif
    % if source == 'fields':
        time_compression=${time_compression},
    % endif
        snr=${snr},
        noise_bw=${noise_bw},
        signal_power=${ 'None' if signal_power == '1' else signal_power },
        vd=${vd},
        interferers=${interferers},
        seed=${seed},
        branches=${branches},
        gain_outputs=${gain_outputs},
    % if source == 'fields':
        sky_modes=${sky_modes},
    % endif
    % if source == 'fields':
        sky_gamma2=${sky_gamma2},
    % endif
    % if source == 'fields':
        fade_time=${fade_time},
    % endif
    % if source == 'fields':
        vertical_speed=${vertical_speed},
    % endif
    % if source == 'fields':
        median_drift=${median_drift},
    % endif
    % if source == 'fields':
        median_drift_time=${median_drift_time},
    % endif
    % if source == 'fields':
        season=${season},
    % endif
    % if source == 'fields':
        geomagnetic_latitude=${geomagnetic_latitude},
    % endif
        timeline=${timeline} or None,
        clock_error=${clock_error},
        follow_time=${follow_time},
        latency=${latency},
        buffer_samples=${buffer_samples},
    )
  callbacks:
  - |
    % if source == 'scenario':
    set_scenario(${scenario})\
    % endif
  - |
    % if source == 'fields':
    set_distance(${distance})\
    % endif
  - |
    % if source == 'fields':
    set_frequency(${frequency})\
    % endif
  - |
    % if source == 'fields' and ground_by == 'soil':
    set_soil(${soil})\
    % endif
  - |
    % if source == 'fields' and ground_by == 'ratio':
    set_ground_to_sky(${ground_to_sky})\
    % endif
  - |
    % if source == 'fields':
    set_antenna(${antenna})\
    % endif
  - |
    % if source == 'fields':
    set_time_of_day(${time_of_day})\
    % endif
  - |
    % if source == 'fields':
    set_time_compression(${time_compression})\
    % endif
  - set_snr(${snr})
  - set_noise_bw(${noise_bw})
  - set_signal_power(${ 'None' if signal_power == '1' else signal_power })
  - set_vd(${vd})
  - set_interferers(${interferers})
  - |
    % if source == 'fields':
    set_sky_modes(${sky_modes})\
    % endif
  - |
    % if source == 'fields':
    set_sky_gamma2(${sky_gamma2})\
    % endif
  - |
    % if source == 'fields':
    set_fade_time(${fade_time})\
    % endif
  - |
    % if source == 'fields':
    set_vertical_speed(${vertical_speed})\
    % endif
  - |
    % if source == 'fields':
    set_median_drift(${median_drift})\
    % endif
  - |
    % if source == 'fields':
    set_median_drift_time(${median_drift_time})\
    % endif
  - |
    % if source == 'fields':
    set_season(${season})\
    % endif
  - |
    % if source == 'fields':
    set_geomagnetic_latitude(${geomagnetic_latitude})\
    % endif
documentation: |-
  A steady ground wave and a slowly fading sky wave, at 150 to 1600 kHz and 10 to 2000 km. Fading is deepest, and selective, where the two are equally strong.

  Transition: dusk or dawn passes during the run, and the ground wave stays as it is.
  Time compression: fades last a minute; 60 makes that a second.
  Sky modes: one wave at the mean height, or the E and F layers by themselves.
  Drift of the median: log-normal; 5.5 dB is usual from hour to hour.
  SNR: against the stated signal power, before any fading, within the SNR bandwidth (None: the sample rate). An SNR of None is no noise.
  Vd: rms over mean envelope of the noise in 200 Hz, 1.05 to 14. None is Gaussian.

  The derived port sends a dict of what the link gives at the start and at each change. 'ionosim link' prints the same.

  Underlined numbers follow sliders live. The params port takes a dict or a pair of the same names (such as snr or sigma_phi). A refused value is logged, and the old one stays.

  Signal and tags come out late by the latency (None: automatic). Raise it if a slider's range is refused.
  Put a Throttle before this block, not after it. Behind a sink that sets the pace, a small buffer makes sliders answer sooner.

  What None stands for:
  SNR: no noise
  SNR bandwidth: the sample rate; for audio 3 kHz
  Impulsiveness Vd: Gaussian noise, which has 1.05 dB
  Interferers [(Hz, dB)]: none
  Seed: drawn, and reported
  Vertical speed: 0; 1 m/s at dusk, −1 m/s at dawn
  Latency: as needed
file_format: 1
