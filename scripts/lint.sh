#!/usr/bin/env bash
# make lint: clang-format, shellcheck, mypy, clang-tidy and the direction of includes.
# Usage: scripts/lint.sh [FOLDER...]   limits clang-tidy to these folders
source "$(dirname "$0")/common.sh"

scripts/packages.sh build client lint

files() { git ls-files --cached --others --exclude-standard -z -- "$@"; }

# Every check runs, so that one run shows all that is wrong.
failed=()
say clang-format
files '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run -Werror || failed+=(clang-format)
say shellcheck
files '*.sh' .ci/run | xargs -0 shellcheck --external-sources --source-path=SCRIPTDIR ||
  failed+=(shellcheck)
say mypy
mypy --config-file bench/mypy.ini bench scripts test/cli test/packages test/upgrade || failed+=(mypy)

# Nearly all of clang-tidy's time goes into the libraries' headers, so each folder is checked as one
# unit. File-local names must therefore be unique within a folder.
say clang-tidy
rm -rf build/lint
mkdir -p build/lint
while IFS= read -r -d '' file; do
  folder=${file%/*}
  echo "#include \"$ROOT/$file\"  // NOLINT" >>"build/lint/${folder//\//-}.cpp"
done < <(if (($# > 0)); then files "${@/%//*.cpp}"; else files '*.cpp'; fi)

read -ra library_flags < <(pkg-config --cflags libpq libcgraph | sed 's/\(^\| \)-I/ -isystem /g')
find build/lint -name '*.cpp' -printf '%s %p\n' | sort -rn | cut -d ' ' -f 2 |
  xargs -P "${HCCC_JOBS:-$(nproc)}" -I {} clang-tidy --quiet {} -- -std=c++20 -Wall -Wextra \
    -fno-caret-diagnostics -Isrc -Itest -DHCCC_VERSION='"0"' "${library_flags[@]}" \
    -isystem "$("$(find_pg_config)" --includedir-server)" || failed+=(clang-tidy)

say includes
scripts/includes.sh || failed+=(includes)
((${#failed[@]} == 0)) || die "failed: ${failed[*]}"
