# shellcheck shell=bash disable=SC2034,SC2154
# Sourced by scripts/test: starts JUnit on src/system-tests without Maven, and adds up the reports of all suites.

reports=$root/target/test-reports
passed=0 failed=0 skipped=0
results=() problems=()

# prepare_junit: sets the tests' 'classpath', and three files of JVM options, which tests pass on to the JVMs that they
# start: 'host_options', 'guest_options', and 'portable_options' for a guest with another JDK.
prepare_junit() {
  local target=$root/src/system-tests/target
  local archive=$target/classes.jsa file
  host_options=$target/host.options guest_options=$target/guest.options portable_options=$target/portable.options
  classpath=$target/jbinder-system-tests-tests.jar:$(<"$target/classpath")
  for file in "$host_options" "$guest_options" "$portable_options"; do
    printf '"%s"\n' --enable-native-access=ALL-UNNAMED --add-opens=java.base/java.io=ALL-UNNAMED \
      -Djbinder.test.jvm="$file" -Djbinder.root="$root" -Djbinder.dist="$root/target/jbinder" \
      -Djbinder.frameworks="$root/src/android/target/framework" >"$file"
  done
  # Several emulated CPUs can crash a JVM that has two compilers. OtherJvmsTest runs the optimizing one on one CPU.
  printf '"%s"\n' -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData |
    tee -a "$guest_options" >>"$portable_options"
  # That JDK has no archive of our classes, and the other suites verify them.
  printf '"%s"\n' -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote >>"$portable_options"

  # Loading, verifying and linking classes is most of a guest JVM's start, so do that once, here.
  say "Archiving the tests' classes for a quick start"
  {
    java "@$guest_options" -XX:DumpLoadedClassList="$target/classes.list" -cp "$classpath" \
      io.jbinder.system.setup.Rehearsal &&
      java -Xshare:dump -XX:SharedClassListFile="$target/classes.list" -XX:SharedArchiveFile="$archive" \
        --enable-native-access=ALL-UNNAMED -cp "$classpath"
  } >"$target/archive.log" 2>&1 || die "could not archive the classes: $(tail -n 30 "$target/archive.log")"
  # A test that changes the class path loses the archive, and should not be told so in its output.
  printf '"%s"\n' -XX:SharedArchiveFile="$archive" -Xlog:disable \
    -XX:+UnlockDiagnosticVMOptions -XX:ArchiveRelocationMode=0 >>"$guest_options"
}

# count_tests TAGS [NAME...]
count_tests() { java "@$guest_options" -cp "$classpath" io.jbinder.system.setup.Suite --count "$@"; }

fail() { problems+=("$1"); }

# count_reports NAME FOLDER...: adds the JUnit XML reports below the folders to the totals.
count_reports() {
  local all bad left_out
  read -r all bad left_out < <(find "${@:2}" -name 'TEST-*.xml' -exec grep -hom1 '<testsuite [^>]*>' {} + 2>/dev/null |
    awk 'function n(key) { return match($0, " " key "=\"[0-9]+") ? substr($0, RSTART + length(key) + 3) + 0 : 0 }
      { all += n("tests"); bad += n("failures") + n("errors"); left_out += n("skipped") }
      END { print all + 0, bad + 0, left_out + 0 }')
  ((all)) || fail "$1: no test ran"
  ((left_out == 0)) || fail "$1: $left_out skipped, and a skipped test has not passed"
  passed=$((passed + all - bad - left_out)) failed=$((failed + bad)) skipped=$((skipped + left_out))
  results+=("$1: $((all - bad - left_out)) of $all")
}

# run_apart NAME: in a subshell, calls run_NAME and leaves the commands that add its totals to the caller's.
run_apart() {
  passed=0 failed=0 skipped=0 results=() problems=()
  "run_$1"
  echo "passed=\$((passed + $passed)) failed=\$((failed + $failed)) skipped=\$((skipped + $skipped))" \
    "results+=(${results[*]@Q}) problems+=(${problems[*]@Q})" >"$reports/$1.totals"
}

# side_by_side NAME...: calls each function run_NAME, two at a time, with the name before each line that it prints.
side_by_side() {
  local name running=0
  mkdir -p "$reports"
  for name; do
    if ((running++ >= ($(nproc) > 1 ? 2 : 1))); then wait -n || true; fi
    run_apart "$name" 2>&1 </dev/null | sed -u "s/^/$name: /" &
  done
  wait
  for name; do
    # shellcheck disable=SC1090
    if [[ -e $reports/$name.totals ]]; then . "$reports/$name.totals"; else fail "the $name suite stopped early"; fi
  done
}

# The exit trap. A step that broke counts as a failure, so that the last line never looks better than the run was.
summarize() {
  local status=$? line
  ((status == 0)) || fail "stopped early"
  ((status || passed + failed)) || fail "no test ran"
  echo
  for line in "${results[@]}"; do echo "  $line"; done
  for line in "${problems[@]}"; do echo "  FAILED: $line"; done
  echo "  took $((SECONDS / 60)) min $((SECONDS % 60)) s"
  ((failed || ${#problems[@]} == 0)) || failed=${#problems[@]}
  echo "$passed passed, $failed failed$( ((skipped == 0)) || echo ", $skipped skipped")"
  exit $((failed > 0))
}
