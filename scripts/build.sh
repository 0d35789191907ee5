#!/usr/bin/env bash
# Builds one flavour under build/. HCCC_WERROR=1 makes warnings errors, and HCCC_TESTS=OFF leaves
# out the tests and their libraries.
# Usage: scripts/build.sh extension
#        scripts/build.sh release|asan|tsan [CMAKE_TARGET...]
source "$(dirname "$0")/common.sh"

flavour=${1:?name a flavour: extension, release, asan or tsan}
shift
jobs=${HCCC_JOBS:-$(nproc)}
launcher=$(command -v ccache || true)
export CCACHE_BASEDIR=$ROOT CCACHE_NOHASHDIR=1
export CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime

case $flavour in
  extension)
    exec make -s -C "${HCCC_TREE:-.}" -j "$jobs" PG_CONFIG="$(find_pg_config)" LAUNCHER="$launcher" \
      PG_CXXFLAGS="${HCCC_WERROR:+-Werror}"
    ;;
  release) settings=() ;;
  asan) settings=('-DHCCC_SANITIZE=address,undefined') ;;
  tsan) settings=(-DHCCC_SANITIZE=thread -DHCCC_CLIENT=OFF) ;;
  *) die "unknown flavour: $flavour" ;;
esac

cmake -S . -B "build/$flavour" -G Ninja "${settings[@]}" -DHCCC_WERROR="${HCCC_WERROR:-0}" \
  -DHCCC_TESTS="${HCCC_TESTS:-ON}" -DCMAKE_CXX_COMPILER_LAUNCHER="$launcher" >/dev/null
ninja -C "build/$flavour" -k 0 -j "$jobs" --quiet "$@"
