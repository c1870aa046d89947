#!/usr/bin/env bash
# Installs what is missing for building Switchback, and with --tests for testing it too.
# It names each thing that it installs, and is silent when there is nothing to do.
#
# Tools go to $SWITCHBACK_TOOLS/bin (~/.cache/switchback/bin), which the Makefile puts first on PATH.
set -euo pipefail
cd "$(dirname "$0")/.."

readonly TOOLS=${SWITCHBACK_TOOLS:-$HOME/.cache/switchback}
readonly WASM=wasm32-unknown-unknown
readonly TRUNK=0.21.14 # 0.22 needs a newer Rust than the project does
readonly BINARYEN=132  # older ones, such as Debian's, cannot read what Rust now writes
export PATH=$TOOLS/bin:$PATH

say() { echo "setup: $*" >&2; }
fail() { say "$*" && exit 1; }
have() { command -v "$1" >/dev/null; }
version_of() { "$1" --version 2>/dev/null | grep -Eo '[0-9]+(\.[0-9]+)*' | head -n 1 || true; }

as_root() {
  if ((EUID == 0)); then
    "$@"
  else
    have sudo || fail "this needs root, and there is no sudo: $*"
    sudo "$@"
  fi
}

# Installs those of the named Debian packages that are not there yet.
apt_install() {
  have apt-get || fail "please install these with your package manager, then try again: $*"
  local package missing=()
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "installing with apt: ${missing[*]}"
  [[ -n ${apt_is_fresh:-} ]] || as_root apt-get update -qq
  apt_is_fresh=yes
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

# Puts Debian's versions of these programs ahead of rustup's.
prefer_debian() {
  local program
  for program; do ln -sf "/usr/bin/$program" "$TOOLS/bin/$program"; done
  hash -r
}

uses_debian_rust() { [[ -x $TOOLS/bin/rustc ]]; }
wasm_libraries() { rustc --print target-libdir --target $WASM; }

has_wasm_target() {
  if uses_debian_rust; then
    # A library that was built here is stale once apt has upgraded the compiler.
    [[ $(cat "$(wasm_libraries)/built-by" 2>/dev/null) == "$(rustc -V)" ]]
  else
    compgen -G "$(wasm_libraries)/libstd-*.rlib" >/dev/null
  fi
}

# Debian ships the standard library's source, but no build of it for the browser.
build_wasm_library() {
  say "building Rust's standard library for $WASM, which takes a few minutes"
  local scratch libraries
  scratch=$(mktemp -d)
  libraries=$(wasm_libraries)
  cargo new --quiet --lib --vcs none "$scratch/empty"
  (
    cd "$scratch/empty"
    export RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked"
    cargo build --release --target $WASM --target-dir "$scratch/out" -Zbuild-std=std,panic_abort
  )
  local built=$scratch/out/$WASM/release/deps
  rm "$built"/libempty-*
  rustc -V >"$built/built-by"
  as_root mkdir -p "$libraries"
  as_root find "$libraries" -type f -delete
  as_root cp "$built"/*.rlib "$built"/*.rmeta "$built/built-by" "$libraries"
  rm -rf "$scratch"
}

# Debian's compiler has no rust-lld, so the linker of the LLVM that it was built with takes its place.
provide_linker() {
  local llvm folder
  llvm=$(rustc -vV | awk -F '[ .]' '/^LLVM version/ { print $3 }')
  apt_install "lld-$llvm"
  folder=$(rustc --print target-libdir)/../bin
  as_root mkdir -p "$folder"
  as_root ln -sf "/usr/bin/lld-$llvm" "$folder/rust-lld"
}

ensure_wasm_target() {
  has_wasm_target && return
  if ! uses_debian_rust && have rustup; then
    say "adding Rust's $WASM target with rustup"
    rustup target add $WASM && return
    say "rustup could not add it, so Debian's Rust will be used instead"
  fi
  have apt-get || fail "Rust needs its $WASM target. Install Rust with rustup, then try again."
  apt_install rustc-web cargo-web rust-web-src rust-web-clippy
  prefer_debian cargo cargo-clippy clippy-driver rustdoc rustc
  has_wasm_target && return
  provide_linker
  build_wasm_library
}

# cargo_install OPT_LEVEL ARGUMENTS… Neither tool needs speed, and full optimisation triples the wait.
cargo_install() {
  say "installing $2 in $TOOLS/bin, which takes a few minutes"
  CARGO_PROFILE_RELEASE_OPT_LEVEL=$1 CARGO_PROFILE_RELEASE_LTO=off \
    CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 cargo install --force --root "$TOOLS" "${@:2}"
  hash -r
}

ensure_build_tools() {
  [[ $(version_of trunk) == "$TRUNK" ]] || cargo_install 0 "trunk@$TRUNK" --locked --no-default-features

  # The tool and the crate must be the same version.
  local bindgen
  bindgen=$(grep -A 1 -Fx 'name = "wasm-bindgen"' Cargo.lock | awk -F '"' '/^version/ { print $2 }')
  [[ $(version_of wasm-bindgen) == "$bindgen" ]] || cargo_install 1 "wasm-bindgen-cli@$bindgen"

  local binaryen
  binaryen=$(version_of wasm-opt)
  if ((${binaryen:-0} < BINARYEN)); then
    say "installing binaryen $BINARYEN, for wasm-opt, in $TOOLS"
    npm install --no-audit --no-fund --prefix "$TOOLS" "binaryen@$BINARYEN"
    ln -sf "$TOOLS/node_modules/.bin/wasm-opt" "$TOOLS/bin/wasm-opt"
  fi
}

# Lets plain `trunk serve` find all of the above, unless the user has a Trunk of their own.
ensure_trunk_launcher() {
  local folder=${CARGO_HOME:-$HOME/.cargo}/bin
  [[ -x $TOOLS/bin/trunk && -w $folder && ! -e $folder/trunk ]] || return 0
  say "adding $folder/trunk, which runs Trunk with the tools in $TOOLS/bin"
  cat >"$folder/trunk" <<LAUNCHER
#!/bin/sh
# Written by Switchback's scripts/setup.sh. It is safe to delete.
PATH="$TOOLS/bin:\$PATH" exec "$TOOLS/bin/trunk" "\$@"
LAUNCHER
  chmod +x "$folder/trunk"
}

# ensure_component CARGO_COMMAND RUSTUP_COMPONENT DEBIAN_PACKAGE PROGRAMS…
ensure_component() {
  cargo "$1" --version &>/dev/null && return
  if uses_debian_rust || ! have rustup; then
    apt_install "$3"
    prefer_debian "${@:4}"
  else
    say "adding $2 with rustup"
    rustup component add "$2"
  fi
}

ensure_test_tools() {
  ensure_component fmt rustfmt rustfmt-web cargo-fmt rustfmt
  ensure_component clippy clippy rust-web-clippy cargo-clippy clippy-driver
  have shellcheck || apt_install shellcheck
  python3 -c 'import scipy' 2>/dev/null || apt_install python3-scipy
  node tests/browser/support/chromium.js >/dev/null || apt_install chromium
  [[ -n ${FIREFOX:-} ]] || have firefox-esr || have firefox || apt_install firefox-esr
}

ensure_node_modules() {
  [[ ! node_modules/.package-lock.json -nt package-lock.json ]] || return 0
  say "installing the packages of package.json in node_modules"
  npm ci --no-audit --no-fund
}

[[ $# == 0 || $* == --tests ]] || fail "usage: scripts/setup.sh [--tests]"
have cargo || fail "Rust is needed first: see https://rustup.rs"
have npm || fail "Node.js 20 or later is needed first, with npm"
mkdir -p "$TOOLS/bin"
ensure_wasm_target
ensure_build_tools
ensure_node_modules
ensure_trunk_launcher
[[ $# == 0 ]] || ensure_test_tools
