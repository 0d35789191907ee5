#!/usr/bin/env bash
# Runs the pg_regress cases that are named, or all, and shows how they differ from expected/.
# Usage: scripts/cluster.sh run scripts/regress.sh [CASE...]
source "$(dirname "$0")/common.sh"

cd "${HCCC_TREE:-.}"
MAKEFLAGS='' make -s installcheck ${1:+REGRESS="$*"} || {
  cat regression.diffs
  exit 1
}
