# Sourced by the test scripts, from the project's root. Installs what they need, once.

# debian PACKAGE...
debian() {
  local missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# python_tools REQUIREMENTS: puts an environment with those packages first on the PATH.
python_tools() {
  local folder
  folder=${XDG_CACHE_HOME:-$HOME/.cache}/metsgate/python-$(cksum <"$1" | cut -d' ' -f1)
  if [ ! -e "$folder/complete" ]; then
    python3 -m venv --clear "$folder"
    "$folder/bin/pip" install --quiet --disable-pip-version-check -r "$1"
    touch "$folder/complete"
  fi
  PATH=$folder/bin:$PATH
}

# cargo_deny ARGUMENT...: runs cargo-deny. A package of it saves some minutes of compiling.
cargo_deny() {
  local version=0.19.0 folder
  folder=${XDG_CACHE_HOME:-$HOME/.cache}/metsgate/cargo-deny-$version
  if [ ! -x "$folder/bin/cargo-deny" ]; then
    if command -v micromamba >/dev/null; then
      micromamba create --quiet --yes --prefix "$folder" --channel conda-forge "cargo-deny=$version"
    else
      cargo install --locked --root "$folder" --version "$version" cargo-deny
    fi
  fi
  "$folder/bin/cargo-deny" --locked "$@"
}

# browser_tools: installs the packages that the scripts in tests/browser import.
browser_tools() (
  cd tests/browser || exit
  if ! cmp -s package-lock.json node_modules/installed-lock.json; then
    npm ci --ignore-scripts --no-audit --no-fund --loglevel error
    cp package-lock.json node_modules/installed-lock.json
  fi
)

# released COMMIT PROFILE: prints a folder with that commit's files and its binary as bin/metsgate. It needs the git history.
released() {
  local folder=${XDG_CACHE_HOME:-$HOME/.cache}/metsgate/released-$1-$2
  if [ ! -x "$folder/bin/metsgate" ]; then
    mkdir -p "$folder"
    git archive "$1" | tar -x -C "$folder" || return
    cargo install --quiet --locked --profile "$2" --path "$folder" --root "$folder" --target-dir "$folder/target" >&2 || return
    rm -rf "$folder/target"
  fi
  echo "$folder"
}
