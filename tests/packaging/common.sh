# Sourced by the scripts of this folder: moves to a folder of their own, and gives their helpers.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset LD_LIBRARY_PATH

fail() {
    echo "packaging: $*" >&2
    exit 1
}

quietly() {
    "$@" >"$work/log" 2>&1 || { cat "$work/log" >&2 && fail "failed: $*"; }
}

# refused WORDS OPTION...: configuring with the options fails, and says so in these words.
refused() {
    rm -rf refused
    ! cmake -S "$root" -B refused "${@:2}" >log 2>&1 || fail "configuring worked with ${*:2}"
    tr -s ' \n' ' ' <log | grep "$1" >/dev/null || fail "no clear message with ${*:2}"
}

# defines_the_header HEADER NM_ARGUMENT...: its functions are all that a library offers.
defines_the_header() {
    local defined declared
    defined=$("${NM:-nm}" --extern-only --defined-only "${@:2}" | awk 'NF == 3 {print $3}' | sort)
    declared=$(grep -oP '^\w.*?\Kskr_\w+(?=\()' "$1" | sort)
    [ "$defined" = "$declared" ] || fail "${*: -1} defines other symbols than the header declares"
}

# run_cases PREFIX NAME...
run_cases() {
    for name in "${@:2}"; do
        "$1_$name"
        echo "packaging: $name works"
    done
}
