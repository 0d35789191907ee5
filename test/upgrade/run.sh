#!/usr/bin/env bash
# Runs the upgrade tests that are named, or all, in a cluster that can replicate.
cd "$(dirname "$0")/../.." || exit
exec scripts/cluster.sh run wal_level=logical wal_retrieve_retry_interval=20ms \
  /usr/bin/python3 test/upgrade/upgrade_test.py "$@"
