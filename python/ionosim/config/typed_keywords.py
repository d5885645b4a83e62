"""The keywords' types, for editors and mypy. Written by tools/generate.py."""

import datetime
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from ionosim._util.arrays import Array

File: TypeAlias = str | os.PathLike[str]
Numbers: TypeAlias = Sequence[float | str] | Array
Rows: TypeAlias = Sequence[Sequence[complex | str]] | Array


class LinkKeywords(TypedDict, total=False):
    """Those that the built-in links take, and the fading keywords among them."""

    sigma_phi: float | str | None
    """σφ, the rms phase fluctuation behind the irregularities; 0 is no fading (rad)."""
    gamma2: float | str | None
    """γ², the Rician K factor, as a ratio or in dB; 0 is Rayleigh."""
    s4: float | str | None
    """S4, the scintillation index of the output."""
    stationarity_time: float | str | None
    """the time over which the phase stays within phase_tolerance (s)."""
    doppler_spread: float | str | None
    """the Doppler spread, as 2σ of a Gaussian power spectrum (Hz)."""
    correlation_time: float | str | None
    """τ0, the time in which the fading's autocorrelation falls to 1/e (s)."""
    phase_tolerance: float | str | None
    """Δ, the change of phase that ends the stationarity time (deg)."""
    probability: float | str | None
    """the probability that the phase stays within phase_tolerance for stationarity_time."""
    doppler_spectrum: Literal["gaussian", "butterworth", "power-law", "drift"] | None
    """the shape of the Doppler spectrum."""
    spectral_index: float | str | None
    """q, the spectral index of the power-law Doppler spectrum."""
    fading: Literal["rician", "phase", "cornell", "screen"] | None
    """Rician fading, or fading of the phase alone."""
    distance: float | str | None
    """the distance along the ground; 0 is vertical incidence (m)."""
    frequency: float | str | None
    """the carrier frequency (Hz)."""
    state: Literal["quiet", "normal", "diffuse", "polar", "equatorial", "barium", "auto"] | None
    """the state of the ionosphere, which sets beta and drift_speed."""
    critical_frequency: float | str | None
    """the critical frequency of the F layer (Hz)."""
    base_height: float | str | None
    """h0, the height at which the F layer begins (m)."""
    half_thickness: float | str | None
    """zm, half the thickness of the F layer (m)."""
    beta: float | str | None
    """β, the irregularities' rms fluctuation of electron density, relative to its mean."""
    irregularity_size: float | str | None
    """l, the size of the irregularities (m)."""
    drift_speed: float | str | None
    """the speed of the irregularities, which sets the rate of fading (m/s)."""
    modes: Sequence[str] | str | None
    """the propagation modes: any of 1F, 1F-high, 2F, 1E and the like."""
    mode_gains: Numbers | float | str | None
    """the mean power of each mode (dB)."""
    e_critical_frequency: float | str | None
    """the critical frequency of the E layer (Hz)."""
    vertical_speed: float | str | None
    """the upward speed of the layers, which gives each mode a Doppler shift (m/s)."""
    spacing: float | str | None
    """the spacing of receiving antennas in a line; there are two unless branches is given (m)."""
    positions: Numbers | Rows | str | None
    """the coordinates of each antenna in m, such as '0 0; 80 0; 0 80'."""
    tec: float | str | None
    """the vertical total electron content (TECU)."""
    elevation: float | str | None
    """the satellite's elevation (deg)."""
    tec_sigma: float | str | None
    """σN, the standard deviation of the vertical TEC on small scales (TECU)."""
    refractive_tec_sigma: float | str | None
    """the rms deviation of vertical TEC on scales so large that only the phase varies (TECU)."""
    screen_strength: float | str | None
    """U, the strength of the phase screen."""
    reference_frequency: float | str | None
    """the frequency at which σφ, γ², S4, U and μ0 are given (Hz)."""
    reference_elevation: float | str | None
    """the elevation at which σφ, γ², S4, U and μ0 are given (deg)."""
    outer_scale: float | str | None
    """Lm, the outer scale of the irregularities' power-law spectrum (m)."""
    screen_slope: float | str | None
    """p1, the slope of the screen's phase spectrum."""
    screen_high_slope: float | str | None
    """p2, the slope of the screen's phase spectrum above screen_break."""
    screen_break: float | str | None
    """μ0, the wavenumber at which the screen's slope changes, times the Fresnel scale ρF."""
    layer_height: float | str | None
    """z, the height of the irregularities (m)."""
    layer_thickness: float | str | None
    """ze, the thickness of the layer of irregularities (m)."""
    mapping: Literal["flat", "thin-shell"] | None
    """the mapping function between vertical and slant TEC."""
    group_delay: bool | None
    """apply the group delay and the carrier's phase advance."""
    faraday: bool | None
    """apply Faraday rotation, with outputs along and across the transmitted polarisation."""
    magnetic_field: float | str | None
    """the magnetic field along the path (T)."""
    carriers: Numbers | float | str | None
    """further carrier frequencies, each with its own outputs (Hz)."""
    orbit_height: float | str | None
    """the satellite's height (m)."""
    peak_elevation: float | str | None
    """the highest elevation of a pass overhead; it needs orbit_height (deg)."""
    min_elevation: float | str | None
    """the elevation at which the pass begins and ends (deg)."""
    pass_time: float | str | None
    """how long after the satellite's rise the first sample comes (s)."""
    pass_doppler: bool | None
    """apply the Doppler shift of the pass."""
    clock_doppler: bool | None
    """delay the signal as the range changes, which shifts its symbol clock."""
    path_loss: bool | None
    """weaken the signal as the range grows; the SNR then holds at the closest approach."""
    tle: Sequence[str] | File | None
    """a file of two-line elements, or the lines themselves."""
    satellite: int | str | None
    """the satellite's name or catalogue number, if the tle file has several."""
    station: Numbers | str | None
    """where the ground station stands."""
    station_height: float | str | None
    """the ground station's height above the WGS 84 ellipsoid (m)."""
    date: datetime.date | str | None
    """the time from which the next pass is sought."""
    ionex: File | None
    """an IONEX file of TEC maps for the day of the pass, for use with tle."""
    r12: float | str | None
    """the sunspot number, smoothed over 12 months, on the old scale of the ITU's maps."""
    sunspot_number: float | str | None
    """the smoothed sunspot number on today's scale, as SILSO and NOAA give it."""
    f107: float | str | None
    """the mean solar flux at 10.7 cm (sfu)."""
    tx: Numbers | str | None
    """where the transmitter stands, in place of distance."""
    rx: Numbers | str | None
    """where the receiver stands."""
    time_span: float | str | None
    """how long the daylight keeps changing after date; it then stands still (s)."""
    transmit_power: float | str | None
    """the radiated power, for the field strengths; it sets no SNR (W)."""
    antenna: Rows | File | None
    """the transmitting antenna: monopole, anti-fading, isotropic, or a table."""
    soil: Literal["sea", "wet", "land", "dry", "very-dry"] | None
    """the ground along the path."""
    conductivity: float | str | None
    """the soil's conductivity (S/m)."""
    permittivity: float | str | None
    """the soil's relative permittivity."""
    ground_wave_dbuv: float | str | None
    """the ground wave's field strength at the receiver, in dB(µV/m) (dB)."""
    ground_to_sky: float | str | None
    """the ratio of the ground wave to the sky wave at night (dB)."""
    time_of_day: Literal["night", "dusk", "dawn", "day"] | None
    """a time of day that holds for the whole run."""
    transition: Literal["none", "dusk", "dawn", "eclipse"] | None
    """a dusk, dawn or solar eclipse that begins at the first sample."""
    transition_time: float | str | None
    """how long the transition lasts (s)."""
    season: Literal["winter", "summer"] | None
    """the season, which sets the absorption by day."""
    geomagnetic_latitude: float | str | None
    """the geomagnetic latitude of the path (deg)."""
    coupling_loss: float | str | None
    """the polarisation coupling loss of both ends together, near the magnetic equator (dB)."""
    coasts: Literal["none", "one", "both"] | None
    """how many of the ends stand on a coast with the path over the sea, for the sea gain."""
    region: Literal["north-america", "europe", "australia", "other"] | None
    """the region, which sets the effect of sunspots."""
    sky_modes: Literal["mean", "e", "f", "e+f"] | None
    """one sky wave from the mean height, or one from 100 km (e), 220 km (f) or both."""
    reflection_height: float | str | None
    """the height from which a single sky mode returns (m)."""
    further_hop: float | str | None
    """the power of a sky mode with one more hop, relative to the others (dB)."""
    sky_gamma2: float | str | None
    """the Rician K factor of each sky mode; 0 is Rayleigh."""
    fade_time: float | str | None
    """the time in which the autocorrelation of a sky mode's own amplitude halves (s)."""
    wander_speed: float | str | None
    """the layer's rms vertical speed, which makes a sky mode's steady phase wander (m/s)."""
    median_drift: float | str | None
    """the standard deviation of a slow drift in the sky wave's median; 5.5 dB is usual (dB)."""
    median_drift_time: float | str | None
    """the correlation time of median_drift (s)."""
    time_compression: float | str | None
    """how many times faster the fading, beat, drift and transition run; delays do not change."""
    rx_antennas: Sequence[str] | str | None
    """the receiving antennas at one site, each with its own output."""
    loop_angle: float | str | None
    """by how much the vertical loops are turned from the path; 90° nulls the ground wave (deg)."""
    polarisation_ratio: float | str | None
    """p, the ratio of the sky wave's field in the plane of incidence to its field across it."""
    polarisation_phase: float | str | None
    """Δ, the phase lead of the sky wave's steady field across the plane of incidence (deg)."""
    long_path: bool | None
    """go the long way round the Earth."""
    tx_antenna: Rows | File | float | None
    """the transmitting antenna."""
    rx_antenna: Rows | File | float | None
    """the receiving antenna."""
    polarisation_period: float | str | None
    """the period of a beat that is added between the ordinary and extraordinary waves (s)."""
    branches: int | str | None
    """the number of outputs, as from several antennas."""


class CalculatorKeywords(LinkKeywords, total=False):
    """Those of `calculate_link`."""

    bandwidth: float | str | None
    """the width of your signal, to judge the channel against (Hz)."""
    correlation: float | str | None
    """the correlation that is wanted between two antennas."""
    convention: Literal["output", "paper"] | None
    """whether to report the output's stationarity time, or that by Nazarov and Batanov (2022)."""
    noise_environment: Literal["city", "residential", "rural", "quiet-rural", "galactic"] | None
    """the receiver's surroundings, for ITU-R P.372's noise."""


class IqKeywords(LinkKeywords, total=False):
    """Those of a channel on IQ."""

    scenario: File | None
    """a YAML file of these keywords."""
    preset: File | None
    """a standard channel, such as ccir-poor."""
    paths: Sequence[Mapping[str, Any]] | None
    """a list of paths, each with its own keywords."""
    link: str | None
    """a model that derives the paths from the link's own keywords."""
    replay: File | None
    """a file of measured gains to play back, from measure --save-gains."""
    replay_start: float | str | None
    """where in the replay's file to start (s)."""
    delays: Numbers | float | str | None
    """the delays of several paths, to each of which the fading keywords then apply (s)."""
    gains_db: Numbers | float | str | None
    """the mean power of each path in delays (dB)."""
    coherence_bw: float | str | None
    """Fк, the coherence bandwidth of one path, as a half-width (Hz)."""
    dispersion_bw: float | str | None
    """Fд, the offset from the carrier at which dispersion turns the phase by 1 rad (Hz)."""
    doppler_shift: float | str | None
    """the frequency shift at the first sample (Hz)."""
    doppler_rate: float | str | None
    """the rate at which the Doppler shift changes (Hz/s)."""
    branch_correlation: complex | Rows | str | None
    """the correlation of the branches' complex fading: one number for every pair, or a matrix."""
    slow_fading: float | str | None
    """the standard deviation of slow log-normal fading; 4 dB is usual (dB)."""
    slow_fading_time: float | str | None
    """the time in which the autocorrelation of the slow fading, in dB, falls to 1/e (s)."""
    snr: float | str | None
    """the signal-to-noise ratio, before fading (dB)."""
    noise_bw: float | str | None
    """the bandwidth in which the SNR holds (Hz)."""
    signal_power: float | str | None
    """the input's mean power, to which the SNR and all levels refer: a number, dBFS, or auto."""
    received_power: float | str | None
    """the signal's power at the antenna, which sets the SNR against ITU-R P.372's noise (dBm)."""
    noise_environment: Literal["city", "residential", "rural", "quiet-rural", "galactic"] | None
    """the receiver's surroundings, for ITU-R P.372's noise."""
    noise_frequency: float | str | None
    """the frequency at which ITU-R P.372's noise is taken (Hz)."""
    vd: float | str | None
    """Vd, the voltage deviation in 200 Hz, which says how impulsive the noise is (dB)."""
    interferers: Rows | str | None
    """steady carriers, each as offset:dB relative to the signal, such as 1k:-10,-250:3."""
    pulsed_db: float | str | None
    """the power of a pulsed carrier during its pulses, relative to signal_power (dB)."""
    pulse_offset: float | str | None
    """the frequency offset of the pulsed carrier (Hz)."""
    pulse_period: float | str | None
    """the time from one pulse to the next (s)."""
    pulse_width: float | str | None
    """the length of each pulse (s)."""
    swept_db: float | str | None
    """the power of a swept carrier, relative to signal_power (dB)."""
    sweep_offset: float | str | None
    """the frequency offset of the sweep's centre (Hz)."""
    sweep_span: float | str | None
    """the width of the sweep (Hz)."""
    sweep_rate: float | str | None
    """the speed of the sweep; a negative one runs downward (Hz/s)."""
    keyed_db: float | str | None
    """the power of a Morse station while its key is down, relative to signal_power (dB)."""
    keying_offset: float | str | None
    """the frequency offset of the Morse station (Hz)."""
    keying_speed: float | str | None
    """the speed of the Morse station, in words a minute (wpm)."""
    interference_file: File | None
    """a recording at the channel's sample rate, which is added in a loop."""
    recorded_db: float | str | None
    """the mean power of interference_file, relative to signal_power (dB)."""
    clock_error: float | str | None
    """the error of the receiver's sample clock; a positive one gives more samples (ppm)."""
    amplifier_backoff: float | str | None
    """the input back-off of the amplifier: its saturated power over signal_power (dB)."""
    amplifier_smoothness: float | str | None
    """the smoothness factor p of the Rapp model; a larger one gives a sharper knee."""
    alc_overshoot: float | str | None
    """the excess gain with which a transmission starts, until the ALC has taken it back (dB)."""
    alc_attack: float | str | None
    """the time constant with which the ALC's overshoot dies away (s)."""
    alc_release: float | str | None
    """the time constant with which the ALC's excess gain returns in a pause (s)."""
    agc: Literal["off", "data", "voice"] | None
    """the receiver's AGC, which brings a steady carrier to signal_power."""
    agc_attack: float | str | None
    """the time constant of the AGC's detector while the envelope rises (s)."""
    agc_release: float | str | None
    """the time constant of the AGC's detector while the envelope falls (s)."""
    agc_max_gain: float | str | None
    """the largest gain that the AGC gives a weak signal (dB)."""
    phase_noise: float | str | None
    """the rms phase error of the receiver's oscillator (deg)."""
    phase_noise_bw: float | str | None
    """the offset up to which the phase noise is flat; beyond, it falls by 20 dB a decade (Hz)."""
    bypass: bool | None
    """let the input pass untouched, with the same latency."""
    normalize: bool | None
    """scale the paths to a total power of 1."""
    seed: int | str | None
    """the seed of the fading and the noise; the same seed repeats the run."""
    latency: int | str | None
    """the delay of a stream, in samples; a larger one leaves room for live changes (samples)."""
    threads: int | str | None
    """how many cores may share the work of a long call; the output does not depend on it."""
    timeline: Sequence[Mapping[str, Any]] | File | None
    """keyframes for the other keywords, or a CSV file of them."""
    timeline_step: float | str | None
    """the shortest time between two updates of a timeline or pass (s)."""
    when_closed: Literal["refuse", "mute"] | None
    """whether a link that no ray gets through is an error or is muted."""


class ChannelKeywords(IqKeywords, total=False):
    """Those of any channel."""

    sideband: Literal["upper", "lower"] | None
    """for audio: the radios' sideband; on the lower one, a Doppler shift is reversed."""
    ssb_filter: tuple[float, float] | str | None
    """for audio: the receiver's passband in Hz, such as 300:3000, which shapes the noise too."""


class CrossModulationKeywords(TypedDict, total=False):
    """Those of `CrossModulation`."""

    depth: float | str | None
    """the AM depth that a fully modulated heater transfers; in self-action, the fraction lost."""
    depth_frequency: float | str | None
    """the modulation frequency at which depth is given (Hz)."""
    relaxation_rate: float | str | None
    """δν, the rate at which the electrons cool; 500 to 2000 is usual (1/s)."""
    phase_ratio: float | str | None
    """κφ/κ, the phase modulation in rad for each unit of AM depth; 0.02 to 2 is usual."""
    carrier_power: float | str | None
    """the power of the heater's carrier."""
    heater_strength: float | str | None
    """the ratio of the heater's carrier field to the plasma field; it takes the place of depth."""
    linear_absorption: float | str | None
    """K, the absorption of a weak wave in nepers, for use with heater_strength."""
