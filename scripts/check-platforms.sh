#!/usr/bin/env bash
# Imports the fixture's samples and runs the demo on other versions of Node, and on arm64 under qemu.
# Run it on x64 after `npm ci`, with Debian's qemu-user-static and g++-aarch64-linux-gnu.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
fixtures=$PWD/testing/version-1
cp -r dist package.json vendor models firmware-bridge node_modules "$work"
cd "$work"
sqlite=node_modules/better-sqlite3

verdicts() {
  "$@" dist/cli/main.js import --json --config "$fixtures/site.yaml" --data "$(mktemp -d -p .)" "$fixtures"/*.csv |
    grep -o '"verdict":"[a-z_]*"'
}
verdicts node >expected

for platform in x64@22 x64@24 arm64@20; do
  arch=${platform%@*}
  mkdir "$platform"
  tar -xf "$(npm pack --silent "node-linux-$platform")" -C "$platform" --strip-components 1
  prefix='' node=("$platform/bin/node")
  if [ "$arch" = arm64 ]; then
    prefix=aarch64-linux-gnu- node=(qemu-aarch64-static -L /usr/aarch64-linux-gnu "${node[@]}")
  fi
  # By hand and unoptimised, which takes seconds where node-gyp takes minutes.
  [ -f "$arch.o" ] || "${prefix}gcc" -c -fPIC -DSQLITE_THREADSAFE=2 -DSQLITE_ENABLE_COLUMN_METADATA "$sqlite/deps/sqlite3/sqlite3.c" -o "$arch.o"
  "${prefix}g++" -std=c++20 -shared -fPIC -w -DBUILDING_NODE_EXTENSION -I "$platform/include/node" -I "$sqlite/deps/sqlite3" \
    "$sqlite/src/better_sqlite3.cpp" "$arch.o" -o "$sqlite/build/Release/better_sqlite3.node"
  verdicts "${node[@]}" | cmp - expected

  "${node[@]}" dist/cli/main.js demo --port 18080 >demo.log 2>&1 &
  demo=$!
  found=no
  for _ in $(seq 180); do
    token=$(grep -oP 'token=\K\S+' demo.log || true)
    if curl -s -H "Authorization: Bearer $token" http://127.0.0.1:18080/api/strings | grep -q '"curve":{'; then found=yes && break; fi
    sleep 1
  done
  kill "$demo" && wait "$demo"
  [ "$found" = yes ] || { cat demo.log && exit 1; }
  echo "$arch, Node $("${node[@]}" --version): the same $(wc -l <expected) verdicts stored, and the demo traced its curve."
done
