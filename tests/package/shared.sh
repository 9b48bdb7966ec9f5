# shellcheck shell=bash
# For the scripts that run inside the system that tests/package/run boots.
set -euo pipefail
trap 'echo "package: FAILED at line $LINENO of $0"; journalctl -u metsgate --no-pager | tail -n 20' ERR
export DEBIAN_FRONTEND=noninteractive
settings=/etc/metsgate/metsgate.toml
apt() { apt-get -qq -y --no-install-recommends "$@" >/dev/null; }
ask() { curl --silent --fail --retry 30 --retry-delay 1 --retry-all-errors "http://127.0.0.1:8080$1"; }
headers() { ask '/oai?verb=ListIdentifiers&metadataPrefix=mets' | tr -d '\n' | grep -o '<header.*</header>'; }
main_process() { systemctl show --property MainPID --value metsgate; }
order() { runuser -u metsgate -- metsgate --config $settings "$@"; }
