# Sourced by the other scripts, from the top of the checkout: installs the Debian packages that a
# machine lacks, saying so, and builds the library with CMake.

declare -a missing_packages=()

# need PACKAGE COMMAND...: the package is needed unless the command succeeds.
need() {
    local package=$1
    shift
    "$@" >/dev/null 2>&1 || missing_packages+=("$package")
}

has_header() {
    echo "#include <$1>" | "${CC:-cc}" -E -x "${2:-c}" -
}

has_package() {
    dpkg-query --show --showformat '${Status}' "$1" | grep --quiet 'ok installed'
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

install_missing() {
    [ ${#missing_packages[@]} -gt 0 ] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "Please install what Debian calls: ${missing_packages[*]}" >&2
        exit 1
    fi
    echo "Installing what is missing: ${missing_packages[*]}"
    as_root apt-get update --quiet=2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install --quiet=2 --yes --no-install-recommends "${missing_packages[@]}" >/dev/null
    missing_packages=()
}

# What it takes to build the Rust tests and benchmarks. The library itself needs none of it.
need_test_libraries() {
    need libclang-dev compgen -G "${LIBCLANG_PATH:-/usr/lib/llvm-*/lib}/libclang.so"
    need libgf-complete-dev has_header gf_complete.h
    need libisal-dev has_header isa-l/erasure_code.h
}

need_cmake() {
    need cmake command -v cmake
    need make command -v make
    need g++ command -v g++
}

cmake_build=${CARGO_TARGET_DIR:-$PWD/target}/cmake

build_with_cmake() {
    cmake -S . -B "$cmake_build"
    cmake --build "$cmake_build" --parallel 2
}

# need_debians_rust PROCESSOR DEBIAN: sets cargo up to build for Linux on that processor, which has these names in GCC and in
# Debian. Debian's rustc is used, because its standard library is packaged for each processor.
need_debians_rust() {
    dpkg --print-foreign-architectures | grep --quiet "$2" || as_root dpkg --add-architecture "$2"
    for package in rustc-web "libstd-rust-web-dev:$2" "gcc-$1-linux-gnu" "libc6-dev-$2-cross"; do
        need "$package" has_package "$package"
    done
    export RUSTC=/usr/bin/rustc "CARGO_TARGET_${1^^}_UNKNOWN_LINUX_GNU_LINKER=$1-linux-gnu-gcc"
    export BINDGEN_EXTRA_CLANG_ARGS="-I/usr/$1-linux-gnu/include"
}
