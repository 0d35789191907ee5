#!/usr/bin/env bash
# Installs the Debian packages that a task needs and that are missing.
# Usage: scripts/packages.sh build|server|client|test|versions|clean-root|lint|bench|deb|dist...
source "$(dirname "$0")/common.sh"

update_index() {
  [[ -n ${index_is_fresh:-} ]] || as_root apt-get update -qq >&2
  index_is_fresh=1
}

if ! command -v dpkg-query >/dev/null; then
  say "this is not Debian: assuming that the packages for '$*' are installed"
  exit 0
fi

# Sets $pg to the major version of Debian's server: the one in use, or else the default one. It is
# empty if PG_CONFIG names a server from elsewhere, which brings its own headers and programs.
choose_server() {
  local pg_config
  pg_config=$(find_pg_config)
  if [[ -z $pg_config ]]; then
    update_index
    pg=$(apt-cache depends postgresql | sed -nE 's/.*Depends: postgresql-([0-9]+)$/\1/p')
    [[ -n $pg ]] || die "apt knows no PostgreSQL server package"
  else
    pg=$("$pg_config" --bindir | sed -nE 's|^/usr/lib/postgresql/([0-9]+)/bin$|\1|p')
  fi
}

pg=
[[ ! " $* " =~ \ (build|server|test|lint)\  ]] || choose_server
engine=(g++ make libxxhash-dev libboost-dev libfmt-dev)
wanted=()
for group in "$@"; do
  case $group in
    build) wanted+=("${engine[@]}" ${pg:+"postgresql-server-dev-$pg"}) ;;
    server) wanted+=(util-linux ${pg:+"postgresql-$pg" "postgresql-client-$pg"}) ;;
    client) wanted+=("${engine[@]}" cmake ninja-build pkg-config libpq-dev libcli11-dev
      zlib1g-dev libarchive-dev libmagic-dev libzip-dev libsimdjson-dev libexpat1-dev libicu-dev
      nlohmann-json3-dev libxlsxwriter-dev libcctz-dev libgraphviz-dev tzdata
      node-d3-dsv node-d3-force node-d3-zoom) ;;
    test) wanted+=(git libgtest-dev libpqxx-dev python3 python3-psycopg2
      ${pg:+"postgresql-$pg-cron"} odbc-postgresql unixodbc-dev chromium graphviz zip unzip
      zstd bzip2 xz-utils lintian man-db) ;;
    versions) wanted+=(python3 python3-psycopg2 ca-certificates) ;;
    clean-root) wanted+=(git mmdebstrap mount util-linux) ;;
    lint) wanted+=(git python3 clang-format clang-tidy shellcheck mypy libgtest-dev libpqxx-dev
      unixodbc-dev) ;;
    bench) wanted+=(python3 python3-psycopg2 python3-matplotlib zstd chromium) ;;
    deb) wanted+=(build-essential debhelper postgresql-server-dev-all python3) ;;
    dist) wanted+=(git) ;;
    *) die "unknown group of packages: $group" ;;
  esac
done

missing=()
for package in "${wanted[@]}"; do
  status=$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null || true)
  [[ $status == installed ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

say "installing ${missing[*]}"
update_index
if [[ " ${missing[*]} " == *" postgresql-$pg "* ]]; then
  # The server's package would otherwise create and start a cluster that nobody asked for.
  no_cluster=/etc/postgresql-common/createcluster.d/hccc-no-main-cluster.conf
  trap 'as_root rm -f "$no_cluster"' EXIT
  as_root mkdir -p "${no_cluster%/*}"
  echo 'create_main_cluster = false' | as_root tee "$no_cluster" >/dev/null
fi
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
  -o DPkg::Lock::Timeout=300 --no-upgrade "${missing[@]}" >/dev/null
