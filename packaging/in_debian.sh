#!/usr/bin/env bash
# What try_debian.sh does inside its tree, where no variable points to gr-ionosim.
set -euxo pipefail

mount -t tmpfs tmpfs /dev/shm
apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    -o Dpkg::Options::=--force-unsafe-io ./gr-ionosim.deb >/dev/null

mkdir work
cd work
ionosim doctor
bash ../main_job.sh ionosim python3

# GRC's own platform, as gnuradio-companion makes it.
python3 - <<'PYTHON'
from pathlib import Path
from gnuradio import gr
from gnuradio.grc.core.platform import Platform

platform = Platform(version=gr.version(), prefs=gr.prefs())
platform.build_library()
files = Path("/usr/lib/python3/dist-packages/ionosim/grc").glob("*.block.yml")
shipped = {file.name.removesuffix(".block.yml") for file in files}
assert shipped and shipped <= set(platform.blocks), shipped - set(platform.blocks)
print("GRC has", len(shipped), "blocks of gr-ionosim")
PYTHON

# An example runs until it is stopped, which timeout reports as 124.
grcc /usr/share/gnuradio/examples/ionosim/channel_sliders.grc
QT_QPA_PLATFORM=offscreen timeout 30 python3 channel_sliders.py >example.log 2>&1 || status=$?
cat example.log
[[ ${status:-0} == 124 && $(<example.log) != *Traceback* ]]

apt-get remove -y -qq gr-ionosim
left=$(find /usr /etc /var/lib -ipath '*ionosim*')
[[ -z $left ]]
echo "The .deb installs, works, and leaves nothing behind."
