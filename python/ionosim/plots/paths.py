"""Any link, as its paths over delay and Doppler shift."""

import numpy as np
from matplotlib.figure import Figure

from ionosim.config.link import Link


def draw(link: Link, figure: Figure) -> None:
    paths = [path for path in link.checked_profile() if path.gain]
    delays = [path.delay * 1e3 for path in paths]
    powers = 20 * np.log10([abs(path.gain) for path in paths])
    power, doppler = figure.subplots(2, 1, sharex=True)
    power.stem(delays, powers, bottom=min(powers, default=0) - 10, basefmt=" ")
    power.set(title="Mean power of each path", ylabel="dB")
    shifts = [path.doppler_shift for path in paths]
    half_spreads = [path.doppler_spread / 2 if path.fades else 0 for path in paths]
    doppler.errorbar(delays, shifts, half_spreads, fmt="o", capsize=4)
    doppler.set(title="Doppler shift, and the spread around it", xlabel="delay, ms", ylabel="Hz")
    for axes in figure.axes:
        axes.grid(alpha=0.3)
    figure.suptitle(f"{link.kind}: {link.summary}", parse_math=False)
