#!/usr/bin/env bash
# Checks the direction of includes under src/, and prints each one that points the wrong way.
# A folder includes only itself and those before it in its list. The two hosts include neither each
# other nor the algorithms, which they reach through api.
source "$(dirname "$0")/common.sh"

# By folder, a pattern for the folders that it may include.
declare -A allowed
# Usage: stack BELOW FOLDER...
stack() {
  local below=$1 folder
  for folder in "${@:2}"; do
    below+=${below:+|}$folder
    allowed[$folder]=$below
  done
}

stack '' base graph ledger cycles cover evidence leads slices columns api
stack base columns files
stack 'base|graph|ledger|columns|api' \
  postgres/{server,ids,input,output,tracking,finders,live,guard,functions}
stack 'base|graph|ledger|columns|api|files' cli/{base,output,edges,sources,server,page,commands}
# The formats do not include each other. Of src/files itself, any module may be included.
below_formats='base|columns|files/(values|bytes|records)'
stack 'base|columns' files/{values,bytes,records}
for format in json workbook dot; do stack "$below_formats" "files/$format"; done
stack "$below_formats|files/(json|workbook|dot)" files/table

wrong=
for path in src/*/ src/{postgres,cli,files}/*/; do
  folder=${path#src/}
  folder=${folder%/}
  if [[ $folder == postgres || $folder == cli ]]; then
    if compgen -G "$path*.[ch]pp"; then die "these files belong in a folder of $path"; fi
    continue
  fi
  [[ -v allowed[$folder] ]] || die "$path has no place in scripts/includes.sh"
  pattern="(${allowed[$folder]})/[^.]"
  [[ $folder != files/* ]] || pattern+='|files/[a-z_]+\.hpp'
  if grep -rnE '^\s*#\s*include\s*"' "$path" | grep -vE "include\s*\"($pattern)"; then
    wrong=1
  fi
done
[[ -z $wrong ]] || die "these includes point the wrong way: see docs/architecture.md"
