#!/usr/bin/env bash
# make demo: the cover, the leads and the report of a small table with planted rings, in a
# throwaway cluster.
source "$(dirname "$0")/common.sh"

if [[ ${1:-} == --in-cluster ]]; then
  psql -X -q -v ON_ERROR_STOP=1 -f scripts/demo_data.sql -c '\set ECHO queries' \
    -c "SELECT hccc_cover('transfers', 5);" \
    -c "SELECT rank, by_chance, cycle, amount, reason FROM hccc_leads('transfers') LIMIT 3;" \
    -c "SELECT vertices, edges, cover_size, lower_bound, optimal FROM hccc_summary('transfers', 5);"
  exec build/release/hccc report transfers -k 5 --time sent_at --window '7 days' \
    --amount amount --tolerance 0.1 -o build/report.html
fi

scripts/packages.sh build server client
say "building the extension"
scripts/build.sh extension
scripts/client.sh
scripts/cluster.sh run scripts/demo.sh --in-cluster
