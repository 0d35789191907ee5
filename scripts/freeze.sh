#!/usr/bin/env bash
# make freeze ARGS=NEXT_VERSION: run it on the commit that was released. It copies that version's
# update script into sql/extension/released, which is installed, and its install script into
# test/upgrade/released, which only tests use. Then it starts the next version.
source "$(dirname "$0")/common.sh"

version=$(project_version)
next=${1:-}
[[ $next =~ ^[0-9]+\.[0-9]+\.[0-9]+$ ]] || die "name the next version, as in make freeze ARGS=2.0.0"
if printf '%s\n' "$next" "$version" | sort --check=quiet --version-sort; then
  die "$next does not come after $version"
fi
[[ -z $(git status --porcelain -- sql/extension hccc.control) ]] ||
  die "the SQL has changes that are not committed"

scripts/packages.sh build
rm -f build/extension/*.sql
make -s PG_CONFIG="$(find_pg_config)" sql-scripts
keep() {
  cp "$1" "$2"
  (cd "$2" && sha256sum "${1##*/}" >>SHA256SUMS)
}
keep build/extension/hccc--*--"$version".sql sql/extension/released
keep "build/extension/hccc--$version.sql" test/upgrade/released

rm -f sql/extension/update/*.sql
printf '%s\n' 80-estimates.sql 90-rights.sql >sql/extension/update/parts
sed -i "s/^default_version = .*/default_version = '$next'/" hccc.control
changelog=$(<debian/changelog)
cat >debian/changelog <<ENTRY
hccc ($next-1) unstable; urgency=medium

  * New upstream release. Run ALTER EXTENSION hccc UPDATE in each database.

 -- The hccc developers <maintainer@hccc.invalid>  $(date -R)

$changelog
ENTRY
say "froze $version and started $next: commit the result"
