# Each of serve, build and test first installs whatever it needs; see scripts/setup.sh.

SHELL := bash
export SWITCHBACK_TOOLS ?= $(HOME)/.cache/switchback
export PATH := $(SWITCHBACK_TOOLS)/bin:$(PATH)
PORT ?= 8080

.PHONY: serve build package fuzz bench test lint test-native test-lectures test-browser tools test-tools clean
.NOTPARALLEL:

# The site on http://127.0.0.1:8080/, rebuilt on every save.
serve: tools
	trunk serve --port $(PORT)

# The site in dist/ and the command in target/release/switchback.
build: tools
	cargo build --locked --release --package switchback-cli
	trunk build --locked

# One archive of the site and the command, in target/package/.
package: build
	scripts/package.sh

# The figures of docs/performance.md.
bench: test-tools build
	npm ci --silent --prefix benches
	cargo build --locked --package switchback-bench --target wasm32-unknown-unknown --profile wasm
	wasm-bindgen --target web --no-typescript --out-dir target/bench target/wasm32-unknown-unknown/wasm/switchback_bench.wasm
	node benches/run.js

# Fuzzes each reader for three minutes. Needs `cargo install cargo-fuzz`.
fuzz:
	fuzz/run.sh

test: lint test-native test-lectures test-browser

lint: test-tools
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	cargo clippy --locked --package switchback-app --package switchback-bench --target wasm32-unknown-unknown -- -D warnings
	cargo fmt --manifest-path fuzz/Cargo.toml --check
	cargo clippy --manifest-path fuzz/Cargo.toml --all-targets -- -D warnings
	shellcheck scripts/*.sh fuzz/run.sh .ci/run
	npm run --silent lint

test-native: test-tools
	cargo test --locked --workspace

test-lectures: tools
	cargo run --locked --release --package switchback-cli -- check lectures

test-browser: test-tools build
	npm test --silent

tools:
	@scripts/setup.sh

test-tools:
	@scripts/setup.sh --tests

clean:
	rm -rf target fuzz/target dist node_modules benches/node_modules test-results
