#!/bin/sh
# Installs what is missing, and says so first.
#   setup.sh build   what `make run` and `make install` need
#   setup.sh test    that, the linters, and the tools that the tests call
#   setup.sh slurm   what `make test-slurm` needs
#   setup.sh bench   what `make bench` needs
#   setup.sh fuzz    what `make fuzz` needs
set -eu

packages="g++ cmake ninja-build pkg-config"
# Debian's ns-3 needs the other three, but does not depend on them.
[ -n "${NS3_PREFIX:-}" ] || packages="$packages libns3-dev libgsl-dev libsqlite3-dev libxml2-dev"
case "${1:-}" in
build | fuzz) ;;
bench) packages="$packages linux-perf ns2" ;;
test) packages="$packages chromium clang-format git ns2 python3-dev python3-venv tshark" ;;
slurm) packages="$packages iproute2 munge slurm-client slurmctld slurmd" ;;
*) echo "usage: $0 build|test|slurm|bench|fuzz" >&2 && exit 2 ;;
esac

if ! command -v cargo >/dev/null; then
    echo "cargo was not found. Install Rust (https://rustup.rs) and put cargo on PATH." >&2
    exit 2
fi
if [ "$1" = test ] && ! { cargo clippy --version && cargo fmt --version; } >/dev/null 2>&1; then
    echo "Installing Rust's clippy and rustfmt."
    rustup component add clippy rustfmt
fi
if [ "$1" = fuzz ] && ! cargo fuzz --version >/dev/null 2>&1; then
    echo "Installing cargo-fuzz."
    cargo install --locked --debug cargo-fuzz
fi

if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here, so nothing is installed. Debian would need: $packages"
    exit 0
fi
missing=
for package in $packages; do
    status=$(dpkg-query --show --showformat '${db:Status-Status} ' "$package" 2>/dev/null || true)
    case " $status" in
    *" installed "*) ;;
    *) missing="$missing $package" ;;
    esac
done
[ -n "$missing" ] || exit 0

sudo=
[ "$(id -u)" -eq 0 ] || sudo=sudo
if [ -n "$sudo" ] && ! command -v sudo >/dev/null; then
    echo "There is no sudo here. As root, run: apt-get install$missing" >&2
    exit 2
fi
echo "Installing Debian packages with ${sudo:+sudo }apt-get:$missing"
$sudo apt-get update -qq
# shellcheck disable=SC2086 # One word for each package.
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing
