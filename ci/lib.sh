# shellcheck shell=bash
# Sourced by the scripts in scripts/ and ci/. It adds the checkout, the JDK and Maven to what with-binder has.
root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=src/with-binder/lib.sh
. "$root/src/with-binder/lib.sh"
[[ ${1:-} != --help ]] || usage

use_jdk() {
  # shellcheck source=src/cli/src/dist/lib/find-java.sh
  . "$root/src/cli/src/dist/lib/find-java.sh"
  find_java javac || exit 1
  export JAVA_HOME=$java_home PATH=$java_home/bin:$PATH
  # Maven's own libraries use sun.misc.Unsafe, of which newer JDKs warn at every start.
  ((java_major < 24)) || export MAVEN_OPTS="--sun-misc-unsafe-memory-access=allow ${MAVEN_OPTS:-}"
}

maven() {
  need_packages maven:mvn
  (cd "$root" && mvn --batch-mode --no-transfer-progress "$@")
}

# download_sources PACKAGE/SUITE...: puts the upstream tarballs, without Debian's patches, in the current folder.
download_sources() {
  local package
  for package; do
    debian "${package#*/}" source apt-get -qq source --download-only --tar-only "${package%/*}" >/dev/null
  done
}

# change FILE SED_SCRIPT: fails if nothing changes, since what is built would then not be what we describe.
change() {
  sed -Ei.before "$2" "$1"
  ! cmp -s "$1" "$1.before" || die "'$2' no longer applies to $1"
}

# build_product PHASE [MAVEN_ARG...]: makes the distribution, without what only our own checks and tests need.
build_product() {
  say "Building with JDK $java_major (Maven first downloads what it lacks)"
  "$root/ci/package" -Dquick -Dmaven.test.skip \
    --projects src/cli,src/examples,src/testkit,src/testkit-maven-plugin,src/gradle-plugin/marker \
    --also-make "$@" | sed -nu 's/^\[INFO\] Building \(jbinder [a-z-]*\) [0-9].*\(\[.*\]\)$/    \2 \1/p; /^\[ERROR\]/p' >&2
}
