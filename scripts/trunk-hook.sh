#!/usr/bin/env bash
# What Trunk runs before and after it builds the app. See Trunk.toml.
set -euo pipefail

before() {
  # Trunk is offline so that it downloads no tools, which keeps cargo from downloading crates too.
  cargo fetch --quiet
  mkdir -p target/styles
  cat assets/styles/base.css assets/styles/pages/*.css assets/styles/app/*.css >target/styles/site.css
  # Each folder of modules becomes one script, which Trunk can then name by its hash.
  [[ -x node_modules/.bin/esbuild ]] || npm ci --no-audit --no-fund
  local main
  for main in assets/*/main.js; do
    [[ -e $main ]] || continue
    node_modules/.bin/esbuild "$main" --bundle --minify --format=esm --target=es2022 --log-level=warning \
      --outfile="target/scripts/$(basename "$(dirname "$main")").js"
  done
}

# SWITCHBACK may name a command that is already built, to save compiling it again.
after() {
  local command=(cargo run --quiet --package switchback-cli)
  [[ $TRUNK_PROFILE != release ]] || command+=(--release)
  command+=(--)
  [[ -z ${SWITCHBACK:-} ]] || command=("$SWITCHBACK")
  "${command[@]}" build lectures --app "$TRUNK_STAGING_DIR/app" -o "$TRUNK_STAGING_DIR"
}

case ${1:-} in
  before) before ;;
  after) after ;;
  *) echo "usage: $0 before|after" >&2 && exit 2 ;;
esac
