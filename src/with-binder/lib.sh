# shellcheck shell=bash disable=SC2034
# Sourced by the scripts of this folder, which ships as it is: messages, the cache and Debian packages.
set -euo pipefail
shopt -s inherit_errexit

tools=$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")
cache=${JBINDER_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/jbinder}
[[ $cache = /* ]] || cache=$PWD/$cache

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit "${die_status:-1}"
}

# usage [PROBLEM]: shows the comment at the top of the running script, and exits.
usage() {
  local text
  text=$(sed -n '/^# shellcheck /d; 2,/^[^#]/s/^# \?//p' "$0")
  (($#)) || { printf '%s\n' "$text" && exit; }
  die_status=2 die "$1"$'\n\n'"$text"
}

# need_number OPTION VALUE
need_number() { [[ ${2:-} =~ ^[1-9][0-9]{0,8}$ ]] || usage "$1 takes a positive whole number, not '${2:-}'"; }

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "this needs root and there is no sudo. As root, run: $*"
  fi
}

# Package lists go stale: the archive drops a kernel's files soon after the next one comes out.
refresh_apt() (
  local stamp=$cache/apt-updated
  mkdir -p "$cache"
  exec 9>"$stamp.lock"
  flock 9
  [[ -z $(find "$stamp" -mmin -60 2>/dev/null) ]] || return 0
  say "Updating the package lists"
  as_root apt-get update -qq >&2 || say "apt-get update failed; going on with the lists as they are"
  touch "$stamp"
)

# need_packages PACKAGE[:COMMAND]...: installs Debian packages. One whose COMMAND is on PATH counts as installed.
need_packages() {
  local wanted missing=()
  for wanted; do
    if [[ $wanted = *:* ]]; then
      command -v "${wanted#*:}" >/dev/null || missing+=("${wanted%:*}")
    elif [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$wanted" 2>/dev/null) != installed* ]]; then
      missing+=("$wanted")
    fi
  done
  ((${#missing[@]})) || return 0
  command -v apt-get >/dev/null ||
    die "install what Debian calls '${missing[*]}' with your package manager, then run this again."
  refresh_apt
  say "Installing ${missing[*]}"
  # Another of our scripts, or the system's own updates, may be installing right now.
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends -o DPkg::Lock::Timeout=600 \
    "${missing[@]}" </dev/null >/dev/null || die "apt-get could not install ${missing[*]}"
}

need_debian_12() {
  grep -qsx VERSION_CODENAME=bookworm /etc/os-release ||
    die "$1 comes from Debian 12 packages, and this is not Debian 12. See docs/setup.md for other systems."
}

# download_packages PACKAGE...: puts .deb files in the current folder and installs nothing.
download_packages() {
  refresh_apt
  apt-get download -qq -o APT::Sandbox::User="$(id -un)" "$@" >&2 || die "apt-get could not download $*"
}

debian_mirror() {
  local mirror=${JBINDER_DEBIAN_MIRROR:-}
  if [[ -z $mirror ]] && grep -qsx ID=debian /etc/os-release; then
    # shellcheck disable=SC2016 # apt expands it
    mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' |
      awk -v name="$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" '
        $3 == "main" && ($2 == name || $2 ~ /stable$/) && (!found || $1 ~ /debian(\.list|\/)$/ && !likely) {
          found = $1; likely = $1 ~ /debian(\.list|\/)$/ }
        END { print found }')
  fi
  [[ -n $mirror ]] || die "the guest's kernel comes from Debian's archive, and apt knows no mirror of it." \
    "Set JBINDER_DEBIAN_MIRROR to the address of one."
  echo "$mirror"
}

# debian SUITE ARCH|source apt-get|apt-cache ARG...: asks any suite of Debian's archive. It needs no root, because
# the package lists are in the cache, and this machine's own apt never learns of them.
debian() {
  local state=$cache/apt-$1-$2 keyring=/usr/share/keyrings/debian-archive-keyring.gpg mirror type=deb arch=$2
  [[ $2 != source ]] || type=deb-src arch=amd64
  local options=(-o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o Dir::State::Lists="$state/lists" -o Dir::State::Status=/dev/null -o Dir::Cache="$state"
    -o APT::Architecture="$arch" -o APT::Architectures="$arch" -o Acquire::Languages=none
    -o APT::Sandbox::User="$(id -un)")
  mkdir -p "$state/lists/partial"
  {
    flock 7
    if [[ -z $(find "$state/updated" -mmin -60 2>/dev/null) ]]; then
      need_packages apt:apt-get dpkg:dpkg-deb
      [[ -r $keyring ]] || need_packages debian-archive-keyring
      mirror=$(debian_mirror)
      say "Reading the package list of Debian $1"
      echo "$type [signed-by=$keyring] $mirror $1 main" >"$state/sources.list"
      apt-get -qq "${options[@]}" --error-on=any update >&2 || die "apt-get could not read Debian's package list"
      touch "$state/updated"
    fi
  } 7>"$state/lock"
  "$3" "${options[@]}" "${@:4}"
}

# cached NAME FUNCTION: prints the folder NAME of the cache. If it is new, FUNCTION fills it first: it starts in
# an empty work folder and gets the folder to fill. An interrupted run leaves nothing that a later one would trust.
cached() (
  local folder=$cache/$1
  if [[ ! -d $folder ]]; then
    mkdir -p "$cache"
    exec 9>"$folder.lock"
    flock 9
    if [[ ! -d $folder ]]; then
      rm -rf "$folder.partial"
      mkdir -p "$folder.partial"/{work,result}
      cd "$folder.partial/work"
      "$2" "$folder.partial/result" >&2
      mv "$folder.partial/result" "$folder"
      rm -rf "$folder.partial"
    fi
  fi
  printf '%s\n' "$folder"
)

# digest FILE...: names a cache entry after its recipe.
digest() { cat "$@" | sha256sum | cut -c1-12; }

# This machine's processor, by Debian's name for it.
host_arch() { uname -m | sed 's/x86_64/amd64/; s/aarch64/arm64/'; }

# Some x86 virtual machines have a /dev/kvm without the processor's support, and an ordinary kernel never boots on it.
has_kvm() { [[ -r /dev/kvm && -w /dev/kvm ]] && { [[ $(host_arch) = arm64 ]] || grep -qwE 'vmx|svm' /proc/cpuinfo; }; }

# Whether with-binder has nothing better here than a guest without KVM.
needs_emulation() { ! has_kvm && ! grep -qsw binder /proc/filesystems; }

# Prints the names of the variables that a command keeps in a container or a guest, where most others would mislead.
passed_variables() {
  if [[ -n ${JBINDER_KEEP_ENV:-} ]]; then
    compgen -e | grep -Evx '_|SHELLOPTS|BASHOPTS|PWD'
  else
    compgen -e | grep -Ex 'PATH|HOME|TERM|JAVA_HOME|MAVEN_OPTS|JBINDER_.*'
  fi
}
