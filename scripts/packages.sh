#!/usr/bin/env bash
# Installs the Debian packages that a task needs and that are missing.
# Usage: scripts/packages.sh build|server|client|test|lint|bench|deb...
source "$(dirname "$0")/common.sh"

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

update_index() {
  [[ -n ${index_is_fresh:-} ]] || as_root apt-get update -qq >&2
  index_is_fresh=1
}

if ! command -v dpkg-query >/dev/null; then
  say "this is not Debian: assuming that the packages for '$*' are installed"
  exit 0
fi

pg_config=$(find_pg_config)
if [[ -n $pg_config ]]; then
  pg=$("$pg_config" --version | sed -E 's/^[^0-9]*([0-9]+).*/\1/')
else
  update_index
  pg=$(apt-cache depends postgresql | sed -nE 's/.*Depends: postgresql-([0-9]+)$/\1/p')
  [[ -n $pg ]] || die "apt knows no PostgreSQL server package"
fi

wanted=()
for group in "$@"; do
  case $group in
    build) wanted+=(g++ make pkg-config "postgresql-server-dev-$pg" coinor-libclp-dev libxxhash-dev
      libboost-dev zlib1g-dev) ;;
    server) wanted+=("postgresql-$pg" "postgresql-client-$pg" util-linux) ;;
    client) wanted+=(g++ cmake ninja-build pkg-config coinor-libclp-dev libxxhash-dev libpqxx-dev
      zlib1g-dev libcli11-dev libboost-dev libarchive-dev libsimdjson-dev libexpat1-dev
      libuchardet-dev) ;;
    test) wanted+=(git libgtest-dev python3 python3-psycopg2 "postgresql-$pg-cron" odbc-postgresql
      unixodbc-dev chromium zip zstd bzip2 xz-utils) ;;
    lint) wanted+=(git clang-format clang-tidy shellcheck mypy) ;;
    bench) wanted+=(python3 python3-psycopg2 python3-matplotlib) ;;
    deb) wanted+=(dpkg-dev zip unzip) ;;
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
  --no-upgrade "${missing[@]}" >/dev/null
