# All that builds kinobench, without root. docs/guides/install.md has the commands.
name: kinobench
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cmake >=3.21
  - ninja
  - pkg-config
  - sqlite >=3.35
  - yaml
  - jansson
  - popt
  - libode
  - bullet-cpp =3.25
  - libmujoco =3.12
  - libtiff
  - libpng
  - expat
  - assimp
  - zlib
  - gnuplot
