#!/usr/bin/env bash
# Throwaway PostgreSQL clusters, on a private socket, that load the extension from a staging folder.
#
#   cluster.sh run [NAME=VALUE...] COMMAND...   runs the command with PGHOST and the like set to a
#                                               new cluster, and removes the cluster afterwards
#   cluster.sh create [NAME=VALUE...]           makes a cluster, and prints its folder
#   cluster.sh standby FOLDER                   makes a streaming standby of a running cluster
#   cluster.sh start FOLDER
#   cluster.sh stop FOLDER [fast|immediate]
#   cluster.sh destroy FOLDER
#
# NAME=VALUE is a server setting. The folder holds the socket, data/ and the server's log. The
# superuser is postgres. HCCC_STAGE names an installed tree to load in place of this build, and
# HCCC_TREE another folder to run make in.
source "$(dirname "$0")/common.sh"

pg_config=$(find_pg_config)
[[ -n $pg_config ]] || die "no PostgreSQL server is installed: run scripts/packages.sh server"
bin=$("$pg_config" --bindir)
unset "${!PG@}"
export PG_CONFIG=$pg_config

# The server refuses to run as root.
as_server() {
  if ((EUID == 0)); then
    (cd / && setpriv --reuid=postgres --regid=postgres --clear-groups "$@")
  else
    "$@"
  fi
}

hand_to_server() { ((EUID != 0)) || chown -R postgres: "$1"; }

# In /tmp, since a socket's path is short, and the server's user may not enter the checkout.
new_folder() { mktemp -d /tmp/hccc-cluster.XXXXXX; }

# Debian's servers up to 17 can load extensions from another root. Any other server finds them
# relative to its program, so it runs from a copy in the stage.
stage_server() {
  local stage=$1 part
  mkdir -p "$stage$bin"
  cp "$bin"/{postgres,pg_ctl,initdb} "$stage$bin"
  for part in "$("$pg_config" --pkglibdir)" "$("$pg_config" --sharedir)"; do
    mkdir -p "$stage$part"
    cp -RnT "$part" "$stage$part"
  done
}

pg_ctl() {
  local folder=$1 program=$1/stage$bin/pg_ctl
  shift
  [[ -x $program ]] || program=$bin/pg_ctl
  as_server "$program" -s -w -D "$folder/data" "$@"
}

configure() {
  local folder=$1 setting
  shift
  for setting in "unix_socket_directories=$folder" "$@"; do
    printf "%s = '%s'\n" "${setting%%=*}" "${setting#*=}"
  done >>"$folder/data/postgresql.conf"
}

initialise() {
  local folder=$1
  shift
  if [[ -n ${HCCC_STAGE:-} ]]; then
    cp -R "$HCCC_STAGE" "$folder/stage"
  else
    MAKEFLAGS='' make -s -C "${HCCC_TREE:-.}" install DESTDIR="$folder/stage" HCCC_OLD_RELEASES=1 >&2
  fi
  local initdb=$bin/initdb
  if grep -qa extension_destdir "$bin/postgres"; then
    set -- "extension_destdir=$folder/stage" "$@"
  else
    stage_server "$folder/stage"
    initdb=$folder/stage$initdb
  fi
  hand_to_server "$folder"
  as_server "$initdb" -D "$folder/data" -U postgres --auth-local=trust --auth-host=reject \
    -E UTF8 --no-locale --no-sync >/dev/null
  configure "$folder" listen_addresses= port=5432 fsync=off timezone=UTC "$@"
}

start() {
  pg_ctl "$1" -l "$1/log" start >/dev/null ||
    die "the server did not start: $(tail -n 5 "$1/log")"
}

stop() { pg_ctl "$1" -m "${2:-fast}" stop; }

destroy() {
  [[ $1 == /tmp/hccc-cluster.* ]] || die "$1 is not a throwaway cluster"
  [[ ! -f $1/data/postmaster.pid ]] || stop "$1" immediate || true
  rm -rf "$1"
}

action=${1:-}
shift || true
case $action in
  create)
    folder=$(new_folder)
    initialise "$folder" "$@"
    echo "$folder"
    ;;
  standby)
    folder=$(new_folder)
    "$bin/pg_basebackup" -h "$1" -p 5432 -U postgres -D "$folder/data" -R -c fast --no-sync
    ln -s "$1/stage" "$folder/stage"
    hand_to_server "$folder"
    configure "$folder"
    echo "$folder"
    ;;
  start | stop | destroy) "$action" "$@" ;;
  run)
    settings=()
    while [[ ${1:-} =~ ^[a-z_.]+= ]]; do
      settings+=("$1")
      shift
    done
    folder=$(new_folder)
    trap 'destroy "$folder"' EXIT
    initialise "$folder" "${settings[@]}"
    start "$folder"
    status=0
    PATH=$bin:$PATH PGHOST=$folder PGPORT=5432 PGUSER=postgres PGDATABASE=postgres "$@" || status=$?
    if grep -E 'terminated by signal|PANIC' "$folder/log" >&2; then die "the server crashed"; fi
    exit "$status"
    ;;
  *) die "usage: cluster.sh run|create|standby|start|stop|destroy" ;;
esac
