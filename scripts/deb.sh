#!/usr/bin/env bash
# make deb: builds the Debian packages from debian/, into build/packages.
# PG_CONFIG picks the server's version. DEBFULLNAME and DEBEMAIL name the maintainer.
source "$(dirname "$0")/common.sh"

scripts/packages.sh build client deb
version=$(project_version)
[[ $(dpkg-parsechangelog -S Version) == "$version"-* ]] || die "debian/changelog lacks $version"
PG_SUPPORTED_VERSIONS=$("$(find_pg_config)" --version | sed -E 's/^[^0-9]*([0-9]+).*/\1/')
export PG_SUPPORTED_VERSIONS
unset PG_CONFIG

# In a copy, since the build cleans its tree and writes beside it.
umask 022
work=$ROOT/build/deb
rm -rf "$work"
mkdir -p "$work" build/packages
tar -czf "$work/hccc_$version.orig.tar.gz" --exclude-vcs --exclude=__pycache__ --anchored \
  --exclude=./{build,debian,results,hccc.so,'regression.*',.mypy_cache} \
  --transform "s|^\.|hccc-$version|S" .
tar -xzf "$work/hccc_$version.orig.tar.gz" -C "$work" --no-same-owner
cp -R debian "$work/hccc-$version"
cd "$work/hccc-$version"

if [[ -n ${DEBFULLNAME:-}${DEBEMAIL:-} ]]; then
  export MAINTAINER="${DEBFULLNAME:-The hccc developers} <${DEBEMAIL:-maintainer@hccc.invalid}>"
  perl -pi -e 's/The hccc developers <.*?>/$ENV{MAINTAINER}/' debian/control.in debian/changelog
fi
say "building the packages: see build/deb/log"
{
  pg_buildext updatecontrol &&
    DEB_BUILD_OPTIONS="noautodbgsym ${DEB_BUILD_OPTIONS:-}" LAUNCHER=$(command -v ccache || true) \
      dpkg-buildpackage --no-sign
} >"$work/log" 2>&1 || die "$(tail -n 40 "$work/log")"

cd "$ROOT"
rm -f build/packages/*.deb
cp "$work"/*.deb build/packages
ls build/packages/*.deb
