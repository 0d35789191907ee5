#!/usr/bin/env bash
# Checks the direction of includes under src/, and prints each one that points the wrong way.
# A folder of the engine includes only those before it in this list. The two hosts include neither
# each other nor the algorithms, which they reach through api.
source "$(dirname "$0")/common.sh"

engine=(base graph ledger cycles cover evidence leads slices columns api)
declare -A allowed=([postgres]='base|graph|ledger|columns|api|postgres' [cli]='base|graph|ledger|columns|files|api|cli')
below=
for folder in "${engine[@]}"; do
  below+=${below:+|}$folder
  allowed[$folder]=$below
done
allowed[columns]='base|columns'
allowed[files]='base|columns|files'

wrong=
for path in src/*/; do
  folder=$(basename "$path")
  [[ -v allowed[$folder] ]] || die "$path has no place in scripts/includes.sh"
  if grep -rnE '^\s*#\s*include\s*"' "$path" | grep -vE "include\s*\"(${allowed[$folder]})/[^.]"; then
    wrong=1
  fi
done
[[ -z $wrong ]] || die "these includes point the wrong way: see docs/architecture.md"
