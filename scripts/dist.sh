#!/usr/bin/env bash
# make dist: the last commit as a PGXN archive, in build/packages.
source "$(dirname "$0")/common.sh"

scripts/packages.sh dist
[[ -e .git ]] || die "make dist needs a git checkout"
git diff --quiet HEAD || say "changes that are not committed stay out of the archive"

version=$(git show HEAD:hccc.control | sed -n "s/^default_version = '\(.*\)'/\1/p")
abstract="Small sets of vertices that touch every short directed cycle"
mkdir -p build/packages
cat >build/packages/META.json <<META
{
  "name": "hccc",
  "abstract": "$abstract",
  "version": "$version",
  "maintainer": "The hccc developers",
  "license": "postgresql",
  "release_status": "stable",
  "provides": {
    "hccc": {
      "abstract": "$abstract",
      "file": "sql/extension/10-cover.sql",
      "docfile": "docs/install.md",
      "version": "$version"
    }
  },
  "prereqs": {"runtime": {"requires": {"PostgreSQL": "15.0.0"}}},
  "tags": ["graph", "cycle", "cycle cover", "fraud detection"],
  "meta-spec": {"version": "1.0.0"}
}
META
archive=build/packages/hccc-$version.zip
git archive --prefix="hccc-$version/" --add-file=build/packages/META.json -o "$archive" HEAD
rm build/packages/META.json
echo "$archive"
