#!/usr/bin/env bash
# make test-versions: the regression, shard and upgrade tests on the machine's own server and on
# PostgreSQL 16, 17 and 18. ARGS='18' picks versions, and "own" is the machine's.
#
# Debian 12 has only PostgreSQL 15. The others are conda-forge's builds, and need micromamba.
source "$(dirname "$0")/common.sh"

declare -A release=([16]=16.14 [17]=17.10 [18]=18.6)

install_server() {
  local major=$1 prefix=$2
  micromamba create --quiet --yes --root-prefix "$ROOT/build/conda" --prefix "$prefix" \
    --override-channels --channel conda-forge "postgresql=${release[$major]}"
  # PGXS would call the compilers that built the server, with flags that Debian's do not know.
  printf '%s\n' 'CC = gcc' 'CXX = g++' 'CFLAGS =' >"$prefix/lib/pgxs/src/Makefile.custom"
  # It was configured on a glibc before 2.26, which still had this header.
  sed -i '/^#define HAVE_XLOCALE_H /d' "$prefix/include/server/pg_config.h"
}

# Through micromamba, which keeps a list of what it installed in the user's home.
remove_server() {
  micromamba env remove --quiet --yes --root-prefix "$ROOT/build/conda" --prefix "$1/server" || true
  rm -rf "$1"
}

# PGXS builds in the folder of the Makefile, so each server has a folder of links to the sources.
link_sources() {
  local tree=$1
  mkdir -p "$tree/build" build/engine
  ln -sfr Makefile engine.mk engine.sources hccc.control src sql expected test "$tree"
  ln -sfr build/engine "$tree/build"
}

test_version() (
  if [[ $1 != own ]]; then
    [[ -v release[$1] ]] || die "unknown version $1: choose from own ${!release[*]}"
    need_micromamba
    # In /tmp, since the server reads its time zones there, and its user may not enter the checkout.
    folder=$(mktemp -d /tmp/hccc-server.XXXXXX)
    trap 'remove_server "$folder"' EXIT
    chmod 755 "$folder"
    install_server "$1" "$folder/server"
    export HCCC_TREE=$ROOT/build/postgresql-$1 PG_CONFIG=$folder/server/bin/pg_config
    link_sources "$HCCC_TREE"
  fi
  say "$("$(find_pg_config)" --version)"
  scripts/build.sh extension
  # Even a copy of these servers looks for extensions where the original lies, and not in a stage.
  [[ $1 == own ]] || make -s -C "$HCCC_TREE" install HCCC_OLD_RELEASES=1
  scripts/cluster.sh run scripts/regress.sh
  scripts/cluster.sh run psql -Xq -f test/postgres/slices/every_version.sql
  test/upgrade/run.sh
)

scripts/packages.sh build server versions
(($# > 0)) || set -- own 16 17 18
for version in "$@"; do test_version "$version"; done
