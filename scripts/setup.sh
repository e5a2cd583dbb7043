# shellcheck shell=bash
# Sourced by scripts/quickstart, scripts/test and .ci/run: installs what is missing, and builds.

# Each need is "PROBE WHAT PACKAGE...": `has_PROBE WHAT` tells whether it is met, and the Debian
# packages meet it. Probing leaves alone what came another way, such as gnuplot-qt or a newer CMake.
needs_of() {
    case $1 in
    program)
        printf '%s\n' \
            'compiler C gcc libc6-dev' \
            'program cmake cmake' \
            'builder ninja ninja-build' \
            'program pkg-config pkg-config' \
            'library sqlite3 libsqlite3-dev' \
            'library yaml-0.1 libyaml-dev' \
            'library jansson libjansson-dev' \
            'library popt libpopt-dev' \
            'library ode libode-dev' \
            'library libtiff-4 libtiff-dev' \
            'library libpng libpng-dev' \
            'library expat libexpat1-dev' \
            'library assimp libassimp-dev' \
            'program gnuplot gnuplot-nox' \
            'font any fontconfig fonts-dejavu-core'
        ;;
    tests)
        printf '%s\n' \
            'library criterion libcriterion-dev' \
            'program python3 python3' \
            'program sqlite3 sqlite3'
        ;;
    python)
        printf '%s\n' 'modules numpy,pandas,pytest python3-numpy python3-pandas python3-pytest'
        ;;
    slurm)
        printf '%s\n' \
            'daemon munged munge' \
            'daemon slurmctld slurmctld' \
            'daemon slurmd slurmd' \
            'program sbatch slurm-client'
        ;;
    ompl) # nearly 400 MB, so only CI asks for it; elsewhere its tests are skipped
        printf '%s\n' \
            'program ompl_benchmark_statistics ompl-demos' \
            'library ompl libompl-dev' \
            'program c++ g++'
        ;;
    browser) # likewise, for the tests of the report and of videos
        printf '%s\n' \
            'program ffmpeg ffmpeg' \
            'program chromium chromium' \
            'program chromedriver chromium-driver' \
            'program firefox-esr firefox-esr' \
            'modules websocket python3-websocket' \
            'latex booktabs.sty texlive-latex-recommended'
        ;;
    fuzzer)
        printf '%s\n' 'fuzzer libFuzzer clang libclang-rt-dev'
        ;;
    packages) # for CPack's .deb
        printf '%s\n' \
            'program dpkg-shlibdeps dpkg-dev' \
            'program file file'
        ;;
    emulator)
        printf '%s\n' \
            'program qemu-aarch64 qemu-user' \
            'program aarch64-linux-gnu-gcc gcc-aarch64-linux-gnu libc6-dev-arm64-cross'
        ;;
    bare) # to make a bare Debian
        printf '%s\n' \
            'daemon debootstrap debootstrap' \
            'program git git'
        ;;
    counts) # of instructions
        printf '%s\n' 'program valgrind valgrind'
        ;;
    lint)
        printf '%s\n' \
            'program git git' \
            'program clang-format clang-format' \
            'program clang-tidy clang-tidy' \
            'program shellcheck shellcheck'
        ;;
    esac
}

has_program() { command -v "$1"; }
has_daemon() { has_program "$1" || [ -x "${DAEMON_FOLDER:-/usr/sbin}/$1" ]; }
has_library() { pkg-config --exists "$1"; }
has_builder() { has_program ninja || has_program make; }
has_font() { [ -n "$(fc-list)" ]; } # without one, text in PNG and PDF is empty boxes
has_fuzzer() { compgen -G "$(clang --print-runtime-dir)/*fuzzer*"; }
has_latex() { has_program pdflatex && kpsewhich "$1"; }
has_modules() { python_with "$1"; }
has_compiler() {
    # shellcheck disable=SC2086 # CC may be several words, such as "ccache gcc"
    ${CC:-cc} -E -x c - <<<'#include <stdio.h>'
}

# Debian's packages are for its own Python, which need not be the first on the PATH.
python_with() {
    local python
    for python in python3 /usr/bin/python3; do
        "$python" -c "import $1" 2>/dev/null && command -v "$python" && return 0
    done
}

say() { printf '%s\n' "$*" >&2; }

# Exits as kinobench does when the machine fails it.
give_up() {
    printf '%s\n' "$@" >&2
    exit 3
}

# find_missing GROUP...: fills `missing`, for a person, and `packages`, for apt-get.
find_missing() {
    local group probe what names
    missing='' packages=()
    for group; do
        while read -r probe what names; do
            "has_$probe" "$what" </dev/null >/dev/null 2>&1 && continue
            missing+="${missing:+, }$what ($probe)"
            read -ra names <<<"$names"
            packages+=("${names[@]}")
        done <<<"$(needs_of "$group")"
    done
}

install_packages() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    if [ "$(id -u)" != 0 ]; then
        has_program sudo >/dev/null ||
            give_up "Packages are missing, and there is no sudo. As root, run:" \
                "  apt-get update && apt-get install $*"
        apt=(sudo "${apt[@]}")
    fi
    say "Installing $*"
    # One broken source fails the update, though the others may have all that is needed.
    "${apt[@]}" update </dev/null >&2 || say "apt-get update failed; trying the lists at hand."
    "${apt[@]}" install -y --no-install-recommends "$@" </dev/null >&2 ||
        give_up "The installation failed. As root, run:" "  apt-get update && apt-get install $*"
}

# provide GROUP...: meets the needs of these groups, or exits saying what to install.
provide() {
    local missing packages
    find_missing "$@"
    [ -n "$missing" ] || return 0
    if has_program apt-get >/dev/null && has_program dpkg >/dev/null; then
        install_packages "${packages[@]}"
        find_missing "$@"
    fi
    [ -z "$missing" ] ||
        give_up "Missing: $missing." \
            "Install them, libraries with their headers, and run this again. Debian calls them:" \
            "  ${packages[*]}"
}

# The tests start daemons of their own, so the system services that Debian starts and enables with
# these packages are turned off. Those of a package that was there before are left alone.
provide_slurm() {
    local missing packages name root=()
    find_missing slurm
    provide slurm
    [ "$(id -u)" = 0 ] || root=(sudo)
    for name in "${packages[@]}"; do
        [ "$name" != slurm-client ] || continue
        # A machine has either way of running services, or neither.
        "${root[@]}" service "$name" stop >/dev/null 2>&1 || true
        "${root[@]}" update-rc.d "$name" disable >/dev/null 2>&1 || true
        "${root[@]}" systemctl disable "$name" >/dev/null 2>&1 || true
    done
}

has_bullet() { [ -e "$1/include/bullet/SharedMemory/PhysicsDirectC_API.h" ]; }
has_mujoco() { [ -e "$1/include/mujoco/mujoco.h" ]; }

has_python() {
    "$1/bin/python3" -c 'import build, gymnasium, mypy, pandas, pytest, ruff, scikit_build_core'
} 2>/dev/null

# fetch TITLE FOLDER ARGUMENT...: makes an environment from conda-forge, for which has_TITLE holds.
fetch() {
    local title=$1 folder=$2 tool log
    shift 2
    for tool in micromamba mamba conda; do
        has_program $tool >/dev/null || continue
        say "Fetching $title into $folder with $tool"
        rm -rf "$folder"
        mkdir -p "${folder%/*}"
        log=$($tool create --yes --quiet --prefix "$folder" --override-channels \
            --channel conda-forge "$@" </dev/null 2>&1) &&
            "has_${title,,}" "$folder" && return 0
        say "$log"
    done
    rm -rf "$folder"
    return 1
}

# provide_engine TITLE PACKAGE...: sets KINOBENCH_TITLE_ROOT for the build if that engine can be had.
# It is optional, except in CI. Only the packages named are fetched, so that the folder has no
# library that could shadow one of the system's.
provide_engine() {
    local title=$1 folder=$PWD/build/${1,,} variable=KINOBENCH_${1^^}_ROOT
    shift
    [ -z "${!variable:-}" ] || return 0 # the build refuses one that is not the engine
    if "has_${title,,}" "$folder" || fetch "$title" "$folder" --no-deps "$@"; then
        export "$variable=$folder"
        return 0
    fi
    local how="it needs micromamba, mamba or conda with conda-forge, or $variable."
    [ "${CI:-}" != true ] || give_up "$title is required in CI: $how"
    say "Going on without $title: $how"
}

# Debian's Bullet lacks the C API, and its MuJoCo is too old. MuJoCo is loaded apart from all else,
# with its own libstdc++.
provide_engines() {
    provide_engine Bullet bullet-cpp=3.25
    provide_engine MuJoCo libmujoco=3.12 qhull=2020.2 tinyxml2=11 libccd-double lodepng libstdcxx \
        libgcc
}

# Debian has no conda, so this gives the line that installs micromamba from its makers' site. It is
# for the user to run, since it trusts more than the system's own packages.
offer_engines() {
    local tool platform
    [[ -z ${KINOBENCH_BULLET_ROOT:-} || -z ${KINOBENCH_MUJOCO_ROOT:-} ]] || return 0
    for tool in micromamba mamba conda; do
        ! has_program $tool >/dev/null || return 0
    done
    platform=linux-${HOSTTYPE/x86_64/64}
    local line="curl -fL https://micro.mamba.pm/api/micromamba/$platform/latest"
    line+=" | sudo tar -xjC /usr/local bin/micromamba && $(printf %q "$1")"
    ! has_program apt-get >/dev/null ||
        line="sudo apt-get install -y curl ca-certificates bzip2 && $line"
    [ "$(id -u)" != 0 ] || line=${line//sudo /}
    say ''
    say "To add the engines Bullet and MuJoCo, which come from conda-forge, run:"
    say "  $line"
}

# Sets KINOBENCH_PYTHON, unless it is set, to a Python for the package's tests and linters. Debian
# has no Gymnasium, ruff or scikit-build-core, so its packages are the second choice, except in CI.
provide_python() {
    local folder=$PWD/build/python
    [ -z "${KINOBENCH_PYTHON:-}" ] || return 0
    if has_python "$folder" || fetch Python "$folder" python=3.11 numpy pandas pandas-stubs \
        gymnasium pytest mypy=2.3 ruff=0.16 python-build scikit-build-core pip patchelf; then
        export KINOBENCH_PYTHON=$folder/bin/python3
        return 0
    fi
    local how="it needs micromamba, mamba or conda with conda-forge, or KINOBENCH_PYTHON."
    [ "${CI:-}" != true ] || give_up "Python's tools are required in CI: $how"
    say "Going on without Gymnasium: $how"
    provide python
    KINOBENCH_PYTHON=$(python_with numpy,pandas,pytest)
    export KINOBENCH_PYTHON
}

check_cmake_version() {
    local version major minor
    read -r _ _ version <<<"$(cmake --version)"
    IFS=. read -r major minor _ <<<"$version"
    ((major > 3 || (major == 3 && minor >= 21))) ||
        give_up "kinobench needs CMake 3.21 or later, and this is $version."
}

# build PRESET FOLDER [TARGET]: configures and builds a preset, whose folder is FOLDER.
build() {
    local preset=$1 folder=$2 log
    check_cmake_version
    # Unlike -G, the variable gives way to the generator that the folder already has.
    if has_program ninja >/dev/null; then
        export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
    fi
    say "Building the preset $preset in $folder/"
    if ! log=$(cmake --preset "$preset" 2>&1); then
        # The cache may be of a checkout that has moved, or of a compiler that has gone.
        rm -rf "$folder/CMakeCache.txt" "$folder/CMakeFiles"
        log=$(cmake --preset "$preset" 2>&1) || give_up "$log"
    fi

    local command=(cmake --build "$folder" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}")
    [ $# -lt 3 ] || command+=(--target "$3")
    if [ -t 2 ]; then
        "${command[@]}" >&2 || give_up "The build failed."
    else
        log=$("${command[@]}" 2>&1) || give_up "$log" "The build failed."
    fi
}
