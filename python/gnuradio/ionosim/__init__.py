"""GNU Radio blocks that emulate ionospheric radio channels."""

from gnuradio.ionosim.ber import BlockModem, ber_counter, prbs_packet_source, prbs_source
from gnuradio.ionosim.burst_channel import burst_channel
from gnuradio.ionosim.channels import (
    audio_channel,
    channel,
    dispersion,
    fading,
    noise,
    phase_fading,
)
from gnuradio.ionosim.clock import clock_error
from gnuradio.ionosim.combiner import diversity_combiner
from gnuradio.ionosim.cross_modulation import cross_modulation
from gnuradio.ionosim.gnss import gnss_monitor
from gnuradio.ionosim.grc_files import grc_modem
from gnuradio.ionosim.links import circuit_link, hf_link, medium_wave_link, satellite_link
from gnuradio.ionosim.scope import channel_scope

from gnuradio.ionosim import dialog as dialog  # isort: skip (it needs the blocks above)

__all__ = [
    "BlockModem",
    "audio_channel",
    "ber_counter",
    "burst_channel",
    "channel",
    "channel_scope",
    "circuit_link",
    "clock_error",
    "cross_modulation",
    "dispersion",
    "diversity_combiner",
    "fading",
    "gnss_monitor",
    "grc_modem",
    "hf_link",
    "medium_wave_link",
    "noise",
    "phase_fading",
    "prbs_packet_source",
    "prbs_source",
    "satellite_link",
]
