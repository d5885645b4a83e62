#!/usr/bin/env bash
# Cross-compiles the engine for aarch64, and holds its kernels to the released outputs under qemu.
# Debian 12's arm64 packages are only unpacked, into build/arm64: the system is not changed.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$root/build/arm64
tree=$work/tree copy=$work/source
libraries=$tree/usr/lib/aarch64-linux-gnu

if [[ ! -f $work/unpacked ]]; then
    rm -rf "$tree"
    mkdir -p "$work"
    mmdebstrap --variant=extract --architectures=arm64 --include=libpython3-dev,libblas3,liblapack3 \
        --include="$(echo python3-{scipy,yaml,tqdm,soundfile,pytest,pytest-timeout,hypothesis})" \
        bookworm "$tree"
    touch "$work/unpacked"
fi

# No package's script has run, so nothing has linked BLAS and LAPACK into the usual folder.
cat >"$work/python" <<SCRIPT
#!/bin/sh
exec qemu-aarch64 -L "$tree" -E LD_LIBRARY_PATH="$libraries/blas:$libraries/lapack" \\
    "$tree/usr/bin/python3" "\$@"
SCRIPT
chmod +x "$work/python"

mkdir -p "$copy"
tar c -C "$root" --exclude '*.so' CMakeLists.txt cmake grc include lib pyproject.toml python tests |
    tar x -C "$copy"
cd "$copy"
cmake -S . -B build -G Ninja -DIONOSIM_IN_PLACE=ON -DIONOSIM_WERROR=ON \
    -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_CXX_FLAGS="-idirafter $tree/usr/include" \
    -DPython_EXECUTABLE="$work/python" -DPython_INCLUDE_DIR="$tree/usr/include/python3.11"
cmake --build build

export PYTHONPATH=$copy/python
"$work/python" -c 'import platform, ionosim._engine as e; print(platform.machine(), e.kernel_names())'
"$work/python" -m pytest -q tests/test_released.py -k 'a_seed_gives or recorded_run' "$@"
