#!/bin/sh
# Install what `fishstock validate` needs on Debian or Ubuntu: R, JAGS, rjags, and an rpy2 that fits
# that R. Whatever is there already is left alone.
#
# Usage: scripts/install-r.sh PYTHON
set -eu

python=${1:?Give the Python to install rpy2 into, such as .venv/bin/python}

apt_install() {
    bash "$(dirname "$0")/install-system.sh" "$@"
}

rpy2_works() {
    "$python" -c 'import rpy2.rinterface as r; r.initr(); r.evalr("1")' >/dev/null 2>&1
}

Rscript -e 'library(rjags)' >/dev/null 2>&1 || apt_install r-base-core jags r-cran-rjags
rpy2_works && exit 0

# rpy2 compiles against R, and links to the libraries that R was built with.
apt_install make gcc libc6-dev libffi-dev libpcre2-dev liblzma-dev libbz2-dev zlib1g-dev \
    libicu-dev libtirpc-dev libdeflate-dev libzstd-dev libblas-dev liblapack-dev libreadline-dev
headers=$("$python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
[ -f "$headers/Python.h" ] || apt_install python3-dev

# Later releases of rpy2 call functions that R gained in 4.5.
if Rscript -e 'quit(status = getRversion() < "4.5")'; then
    fitting='rpy2>=3.6'
else
    fitting='rpy2==3.5.17'
fi
# A cached wheel may have been built against another R.
"$python" -m pip uninstall --quiet --yes rpy2 rpy2-rinterface rpy2-robjects 2>/dev/null
"$python" -m pip install --quiet --no-cache-dir "$fitting"
rpy2_works || { echo "$fitting was installed, but cannot start R." >&2; exit 1; }
