#!/usr/bin/env bash
# Fuzzes the named targets, or all, for FUZZ_SECONDS each. Needs `cargo install cargo-fuzz`.
set -euo pipefail
cd "$(dirname "$0")/.."

targets=("$@")
[[ $# -gt 0 ]] || targets=(formula sheet link lecture progress)

# The stored samples are the first corpus.
mkdir -p fuzz/corpus/{formula,sheet,link,lecture,progress}
cp tests/drawings/*.sheet tests/stored/v1/*.sheet fuzz/corpus/sheet/
cp crates/cli/starter/*.md tests/stored/v1/exercises/*.md fuzz/corpus/lecture/
cp tests/stored/v1/progress.txt fuzz/corpus/progress/
cut -d '#' -f 2- tests/stored/v1/links.txt | split -l 1 - fuzz/corpus/link/sample-
cut -d '|' -f 1 crates/solver/tests/verdicts/problems.txt | split -l 1 - fuzz/corpus/formula/sample-

# The product has no unsafe code, so it needs no sanitizer, and stable Rust will do.
for target in "${targets[@]}"; do
  cargo fuzz run --sanitizer none "$target" -- \
    -max_total_time="${FUZZ_SECONDS:-180}" -timeout=20 -dict=fuzz/words.txt
done
