#!/usr/bin/env bash
# make demo: the cover of a small table with planted rings, in a throwaway cluster.
source "$(dirname "$0")/common.sh"

scripts/packages.sh build server
say "building the extension"
scripts/build.sh extension
scripts/cluster.sh run psql -X -q -v ON_ERROR_STOP=1 -f scripts/demo_data.sql -c '\set ECHO queries' \
  -c "SELECT hccc_cover('transfers', 5);" \
  -c "SELECT vertices, edges, cover_size, lower_bound, optimal FROM hccc_summary('transfers', 5);"
