#!/usr/bin/env bash
# Installs Neo4j Community from Maven for the tests. Run it after the npm packages are installed.
#
# It runs the server once, and keeps the data folder and an archive of the classes that were
# loaded, so that a test's server neither creates its databases nor parses its jars.
set -euo pipefail

version=5.26.30
here="$(cd "$(dirname "$0")" && pwd)"
servers="${ASTROCYTE_TEST_SERVERS_DIR:-$(node -p 'os.tmpdir()')/astrocyte-test-servers}"
target="$servers/neo4j-$version"

if ! command -v java >/dev/null || { [[ ! -d "$target" ]] && ! command -v mvn >/dev/null; }; then
  as_root=()
  if ((EUID != 0)); then
    as_root=(sudo --non-interactive)
  fi
  if ! "${as_root[@]}" sh -c \
    'apt-get update -qq && apt-get install -qq --no-install-recommends default-jre-headless maven'; then
    echo "Neo4j needs Java 17 or 21, and Maven. Install them, and run this again." >&2
    exit 1
  fi
fi

if [[ -d "$target" ]]; then
  exit 0
fi

umask 022
mkdir -p "$servers"
servers="$(cd "$servers" && pwd)"
target="$servers/neo4j-$version"
staging="$(mktemp -d "$target.partial-XXXXXX")"
server=""
trap '[[ -z "$server" ]] || kill -KILL "$server" 2>/dev/null || true; rm -rf "$staging"' EXIT
cd "$staging"

cat >pom.xml <<POM
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>astrocyte</groupId>
  <artifactId>neo4j-test-server</artifactId>
  <version>1</version>
  <dependencies>
    <dependency>
      <groupId>org.neo4j</groupId>
      <artifactId>neo4j</artifactId>
      <version>$version</version>
    </dependency>
  </dependencies>
</project>
POM
mvn --batch-mode --quiet dependency:copy-dependencies -DincludeScope=runtime -DoutputDirectory=lib

# The archive fits only this exact class path, so it is relative and has no wildcard.
jars=(lib/*.jar)
cat >java.args <<ARGUMENTS
-Xms256m
-Xmx768m
-XX:+UseSerialGC
-XX:TieredStopAtLevel=1
-XX:-UsePerfData
-cp $(IFS=: && echo "${jars[*]}")
ARGUMENTS

mkdir -p home/conf
cat >home/conf/neo4j.conf <<CONFIGURATION
dbms.usage_report.enabled=false
client.allow_telemetry=false
server.bolt.telemetry.enabled=false
server.bolt.enabled=true
server.http.enabled=false
server.default_listen_address=127.0.0.1
server.default_advertised_address=127.0.0.1
server.memory.pagecache.size=128m
dbms.security.auth_enabled=true
db.tx_log.preallocate=false
CONFIGURATION

port="$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => {
  console.log(String(s.address().port));
  s.close();
})')"
mkdir first-run
cp home/conf/neo4j.conf first-run/
printf 'server.bolt.%s_address=:%s\n' listen "$port" advertised "$port" >>first-run/neo4j.conf

java @java.args -XX:ArchiveClassesAtExit=classes.jsa org.neo4j.server.CommunityEntryPoint \
  --home-dir="$staging/home" --config-dir="$staging/first-run" >first-run/output 2>&1 &
server=$!
if ! node "$here/neo4j-first-run.js" "bolt://127.0.0.1:$port"; then
  cat first-run/output >&2
  exit 1
fi
kill -TERM "$server"
wait "$server" || true
server=""

rm -rf first-run pom.xml target home/logs home/run
chmod -R a+rX .
# A parallel run may have finished first, and its copy is as good.
mv --no-target-directory "$staging" "$target" || [[ -d "$target" ]]
echo "Installed Neo4j $version in $target"
