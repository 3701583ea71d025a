# The recipe of a conda package with the program, the library and the Python package.
package:
  name: gouge
  version: {{ load_file_regex(load_file="CMakeLists.txt", regex_pattern="Gouge VERSION ([0-9.]+)").group(1) }}

source:
  path: ../..

build:
  number: 0
  script:
    - cmake -S . -B build-conda -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_PREFIX_PATH="$PREFIX"
    - cmake --build build-conda --parallel "$CPU_COUNT"
    - cmake --install build-conda
    - '"$PYTHON" -m pip install --no-deps --no-build-isolation .'

requirements:
  build:
    - {{ compiler("c") }}
    - cmake >=3.20
    - make
    - pkg-config
  host:
    - yaml >=0.2
    - jansson >=2.14
    - hdf5 >=1.10.7
    - liblapacke
    - openblas
    - cminpack
    - libzip
    - zlib
    - expat
    - libiconv
    - petsc >=3.18 real_*
    - openmpi
    - python
    - pip
    - setuptools >=61
  run:
    - cminpack
    - liblapacke
    - gnuplot
    - fonts-conda-ecosystem
    - python
    - numpy
    - h5py

test:
  commands:
    - gouge layer
    - test -s gouge-layer/figures/maps.png
    - gouge specimen --no-plots --set specimen.element_size=4
    - python -c "import gouge; gouge.layer()"

about:
  summary: Fault formation in crushable rock and sand by Cosserat Breakage Mechanics
