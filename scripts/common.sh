# Shared by the scripts beside it. All that it prints goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1 CCACHE_SLOPPINESS=locale

build_packages=(g++ cmake ninja-build ccache antlr4 libantlr4-runtime-dev llvm-dev libfmt-dev doctest-dev
                libcli11-dev zlib1g-dev rapidjson-dev libboost-dev liblzma-dev libbz2-dev libexpat1-dev libminizip-dev)

# Installs the Debian packages that are missing. On other systems, CMake names what it cannot find.
install_packages() {
  command -v dpkg-query >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  quietly "${as_root[@]}" apt-get update
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) || {
    echo "$output" >&2
    return 1
  }
}

# build FOLDER TARGET [CMAKE OPTION...]
build() {
  local folder=$root/$1 target=$2
  shift 2
  if [[ ! -f $folder/CMakeCache.txt ]]; then
    echo "Building in $folder; the first time takes two to three minutes" >&2
    quietly cmake -S "$root" -B "$folder" -G Ninja "$@" || { rm -f "$folder/CMakeCache.txt" && return 1; }
  elif (($# > 0)); then
    quietly cmake -S "$root" -B "$folder" "$@"
  fi
  local command=(cmake --build "$folder" --target "$target" --parallel "$(nproc)")
  # On a terminal, Ninja keeps one line of progress.
  if [[ -t 2 && $(ninja -C "$folder" -n "$target") != *"no work to do"* ]]; then
    NINJA_STATUS="[%f of %t, %es] " "${command[@]}" >&2
  else
    quietly "${command[@]}"
  fi
}

# python_environment FOLDER REQUIREMENTS [ALONE]: makes a virtual environment, or brings it up to date. The
# packages in the file ALONE come without their dependencies.
python_environment() {
  local folder=$root/$1 requirements=$root/$2 python=/usr/bin/python3
  install_packages python3-venv python3-dev
  cat "$requirements" ${3:+"$root/$3"} | cmp -s - "$folder/requirements.txt" && return
  [[ -x $python ]] || python=python3
  echo "Installing the Python packages of $2" >&2
  quietly "$python" -m venv "$folder"
  quietly "$folder/bin/pip" install --disable-pip-version-check --no-compile -r "$requirements"
  [[ -z ${3:-} ]] || quietly "$folder/bin/pip" install --disable-pip-version-check --no-compile --no-deps -r "$root/$3"
  cat "$requirements" ${3:+"$root/$3"} >"$folder/requirements.txt"
}

test_environment() { python_environment build/venv tests/requirements.txt tests/requirements-alone.txt; }
