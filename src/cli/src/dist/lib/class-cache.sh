# shellcheck shell=sh disable=SC2154,SC3013,SC3067
# Sourced by bin/jbinder. Loading and linking classes is most of a short command, so each user keeps them in a cache.
# (Every shell of Linux has the tests -nt, -ot and -O.)

caches=${XDG_CACHE_HOME:-${HOME:-}/.cache}/jbinder/start
cache=$caches$home/classes

same_age() { [ -e "$1" ] && ! [ "$1" -nt "$2" ] && ! [ "$1" -ot "$2" ]; }

# A cache is code, so another user's is never loaded.
has_class_cache() {
  [ -O "$cache" ] && same_age "$cache" "$home/lib/jbinder-cli.jar" && same_age "$cache.jdk" "$java_home/release"
}

# make_class_cache JVM_ARG...: runs the rehearsal, unless another attempt has begun within ten minutes.
make_class_cache() {
  # Nor is another user's folder written to, as it would be under sudo with their HOME.
  [ -O "${XDG_CACHE_HOME:-${HOME:-}}" ] || return
  umask 077
  mkdir -p "${cache%/*}" && [ -O "${cache%/*}" ] || return
  find "$cache.new" -maxdepth 0 -mmin +10 -exec rm -r {} +
  mkdir "$cache.new" || return
  # Only JDK 25 and later also keep the classes linked. Machine code is left out, since a guest has another processor.
  output=-XX:ArchiveClassesAtExit
  [ "$java_major" -lt 25 ] || output=-XX:AOTCacheOutput
  cd "$cache.new" || return
  JDK_AOT_VM_OPTIONS='-XX:+IgnoreUnrecognizedVMOptions -XX:+UnlockDiagnosticVMOptions -XX:-AOTAdapterCaching' \
    nice "$java_home/bin/java" $output=classes -Djbinder.rehearse=true "$@" || return
  touch -r "$home/lib/jbinder-cli.jar" classes
  touch -r "$java_home/release" classes.jdk
  mv -f classes classes.jdk .. && rm -r "$cache.new"
  # Those of installations that are gone.
  find "$caches" -name classes.new -prune -o -name classes -type f -print | while IFS= read -r other; do
    other=${other%/*}
    [ -d "${other#"$caches"}" ] || rm -r "$other"
  done
}
