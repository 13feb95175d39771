# shellcheck shell=bash
# Installs what the tests and benchmarks need. Whoever sources this has set `root` to the checkout.

tools=${PARIKH_TOOLS:-${root:?}/.tools}

install_packages() {
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

# use_python NAME REQUIREMENTS: puts a virtual environment with those packages first on the PATH.
use_python() {
  local home=$tools/python-$1
  if ! cmp -s "$2" "$home/requirements.txt"; then
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
    python3 -m venv --clear "$home"
    "$home/bin/pip" install --quiet --requirement "$2" >&2
    cp "$2" "$home/requirements.txt"
  fi
  PATH=$home/bin:$PATH
}
