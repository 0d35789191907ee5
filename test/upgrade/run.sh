#!/usr/bin/env bash
# Runs the upgrade tests in a cluster that can replicate. `-k WORD` picks tests or files by name.
# All files share the cluster, so each names its roles in its own way.
cd "$(dirname "$0")/../.." || exit
exec scripts/cluster.sh run wal_level=logical wal_retrieve_retry_interval=20ms \
  /usr/bin/python3 -B -m unittest discover -s test/upgrade -p '*_test.py' "$@"
