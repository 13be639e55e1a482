# shellcheck shell=bash
# Installs and builds what the other scripts need. Each step does nothing when its result is already there.
# Progress goes to standard error, since standard output belongs to the program.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
artifacts=$root/artifacts
web=$root/services/gateway/web
mkdir -p "$artifacts"

export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 MSBUILDDISABLENODEREUSE=1
export PATH=$artifacts/dotnet:$artifacts/node/bin:$PATH:$artifacts/conda/bin:$artifacts/conda/sbin
if [[ -z ${EGRET_MODELS+set} && -d $root/../shared/data/models ]]; then
  EGRET_MODELS=$(cd "$root/../shared/data/models" && pwd)
  export EGRET_MODELS
fi

say() { echo "egret: $*" >&2; }
fail() { say "$*"; exit 1; }
has() { command -v "$1" >/dev/null; }

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { echo "$output" >&2; return 1; }
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

apt_update() {
  [[ -n ${apt_updated-} ]] || quietly as_root apt-get update || true
  apt_updated=1
}

apt_install() {
  has apt-get || fail "Install $* with this system's package manager, and run this again."
  say "Installing $*"
  apt_update
  quietly as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$@" ||
    fail "apt could not install $*. Install by hand, and run this again."
}

# Programs whose Debian package has their name.
need_programs() {
  local program missing=()
  for program; do has "$program" || missing+=("$program"); done
  ((${#missing[@]} == 0)) || apt_install "${missing[@]}"
}

# Modules for the system's Python, whose Debian package is python3-MODULE.
need_python_modules() {
  local module
  for module; do /usr/bin/python3 -c "import $module" 2>/dev/null || apt_install "python3-$module"; done
}

# The edge node needs it, and the rest of Egret makes pictures faster with it. Ubuntu's package lacks the 0.
need_turbojpeg() {
  [[ $(/sbin/ldconfig -p) != *libturbojpeg.so.0* ]] || return 0
  if grep -qs ubuntu /etc/os-release; then apt_install libturbojpeg; else apt_install libturbojpeg0; fi
}

need_gstreamer() {
  has gst-discoverer-1.0 && has gst-inspect-1.0 && gst-inspect-1.0 --exists rtspsrc && gst-inspect-1.0 --exists h264parse &&
    gst-inspect-1.0 --exists avdec_h264 && return
  apt_install gstreamer1.0-{tools,plugins-base-apps,plugins-good,plugins-bad,libav}
}

# Takes "create" or "install", a folder, and packages.
conda_forge() {
  quietly micromamba "$1" -y -p "$2" --override-channels -c conda-forge "${@:3}"
}

# Takes PROGRAM=PACKAGE pairs. Outside CI, a machine without micromamba goes without, and the tests that need them skip.
need_conda_programs() {
  local pair missing=() verb=create
  for pair; do has "${pair%%=*}" || missing+=("${pair#*=}"); done
  ((${#missing[@]} > 0)) || return 0
  if ! has micromamba; then
    [[ -z ${CI-} ]] || fail "CI needs micromamba, to install ${missing[*]}."
    say "Going without ${missing[*]}. To get them, install micromamba (https://mamba.readthedocs.io)."
    return 0
  fi
  say "Installing ${missing[*]} from conda-forge"
  [[ ! -d $artifacts/conda/conda-meta ]] || verb=install
  conda_forge "$verb" "$artifacts/conda" "${missing[@]}"
}

# Debian keeps PostgreSQL's server off the PATH.
need_cluster_servers() {
  need_programs redis-server
  has initdb || compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || apt_install postgresql
}

need_curl() { has curl || apt_install curl ca-certificates; }

need_dotnet() {
  if ! has dotnet || [[ $'\n'$(dotnet --list-sdks) != *$'\n10.'* ]]; then
    need_curl
    say "Installing the .NET 10 SDK into $artifacts/dotnet"
    curl -fsSL https://dot.net/v1/dotnet-install.sh |
      quietly bash -s -- --channel 10.0 --install-dir "$artifacts/dotnet" --no-path ||
      fail "The .NET 10 SDK could not be installed. Get it from https://dot.net, and run this again."
    hash -r
  fi
  DOTNET_ROOT=$(dirname "$(readlink -f "$(command -v dotnet)")")
  export DOTNET_ROOT
  # A bare system has no ICU, without which the SDK will not start.
  export DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1
}

# Vite needs Node.js 20.19 or 22.12, which is newer than Debian 12's and Ubuntu 24.04's.
need_node() {
  has npm && node -e 'const [a, b] = process.versions.node.split(".").map(Number);
    process.exit(a > 22 || (a === 22 && b >= 12) || (a === 20 && b >= 19) ? 0 : 1)' && return
  local version=v22.20.0 cpu=x64
  [[ $(uname -m) != aarch64 ]] || cpu=arm64
  say "Installing Node.js into $artifacts/node"
  rm -rf "$artifacts/node"
  if ! has micromamba || ! conda_forge create "$artifacts/node" nodejs=22; then
    need_curl
    mkdir -p "$artifacts/node"
    curl -fsSL "https://nodejs.org/dist/$version/node-$version-linux-$cpu.tar.gz" |
      tar xz --strip-components 1 -C "$artifacts/node" ||
      fail "Node.js could not be installed. Get version 22 or later from https://nodejs.org, and run this again."
  fi
  hash -r
}

# Unpacks one video from Debian's opencv-doc, without installing the package.
need_demo_footage() {
  export EGRET_DEMO_FOOTAGE=$artifacts/footage/vtest.avi
  [[ ! -s $EGRET_DEMO_FOOTAGE ]] || return 0
  has apt-get || return 1
  local folder status=0
  folder=$(mktemp -d)
  say "Fetching the demo footage"
  mkdir -p "$artifacts/footage"
  (
    cd "$folder" &&
      { apt-get download opencv-doc &>/dev/null || { apt_update && quietly apt-get download opencv-doc; }; } &&
      dpkg-deb --fsys-tarfile opencv-doc*.deb | tar xO --wildcards '*/vtest.avi' >vtest.avi &&
      mv vtest.avi "$EGRET_DEMO_FOOTAGE"
  ) || status=1
  rm -rf "$folder"
  return "$status"
}

# Runs a command if any of the paths before "--" has changed since the command last succeeded.
if_stale() {
  local stamp=$artifacts/.$1.stamp sources=()
  shift
  while [[ $1 != -- ]]; do sources+=("$1") && shift; done
  shift
  [[ ! -e $stamp || -n $(find "${sources[@]}" -name node_modules -prune -o -newer "$stamp" -print -quit) ]] || return 0
  touch "$stamp.new"
  "$@" || return 1
  mv "$stamp.new" "$stamp"
}

install_web_packages() { quietly npm --prefix "$web" ci --no-audit --no-fund; }

need_web_packages() {
  need_node
  [[ -d $web/node_modules ]] || rm -f "$artifacts/.packages.stamp"
  if_stale packages "$web/package-lock.json" -- install_web_packages
}

compile_web() {
  say "Building the web pages"
  quietly npm --prefix "$web" run build
}

build_web() {
  [[ -f $web/package.json ]] || return 0
  # The packages first: their new folder would make the pages look stale as soon as they were built.
  need_web_packages || fail "The web pages' packages could not be installed."
  if_stale web "$web" -- compile_web || fail "The web pages did not build."
}

# Lint is left to CI: a newer SDK's new rule must not keep anyone from running Egret.
compile() {
  say "Building ${1#"$root"/}"
  quietly dotnet build "$1" -p:RunAnalyzers=false -p:TreatWarningsAsErrors=false
}

build_program() {
  need_dotnet
  need_programs ffmpeg
  # Egret runs without it, so it is not worth a password prompt at each start.
  [[ -e $artifacts/.program.stamp ]] || (need_turbojpeg) || say "Going without libjpeg-turbo."
  build_web
  [[ -x $artifacts/bin/Egret.Host/release/egret ]] || rm -f "$artifacts/.program.stamp"
  if_stale program "$root"/{services,protos,Directory.*} -- compile "$root/services/host" || fail "Egret did not build."
}
