"""The whole of `ionosim monitor` on a RINEX file, against georinex loading its GPS part."""

import argparse
import statistics
import subprocess
import sys
import time


def seconds(*command: str) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", help="a Python that has georinex, which needs its own numpy")
    parser.add_argument("files", nargs="+", help="the observations, then any orbits and biases")
    options = parser.parse_args()
    load = "import georinex, sys; georinex.load(sys.argv[1], use='G')"
    ratios = []
    for _ in range(3):
        own = seconds(sys.executable, "-m", "ionosim", "monitor", *options.files, "--json")
        peer = seconds(options.peer, "-c", load, options.files[0])
        print(f"monitor {own:.1f} s, georinex {peer:.1f} s", flush=True)
        ratios.append(own / peer)
    print(f"median ratio {statistics.median(ratios):.2f}")


if __name__ == "__main__":
    main()
