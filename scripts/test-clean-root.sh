#!/usr/bin/env bash
# make test-clean-root: proves the README on a bare Debian. It makes a new root with only make and
# sudo, and there runs make demo, make test and make test-versions on the last commit, as a user.
# ARGS='client' picks other tasks. The root uses this machine's package sources, and is kept after
# a failure. For make test-versions alone, it gets this machine's micromamba.
source "$(dirname "$0")/common.sh"

# As root, in mount and process namespaces that end with it. Not a mere chroot, in which Chromium
# could not start its sandbox.
if [[ ${1:-} == --enter ]]; then
  root=$2
  shift 2
  mount --bind "$root" "$root"
  mount -t proc proc "$root/proc"
  mount --rbind /sys "$root/sys"
  mount --rbind /dev "$root/dev"
  cd "$root"
  pivot_root . mnt
  cd /home/newcomer/hccc
  hash -r
  umount --lazy /mnt
  # The shell stays as process 1, to reap the servers that the tests stop.
  setpriv --reuid=newcomer --regid=newcomer --init-groups \
    env -i HOME=/home/newcomer USER=newcomer PATH=/usr/bin:/bin "$@"
  exit
fi

scripts/packages.sh clean-root
(($# > 0)) || set -- demo test test-versions
[[ " $* " != *" test-versions "* ]] || need_micromamba
git diff --quiet HEAD || say "changes that are not committed stay out of the test"
work=$(mktemp -d /var/tmp/hccc-root.XXXXXX)
root=$work/root
chmod 755 "$work"

say "making a bare Debian in $root"
apt-config dump | { grep -E '^Acquire::(Check-|Retries|https?::)' || true; } >"$work/apt.conf"
mapfile -t sources < <(find /etc/apt/sources.list{,.d} -name '*.list' -o -name '*.sources' 2>/dev/null)
# shellcheck source=/dev/null
suite=$(source /etc/os-release && echo "$VERSION_CODENAME")
as_root mmdebstrap --quiet --mode=root --variant=apt \
  --include=make,sudo,passwd,mount,ca-certificates --aptopt="$work/apt.conf" "$suite" "$root" "${sources[@]}"

git clone -q --no-hardlinks . "$work/hccc"
as_root chroot "$root" useradd --create-home newcomer
as_root mv "$work/hccc" "$root/home/newcomer"
as_root chroot "$root" chown -R newcomer: /home/newcomer
printf '%s\n' 'newcomer ALL=(ALL) NOPASSWD: ALL' 'Defaults !fqdn, env_keep += "*_proxy"' |
  as_root tee "$root/etc/sudoers.d/newcomer" >/dev/null

# How this machine reaches its package registries.
as_root cp /etc/hosts /etc/resolv.conf "$root/etc"
certificates=/usr/local/share/ca-certificates/host.crt
as_root cp /etc/ssl/certs/ca-certificates.crt "$root$certificates"
as_root chroot "$root" update-ca-certificates >/dev/null 2>&1
mapfile -t settings < <(env | grep -E '^(https?|no)_proxy=' || true)

for task in "$@"; do
  say "in the clean root: make $task"
  [[ $task != test-versions ]] || as_root install "$(command -v micromamba)" "$root/usr/bin"
  as_root unshare --mount --pid --kill-child scripts/test-clean-root.sh --enter "$root" \
    "${settings[@]}" make "$task" || die "make $task failed. The root is kept in $root"
  [[ $task != demo || -s $root/home/newcomer/hccc/build/report.html ]] || die "no report in $root"
done
as_root rm -rf --one-file-system "$work"
say "passed in the clean root: $*"
