# What the scripts in this folder share. They source it from the root of the project.

step() {
  printf '\n== %s\n' "$1"
}

fail() {
  printf '%s: %s\n' "${0##*/}" "$1" >&2
  exit 1
}

# Prints the home of a JDK of release $1, or nothing.
find_jdk() {
  local named=JAVA$1_HOME home
  if [[ -n ${!named:-} ]]; then
    echo "${!named}"
    return
  fi
  for home in ${JAVA_HOME:+"$JAVA_HOME"} /usr/lib/jvm/*; do
    if [[ -x $home/bin/javac ]] && grep -qs "^JAVA_VERSION=\"$1[.\"]" "$home/release"; then
      echo "$home"
      return
    fi
  done
}

# Runs the tool $1 of the JDK that Maven uses.
jdk() {
  "${JAVA_HOME:+$JAVA_HOME/bin/}$1" "${@:2}"
}

# Prints the packages that the given jars export to everyone.
exports() {
  local jar
  for jar; do
    jdk jar --describe-module --file "$jar"
  done | awk '$1 == "exports" { print $2 }' | sort
}

# Sets $scratch to a new folder, which is deleted on exit.
make_scratch() {
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
}

# Copies to the new folder $1 what a clone would hold if everything were committed.
copy_working_tree() {
  mkdir "$1"
  local file
  git ls-files -z --cached --others --exclude-standard |
    while IFS= read -r -d '' file; do
      if [[ -e $file ]]; then printf '%s\0' "$file"; fi
    done | tar -c --null -T - | tar -xm -C "$1"
}

# Runs Maven in the folder $1, without the tests and checks of "mvn verify". Its log goes to $1.log,
# and is shown on failure.
maven() {
  local log=$1.log
  local unchecked=(-Dmaven.test.skip -Dspotless.check.skip -Derrorprone.flags=-XepDisableAllChecks -Dnullaway.flags=)
  if ! (cd "$1" && mvn -B -ntp "${unchecked[@]}" "${@:2}") >"$log" 2>&1; then
    cat "$log" >&2
    fail "mvn ${*:2} failed"
  fi
}
