"""The channel on IQ samples."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ionosim.analysis.channel_view import ChannelView
from ionosim.config import keyword_table
from ionosim.config.fields import with_keywords
from ionosim.errors import warn
from ionosim.links import LINK_FIELDS
from ionosim.plots import picture
from ionosim.stages.chain import Chain, OnWarning
from ionosim.stages.stage import kernels_in_use

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from typing_extensions import Unpack

    from ionosim.config.typed_keywords import ChannelKeywords

__all__ = ["Channel", "kernels_in_use"]


class Channel(Chain):
    """An ionospheric channel on complex baseband samples.

    It is a sum of paths, y(t) = Σ hᵢ(t)·x(t − delayᵢ) + n(t), after Watterson, Juroshek and
    Bensema (1970) and ITU-R F.1487. Each gain is h = √(γ²/(1+γ²)) + √(1/(1+γ²))·d, where d is a
    complex Gaussian process of unit power and γ² = 1/(exp σφ² − 1). The output depends on the
    seed, the keywords, any live changes and the sample index alone.

    A bare number is in SI units, text may carry its own ("30 kHz"), and None is unset. These are
    the main keywords; docs/parameters.md leads to all of them. The methods that pass a signal,
    such as `apply` and `process`, are those of the base class `Chain`.

    Args:
        sample_rate: Samples per second.
        preset: A standard channel, such as "ccir-poor".
        scenario: A YAML file of keywords.
        paths: A list of dicts, one for each path.
        delays: The delays in s of several paths, which share the fading keywords. `gains_db`
            gives their powers.
        link: "hf", "circuit", "sat", "mw" or another package's link model, with its keywords.
        sigma_phi: The depth of fading, as σφ in rad. Or give `gamma2` (γ², the Rician K factor) or
            `s4` (the scintillation index).
        coherence_bw: A path's coherence bandwidth Fк in Hz, as a half-width; unset is flat fading.
        stationarity_time: The time in s over which the phase stays steady. Or set the rate of
            fading by `doppler_spread`, as 2σ in Hz.
        dispersion_bw: The dispersion bandwidth Fд in Hz, for H(F) = exp(+j(F/Fд)²); unset is no
            dispersion.
        branches: The number of outputs, whose fading correlates by `branch_correlation`.
        snr: The ratio in dB of `signal_power` to the noise in `noise_bw` Hz; unset is no noise.
        signal_power: The input's mean |x|², or "auto" to measure it; unset is 1.
        slow_fading: The standard deviation in dB of slow log-normal fading on all paths.
        pulsed_db: The level of pulsed interference, in dB relative to `signal_power`. `swept_db`,
            `keyed_db` and `recorded_db` set other kinds.
        amplifier_backoff: The transmitter's saturated power over `signal_power`, in dB.
        alc_overshoot: The excess gain in dB with which a transmission starts.
        agc: "data" or "voice", for the receiver's AGC.
        phase_noise: The rms phase error of the receiver's oscillator, in degrees.
        clock_error: By how many ppm the receiver's sample clock is fast.
        timeline: Keyframes for the other keywords, or a CSV file of them.
        seed: The seed of the fading and the noise. Unset draws one, which `seed` then reports.
        on_warning: A function that takes the text of each warning. The default issues an
            `IonosimWarning`, and None drops the text.

    Raises:
        ParameterError: If a value is refused. The message gives its name, unit and allowed range.

    Warns:
        IonosimWarning: For each keyword that has no effect beside the others, and once if the
            input's power is over 3 dB from the 1 that an unset `signal_power` stands for.

    Example:
        >>> channel = Channel(48e3, preset="ccir-poor", snr=10, seed=1)
        >>> channel.apply([1] * 48000).shape
        (48000,)
    """

    @with_keywords((*keyword_table.FIELDS, *LINK_FIELDS))
    def __init__(
        self,
        sample_rate: float,
        *,
        on_warning: OnWarning = warn,
        **keywords: "Unpack[ChannelKeywords]",
    ) -> None:
        super().__init__(sample_rate, audio=False, on_warning=on_warning, **keywords)

    def plot(
        self,
        file: str | os.PathLike[str] | None = None,
        span: float | str | None = None,
        bandwidth: float | str | None = None,
    ) -> "Figure":
        """Draws what the channel will do from `position` on, as the Channel Scope does.

        The channel itself is left as it is. This needs matplotlib.

        Args:
            file: Where to save the picture, as PNG, SVG or PDF; unset saves nothing.
            span: The time shown, in s; unset is about twenty fades, or a timeline's length.
            bandwidth: The band shown, in Hz; unset suits the delays.

        Returns:
            The matplotlib figure.
        """
        figure = picture.new_figure("channel", ChannelView.ahead_of(self, span, bandwidth))
        if file is not None:
            picture.save(figure, Path(file))
        return figure
