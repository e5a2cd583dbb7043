#!/usr/bin/env bash
# Stands in for whichever program it is linked as, on a machine that is the folder $MACHINE: bin/ is
# the whole PATH, installed/ has a file a package, and `calls` logs what was run.
name=${0##*/}
echo "$name $*" >>"$MACHINE/calls"

install() {
    : >"$MACHINE/installed/$1"
    local program=$1
    case $1 in
    gcc) program=cc ;;
    g++) program=c++ ;;
    ninja-build) program=ninja ;;
    gnuplot-nox) program=gnuplot ;;
    munge) program=munged ;;
    slurm-client) program=sbatch ;;
    ompl-demos) program=ompl_benchmark_statistics ;;
    dpkg-dev) program=dpkg-shlibdeps ;;
    chromium-driver) program=chromedriver ;;
    texlive-latex-recommended) program=pdflatex && ln -sf "$MOCK" "$MACHINE/bin/kpsewhich" ;;
    fontconfig) program=fc-list ;;
    cmake) ln -sf "$MOCK" "$MACHINE/bin/ctest" ;;
    esac
    ln -sf "$MOCK" "$MACHINE/bin/$program"
}

case $name in
id) echo "${USER_ID:-0}" ;;
sudo) USER_ID=0 exec "$@" ;;
apt-get)
    [ "${USER_ID:-0}" = 0 ] && [ "$DEBIAN_FRONTEND" = noninteractive ] || exit 100
    [[ " $* " != *" ${APT_FAILS:-nothing} "* ]] || exit 100
    [[ " $* " == *" install -y "* ]] || exit 0
    while [ "$1" != --no-install-recommends ]; do shift; done
    shift
    for package; do install "$package"; done
    ;;
micromamba | mamba | conda)
    [ "${FETCH_FAILS:-}" != "$name" ] || exit 1
    while [ "$1" != --prefix ]; do shift; done
    [[ $* != *pytest* ]] || { mkdir -p "$2/bin" && ln -sf "$MOCK" "$2/bin/python3"; }
    mkdir -p "$2/include/bullet/SharedMemory"
    : >"$2/include/bullet/SharedMemory/PhysicsDirectC_API.h"
    [[ $* != *libmujoco* ]] || { mkdir -p "$2/include/mujoco" && : >"$2/include/mujoco/mujoco.h"; }
    ;;
cc) [ -e "$MACHINE/installed/libc6-dev" ] ;;
fc-list) [ ! -e "$MACHINE/installed/fonts-dejavu-core" ] || echo DejaVu ;;
pkg-config)
    library=${2#lib}
    library=${library/expat/expat1}
    [ -e "$MACHINE/installed/lib${library%-[0-9]*}-dev" ]
    ;;
cmake)
    echo "mujoco=${KINOBENCH_MUJOCO_ROOT:-}" >>"$MACHINE/calls"
    echo "bullet=${KINOBENCH_BULLET_ROOT:-}" >>"$MACHINE/calls"
    case $1 in
    --version) echo "cmake version ${MOCK_CMAKE:-3.25.1}" ;;
    --preset) [ ! -e build/CMakeCache.txt ] ;; # the only cache that a test makes is a stale one
    --build) mkdir -p "$2/tests" && ln -sf "$MOCK" "$2/kinobench" ;;
    esac
    ;;
ctest)
    echo "${TEST_LOG:-ok - a::b}" >"$2/tests/core.tap"
    echo "data=${KINOBENCH_TEST_DATA:-}" >>"$MACHINE/calls"
    echo "browser=${KINOBENCH_TEST_BROWSER:-}" >>"$MACHINE/calls"
    echo "slurm=${KINOBENCH_TEST_SLURM:-}" >>"$MACHINE/calls"
    exit "${CTEST_CODE:-0}"
    ;;
python3) [[ $* != *"-m pytest"* ]] || { echo "${PYTEST_LOG:-}" && exit "${PYTEST_CODE:-0}"; } ;;
kinobench) [ "$1" != run ] || exit "${RUN_CODE:-0}" ;;
esac
