#!/usr/bin/env bash
# make deb: Debian packages for the extension and the client, in build/packages.
# PG_CONFIG picks the server's version. DEBFULLNAME and DEBEMAIL name the maintainer.
source "$(dirname "$0")/common.sh"

scripts/packages.sh build server client deb
say "building the extension"
scripts/build.sh extension
scripts/client.sh

pg_config=$(find_pg_config)
pg=$("$pg_config" --version | sed -E 's/^[^0-9]*([0-9]+).*/\1/')
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
umask 022
mkdir -p build/packages "$work/debian"
# dpkg-shlibdeps runs only where this file exists.
touch "$work/debian/control"

# Usage: pack NAME BINARY EXTRA_DEPENDS SUMMARY, for the tree in $work/NAME.
pack() {
  local name=$1 binary=$2 tree=$work/$1 libraries
  strip --strip-unneeded "$tree$binary"
  libraries=$(cd "$work" && dpkg-shlibdeps --warnings=0 -O "$tree$binary")
  install -D -m 644 LICENSE "$tree/usr/share/doc/$name/copyright"
  install -m 644 docs/*.* "$tree/usr/share/doc/$name"
  mkdir "$tree/DEBIAN"
  cat >"$tree/DEBIAN/control" <<CONTROL
Package: $name
Version: $(project_version)-1
Architecture: $(dpkg --print-architecture)
Maintainer: ${DEBFULLNAME:-The hccc developers} <${DEBEMAIL:-maintainer@hccc.invalid}>
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Depends: $3${libraries#shlibs:Depends=}
Section: database
Priority: optional
Description: $4
 hccc finds a small set of vertices that touches every short directed cycle,
 such as the accounts to review in order to catch every ring of payments.
CONTROL
  (cd "$tree" && find usr -type f -print0 | sort -z | xargs -0 md5sum >DEBIAN/md5sums)
  dpkg-deb --root-owner-group --build "$tree" build/packages >/dev/null
}

MAKEFLAGS='' make -s install PG_CONFIG="$pg_config" DESTDIR="$work/postgresql-$pg-hccc"
pack "postgresql-$pg-hccc" "$("$pg_config" --pkglibdir)/hccc.so" "postgresql-$pg, " \
  "hop-constrained cycle covers for PostgreSQL $pg"

install -D build/release/hccc "$work/hccc/usr/bin/hccc"
pack hccc /usr/bin/hccc "" "cycle covers and reports from files and PostgreSQL tables"
ls build/packages/*.deb
