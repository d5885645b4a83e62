# UNTRIED: nobody has built this recipe.
# To try it, from the top of the checkout: conda build -c conda-forge packaging/conda
# For conda-forge itself, replace the source's path by the url and sha256 of a published sdist, write
# the version out, and add about/home and extra/recipe-maintainers.
{% set version = load_file_regex(
    load_file="../../python/ionosim/__init__.py", from_recipe_dir=True,
    regex_pattern='__version__ = "(.+)"')[1] %}

package:
  name: gnuradio-ionosim
  version: {{ version }}

source:
  git_url: ../..

build:
  number: 0
  skip: true  # [win or py<310]
  # CMake, and not pip, since it puts the blocks where GRC looks for them.
  script:
    - >-
      cmake ${CMAKE_ARGS} -S . -B build -G Ninja -DCMAKE_INSTALL_PREFIX="$PREFIX"
      -DCMAKE_PREFIX_PATH="$PREFIX" -DPython_EXECUTABLE="$PYTHON" -DGR_PYTHON_DIR="$SP_DIR"
    - cmake --build build --target install

requirements:
  build:
    - {{ compiler("cxx") }}
    - {{ stdlib("c") }}
    - cmake >=3.18
    - ninja
  host:
    - python
    - pybind11 >=2.9
  run:
    - python
    - gnuradio-core >=3.10
    - matplotlib-base >=3.6
    - numpy >=1.24
    - pysoundfile >=0.12
    - pyyaml >=6
    - scipy >=1.10
    - tqdm >=4.60

test:
  imports:
    - ionosim
    - gnuradio.ionosim
  commands:
    - ionosim doctor

about:
  summary: Ionospheric radio channels on live or recorded IQ, for GNU Radio and Python
  license: GPL-3.0-or-later
  license_file: LICENSE
