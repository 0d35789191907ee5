#!/usr/bin/env bash
# make test: builds every flavour and runs every test. Arguments go to ctest, as in ARGS='-R regress'.
source "$(dirname "$0")/common.sh"

scripts/packages.sh build server client test deb
for flavour in extension release asan tsan; do
  say "building: $flavour"
  scripts/build.sh "$flavour"
done
echo 'subdirs(release asan tsan)' >build/CTestTestfile.cmake
ctest --test-dir build --output-on-failure -j "$(nproc)" --timeout 600 "$@"
