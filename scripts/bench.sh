#!/usr/bin/env bash
# make bench: runs the benchmarks against a throwaway cluster. ARGS='speed' picks sections, and
# ARGS='--help' lists them.
source "$(dirname "$0")/common.sh"

scripts/packages.sh build server client bench
scripts/build.sh extension
HCCC_TESTS=OFF scripts/build.sh release rmat
# Two benchmarks at once would spoil each other's times.
exec flock --close /tmp/hccc-bench.lock scripts/cluster.sh run shared_buffers=2GB autovacuum=off \
  max_parallel_workers_per_gather=0 /usr/bin/python3 bench/run.py "$@"
