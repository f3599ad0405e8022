# The builds that check-api and check-release-tests compare. Source it after common.sh.
# They are kept in target/builds, so that each is made once; "mvn clean" deletes them.

# The commit that was released as 0.1.0.
release=26d1c8e

builds=$PWD/target/builds
copy_dependencies=org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies

# Copies the jars of the Java API from the build $1 to $1/api, and what they need to $1/lib.
collect_libraries() {
  maven "$1" -pl primitives,collections,htm-sim package "$copy_dependencies" \
    -DincludeScope=runtime -DexcludeGroupIds=io.txsync "-DoutputDirectory=$1/lib"
  mkdir "$1/api"
  find "$1"/{primitives,collections,htm-sim}/target -maxdepth 1 -name '*.jar' ! -name '*-tests.jar' \
    -exec cp {} "$1/api" \;
}

# Builds the libraries and their tests as of the commit $1, and sets $old to the folder.
build_commit() {
  local commit
  commit=$(git rev-parse --verify --quiet "$1^{commit}") ||
    fail "'$1' is not a commit of this clone; a shallow one needs 'git fetch --unshallow'"
  old=$builds/$commit
  [[ ! -e $old/complete ]] || return 0

  step "Building $1"
  rm -rf "$old"
  mkdir -p "$old"
  git archive "$commit" | tar -x -C "$old"
  # bench/conformance is built for its dependency on JUnit's launcher.
  maven "$old" -pl agent,bench/conformance -am -Dmaven.test.skip=false -DskipTests \
    package "$copy_dependencies" -DexcludeGroupIds=io.txsync
  collect_libraries "$old"
  touch "$old/complete"
}

# Builds the libraries of the working tree and the programs that check them, and sets $new to the folder.
build_working_tree() {
  local state tools=checks/src/test/java/io/txsync/checks/release
  new=$builds/working-tree
  state=$(find pom.xml .mvn .ci/builds.sh "$tools" {primitives,collections,htm-sim,agent,checks}/pom.xml \
    {primitives,collections,htm-sim,agent}/src -name test -prune -o -type f -exec cksum {} + | sort)
  [[ ! -e $new/complete || $state != "$(<"$new/complete")" ]] || return 0

  step "Building the working tree"
  rm -rf "$new"
  mkdir -p "$builds"
  copy_working_tree "$new"
  maven "$new" -pl checks -am package "$copy_dependencies" -DexcludeGroupIds=io.txsync
  collect_libraries "$new"
  jdk javac -proc:none -cp "$new/checks/target/dependency/*" -sourcepath checks/src/test/java -d "$new/tools" \
    "$tools/ApiCheck.java" "$tools/ReleaseTestRun.java"
  echo "$state" >"$new/complete"
}
