#!/usr/bin/env bash
# tests/install.sh [--debug] installs the last commit in each of the three ways, in a temporary folder,
# and converts the sample with each. It takes three builds, so CI does not run it.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target/install}
cargo_profile=() wheel_profile=(--release)
if [[ ${1:-} == --debug ]]; then cargo_profile=(--debug) wheel_profile=(); fi
unset HYBREP PYTHONPATH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$root" source
cp source/samples/pump-skid.step .

echo "== From a git URL"
cargo install --quiet --locked "${cargo_profile[@]}" --git "file://$work/source" --root git hybrep

echo "== From the packaged crates"
(cd source && cargo package --quiet --locked --no-verify --target-dir "$work/packed")
mkdir crates
patches=()
for crate in packed/package/*.crate; do
  tar -xzf "$crate" -C crates
  folder=$(basename "$crate" .crate)
  [[ ${folder%-*} == hybrep ]] || patches+=(--config "patch.crates-io.${folder%-*}.path='$work/crates/$folder'")
done
cargo install --quiet "${cargo_profile[@]}" "${patches[@]}" --path crates/hybrep-[0-9]* --root packaged

echo "== From the wheel"
python3 -m venv wheel
wheel/bin/pip install --quiet --disable-pip-version-check maturin
wheel/bin/maturin build --quiet "${wheel_profile[@]}" --manifest-path source/tools/Cargo.toml --out dist
wheel/bin/pip install --quiet --disable-pip-version-check dist/*.whl

rm -rf source crates
git/bin/hybrep convert pump-skid.step -o git.glb
packaged/bin/hybrep convert pump-skid.step -o packaged.glb
wheel/bin/hybrep convert pump-skid.step -o wheel.glb
wheel/bin/python -c 'import hybrep; hybrep.convert("pump-skid.step", "python.glb"); print(hybrep.find_binary())'
for other in packaged wheel python; do cmp git.glb "$other.glb"; done
echo "All three convert the sample, to the same bytes."
