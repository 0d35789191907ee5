#!/usr/bin/env bash
# make test-quick: the tests that take under two minutes together on a built tree. It leaves out the
# sanitizers and the suites labelled slow. Arguments go to ctest, as in ARGS='-R regress'.
source "$(dirname "$0")/common.sh"

scripts/packages.sh build server client test
for flavour in extension release; do
  say "building: $flavour"
  scripts/build.sh "$flavour"
done
say "left out: the sanitizers and the slow suites, which make test runs"
ctest --test-dir build/release --label-exclude slow --output-on-failure -j "$(nproc)" --timeout 600 "$@"
