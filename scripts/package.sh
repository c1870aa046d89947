#!/usr/bin/env bash
# Makes one archive of the command, the site, the lectures and the manual, and prints its path.
# It needs what `make build` leaves, unless SWITCHBACK names another command and SITE another site.
set -euo pipefail
cd "$(dirname "$0")/.."

command=${SWITCHBACK:-target/release/switchback}
out=${1:-target/package}
version=$("$command" --version)
name=switchback-${version##* }-$(uname -m)-$(uname -s | tr '[:upper:]' '[:lower:]')

staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT
folder=$staging/$name
mkdir -p "$folder" "$out"
install -m 755 "$command" "$folder/switchback"
cp -R "${SITE:-dist}" "$folder/site"
cp -R lectures docs LICENSE "$folder"
cat >"$folder/README.txt" <<'README'
Switchback: nonlinear optimisation, one step at a time. Nothing here needs installing.

  ./switchback serve                       shows the course at http://127.0.0.1:8000/
  ./switchback new my-course               starts a course of your own
  ./switchback serve my-course             previews it as you write
  ./switchback build my-course -o my-site  builds it for a web server

site/ is the course, ready to copy to any web server, and lectures/ is its source. Keep site/ beside
the command, which finds the app in it. See docs/hosting.md and docs/authoring.md.
README
tar -czf "$out/$name.tar.gz" -C "$staging" "$name"
echo "$out/$name.tar.gz"
