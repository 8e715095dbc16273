# Shared by the scripts beside it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
if [ -z "${COMMSCORES_DATA:-}" ] && [ -d ../shared/data ]; then
  export COMMSCORES_DATA="$root/../shared/data"
fi

step() { printf '\n== %s (%d s)\n' "$1" "$SECONDS"; }

# The first of the given Python versions that is on PATH or in pyenv; nothing if there is none.
find_python() {
  for version in "$@"; do
    for python in "python$version" "${PYENV_ROOT:-$HOME/.pyenv}/versions/$version".*/bin/python; do
      if "$python" -c '' 2>/dev/null; then echo "$python"; return; fi
    done
  done
}

# The Python of a virtual environment, which Windows keeps in another folder.
python_in() { if [ -d "$1/Scripts" ]; then echo "$1/Scripts/python.exe"; else echo "$1/bin/python"; fi; }

# NetworkX's own community and cut tests, on our backend, in the given environment.
networkx_suite() (
  cd "$scratch"
  "$1/bin/python" -c 'import networkx; print("NetworkX", networkx.__version__)'
  NETWORKX_TEST_BACKEND=commscores NETWORKX_FALLBACK_TO_NX=True "$1/bin/python" -m pytest -q -rxXs \
    --pyargs networkx.algorithms.community networkx.algorithms.tests.test_cuts
)
