#!/usr/bin/env bash
# make client: builds the hccc command as build/release/hccc. It needs no server.
source "$(dirname "$0")/common.sh"

scripts/packages.sh client
say "building the client"
HCCC_TESTS=OFF scripts/build.sh release hccc
say "built build/release/hccc"
