# shellcheck shell=bash
# Set-up shared by the scripts. Its messages go to standard error, which leaves standard output to results.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Warnings are errors only with QUEUEGRID_WERROR=ON in the environment, whatever build/ was last set up with.
werror=${QUEUEGRID_WERROR:-OFF}

# install_packages STEP...: installs what scripts/packages.txt lists for those steps and is missing.
install_packages() {
  local step package missing=() as_root=()
  while read -r step package; do
    if [[ " $* " == *" $step "* && $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
      missing+=("$package")
    fi
  done <"$root/scripts/packages.txt"
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure ON|OFF: sets up build/, with or without the tests and benchmarks.
configure() {
  cmake -S "$root" -B "$root/build" -G Ninja --log-level=WARNING \
    -DQUEUEGRID_TESTS="$1" -DQUEUEGRID_BENCH="$1" -DQUEUEGRID_WERROR="$werror" >/dev/null
}

# Sets up build/ for the program. One that is there already keeps its tests and benchmarks.
configure_program() {
  if [[ ! -f $root/build/build.ninja ]]; then
    configure OFF
  elif ! grep -qxF "QUEUEGRID_WERROR:BOOL=$werror" "$root/build/CMakeCache.txt"; then
    cmake -S "$root" -B "$root/build" --log-level=WARNING -DQUEUEGRID_WERROR="$werror" >/dev/null
  fi
}

# build TARGET...
build() {
  ninja -C "$root/build" -j "$(nproc)" "$@" >&2
}

# build_sanitized TARGET...: builds them in build-sanitized/, with AddressSanitizer and UndefinedBehaviorSanitizer.
build_sanitized() {
  install_packages build package test sanitize
  CXX=clang++-19 cmake -S "$root" -B "$root/build-sanitized" -G Ninja --log-level=WARNING \
    -DQUEUEGRID_SANITIZE=ON -DQUEUEGRID_WERROR=OFF -DQUEUEGRID_FAST_BUILD=OFF >/dev/null
  ninja -C "$root/build-sanitized" -j "$(nproc)" "$@" >&2
  export UBSAN_OPTIONS=print_stacktrace=1
}

# Sets up build/ with everything in it.
prepare_all() {
  install_packages build package test
  configure ON
}
