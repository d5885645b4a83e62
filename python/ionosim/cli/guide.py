"""What each command's short help shows: a few examples, and the flags that most users need."""

from dataclasses import dataclass

_A_CHANNEL = "preset scenario link doppler-spread"


@dataclass(frozen=True)
class Guide:
    examples: dict[str, str]
    """For each purpose, the arguments that follow `ionosim`."""
    main_flags: str = ""
    """Without their dashes. If none is named, the short help shows them all."""


GUIDES = {
    "": Guide(
        {
            "Fade a recording": "apply in.wav out.wav --preset ccir-poor --snr 10",
            "Measure a BER curve": (
                "ber --modem dbpsk --symbol-rate 300 --ebn0 0:10:30 --doppler-spread 1"
            ),
            "Copy out the example flowgraphs": "examples",
        }
    ),
    "apply": Guide(
        {
            "A standard HF channel, with noise": "apply in.wav out.wav --preset ccir-poor --snr 10",
            "Raw IQ through two paths of your own": (
                "apply in.cf32 out.cf32 --rate 48k --delays 0 1ms --doppler-spread 0.5"
            ),
        },
        f"rate {_A_CHANNEL} delays snr noise-bw seed",
    ),
    "crossmod": Guide(
        {
            "Put the programme in heater.wav on the station in in.cf32": (
                "crossmod in.cf32 out.cf32 --rate 48k --heater heater.wav --depth 8%"
            )
        },
        "heater rate depth",
    ),
    "live": Guide(
        {
            "Between two programs on this computer": (
                "live zmq:5000 zmq:5001 --rate 48k --preset ccir-poor --snr 15 --signal-power auto"
            ),
            "From one radio to another, over cables": (
                "live soapy:driver=rtlsdr soapy:driver=hackrf --rate 2M --rx-frequency 50MHz "
                "--tx-frequency 52MHz --tx-gain 10 --preset ccir-good"
            ),
        },
        f"rate rx-frequency tx-frequency tx-gain {_A_CHANNEL} snr signal-power duration",
    ),
    "stations": Guide(
        {
            "Two stations on one frequency": "stations alice bob --preset ccir-good --snr 15",
            "Three, of which two cannot hear each other": (
                "stations alice bob carol --snr 20 --pair alice carol snr=-100"
            ),
        },
        f"pair {_A_CHANNEL} snr turnaround duration",
    ),
    "link": Guide(
        {
            "An HF path": "link hf --distance 2000km --frequency 12.1MHz",
            "The flags of one kind": "link circuit --help",
        }
    ),
    "link hf": Guide(
        {
            "Derive the channel, and save it for --scenario": (
                "link hf --distance 2000km --frequency 12.1MHz --save hf.yaml --plot hf.png"
            )
        },
        "distance frequency state critical-frequency modes save plot",
    ),
    "link circuit": Guide(
        {
            "London to Berlin on a March evening, with 100 W": (
                "link circuit --tx IO91wm --rx JO62qm --date 2024-03-15T20:00 --r12 100 "
                "--frequency 5.3MHz --transmit-power 20dBW --plot circuit.png"
            )
        },
        "tx rx date frequency r12 transmit-power noise-environment save plot",
    ),
    "link sat": Guide(
        {
            "UHF through an equatorial night": (
                "link sat --frequency 437MHz --state equatorial --elevation 30"
            ),
            "A whole pass, with its Doppler shift": (
                "link sat --frequency 437MHz --s4 0.5 --orbit-height 600km --peak-elevation 60 "
                "--save pass.yaml"
            ),
        },
        "frequency state tec s4 elevation orbit-height peak-elevation tle station date save plot",
    ),
    "link mw": Guide(
        {
            "The fading zone of a broadcast station": (
                "link mw --distance 120km --frequency 750kHz --transmit-power 100kW --plot mw.png"
            )
        },
        "distance frequency transmit-power time-of-day soil save plot",
    ),
    "monitor": Guide(
        {
            "What a night of GNSS data means for a link at 400 MHz": (
                "monitor ionosim-examples/gnss_night.csv --frequency 400MHz --plot night.png"
            )
        },
        "nav frequency elevation satellite csv plot save",
    ),
    "ber": Guide(
        {
            "A reference modem in Rayleigh fading, beside theory": (
                "ber --modem dbpsk --symbol-rate 300 --ebn0 0:10:30 --doppler-spread 1"
            ),
            "A modem in two .grc files ('ionosim examples' copies these out)": (
                "ber --modem ionosim-examples/gmsk_tx.grc ionosim-examples/gmsk_rx.grc "
                "--ebn0 8:4:20 --bits 100k --plot gmsk.png"
            ),
            "A modem that is two programs": (
                "ber --commands 'minimodem --tx -q -R 8000 -f {out} 300' "
                "'minimodem --rx -q -f {in} 300' --format wav --snr 2:2:8 --bits 20k"
            ),
        },
        f"modem commands symbol-rate ebn0 snr noise-bw {_A_CHANNEL} bits frame-bytes plot save",
    ),
    "conform": Guide(
        {
            "List the rows of Table XVI of MIL-STD-188-110C": "conform xvi",
            "Judge a modem by the first of them": (
                "conform xvi --modem dbpsk --symbol-rate 4800 --rows 1 --time-share 1%"
            ),
        },
        "modem commands symbol-rate rows time-share report save",
    ),
    "verify": Guide(
        {
            "Check one channel": "verify --preset ccir-poor --snr 10",
            "Validate the simulator by MIL-STD-188-110C": "verify --appendix-e --audio",
        },
        f"{_A_CHANNEL} snr rate appendix-e report",
    ),
    "measure": Guide(
        {
            "The fading of a recorded carrier, saved for --scenario": (
                "measure carrier.cf32 --rate 1k --save measured.yaml --plot measured.png"
            ),
            "Write a sounding to transmit": "measure sent.wav --write-sounding --rate 8k",
            "The paths in that sounding as it was received": "measure received.wav --sounding",
        },
        "rate offset sounding write-sounding save save-gains plot",
    ),
    "plot": Guide(
        {"Draw a standard channel": "plot channel.png --preset ccir-poor"},
        f"{_A_CHANNEL} delays span seed",
    ),
    "presets": Guide({"List them all": "presets", "Show one": "presets itu-mid-moderate"}),
    "examples": Guide({"Copy them into ionosim-examples": "examples"}),
    "grc": Guide({"Open an example": "grc ionosim-examples/channel_sliders.grc"}),
    "doctor": Guide({"Find out why GRC has no blocks": "doctor"}),
    "install-grc": Guide({"After an install by pip": "install-grc"}),
    "completion": Guide(
        {
            "For bash": "completion bash >> ~/.bash_completion",
            "For fish": "completion fish > ~/.config/fish/completions/ionosim.fish",
        }
    ),
}
"""By the words that name the command."""
