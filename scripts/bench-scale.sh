#!/usr/bin/env bash
# make bench-scale: R-MAT graphs of 15 million, 150 million and 1.47 billion rows. The largest needs
# 16 GB of memory and about an hour. HCCC_ROWS='15e6 150e6' picks other sizes.
source "$(dirname "$0")/common.sh"

exec scripts/bench.sh scale "$@"
