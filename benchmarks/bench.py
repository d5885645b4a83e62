"""Speed as a ratio to a peer in the same run; how cost grows; memory and latency."""

import argparse
import sys

from gnuradio import gr

import hard_cases
import in_flowgraphs
import in_python
import processes
import scaling
from ionosim.channel import kernels_in_use
from pairs import PAIRS, report


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gigabytes", type=float, default=4.25, help="of the file; 0 skips it")
    parser.add_argument("--live-seconds", type=float, default=60, help="at 10 MS/s; 0 skips it")
    options = parser.parse_args()
    print(f"GNU Radio {gr.version()}, {kernels_in_use()} kernels, medians of {PAIRS} paired runs")
    results = [*in_flowgraphs.run(), *hard_cases.run(), *in_python.run()]
    results += [in_python.noise_tails(), *scaling.run()]
    results += [report(*processes.audio_latency(rate)) for rate in (8000, 48000)]
    if options.gigabytes:
        results.append(report(*processes.large_file(options.gigabytes)))
    if options.live_seconds:
        results.append(report(*processes.sustained(options.live_seconds)))
    return int(not all(results))


if __name__ == "__main__":
    sys.exit(main())
