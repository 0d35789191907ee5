# shellcheck shell=bash
# Sourced by every script: strict mode, the project's root as working directory, and which
# PostgreSQL to use.
set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$ROOT"

say() { printf '== %s\n' "$*" >&2; }

die() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# $PG_CONFIG, or that of the newest server that is installed. Empty if there is none.
find_pg_config() {
  if [[ -n ${PG_CONFIG:-} ]]; then
    command -v "$PG_CONFIG" || die "PG_CONFIG=$PG_CONFIG is not a program"
    return
  fi
  local newest
  newest=$( (compgen -G '/usr/lib/postgresql/*/bin/initdb' || true) | sort -V | tail -n 1)
  if [[ -n $newest ]]; then echo "${newest%/initdb}/pg_config"; fi
}

# Debian has no package of it, so scripts/packages.sh cannot install it.
need_micromamba() {
  command -v micromamba >/dev/null ||
    die "the other PostgreSQL versions need micromamba on the PATH: see docs/install.md#what-is-tested"
}

project_version() { sed -n "s/^default_version = '\(.*\)'/\1/p" hccc.control; }
