#!/bin/sh
# Installs or upgrades Stringwatch as a service. docs/install.md describes the folders.
set -eu

name=stringwatch
if [ "${1:-}" = --central ]; then name=stringwatch-central && shift; fi
if [ $# -ne 1 ]; then
  echo "Usage: install.sh [--central] PACKAGE, which is a tarball from \"npm pack\" or a git URL." >&2
  exit 2
fi
package=$1
if [ -e "$package" ]; then package=$(realpath "$package"); fi

# DESTDIR puts every file under another root. A new release must stay up for TRIAL_SECONDS.
root=${DESTDIR:-}
trial=${TRIAL_SECONDS:-30}
home=$root/opt/$name
data=$root/var/lib/$name
units=$root/etc/systemd/system
backup=$home/before-upgrade
program=$home/current/node_modules/.bin/stringwatch

fail() {
  echo "$1" >&2
  exit 1
}

activate() {
  source=$1/node_modules/stringwatch/systemd
  install -D -m 644 "$source/$name.service" "$units/$name.service" &&
    install -D -m 644 "$source/hardening.conf" "$units/$name.service.d/hardening.conf" &&
    ln -sfn "$1" "$home/next" && mv -T "$home/next" "$home/current" && sync -f "$home" &&
    systemctl daemon-reload && systemctl enable "$name" && systemctl start "$name"
}

stays_up() {
  pid=$(systemctl show --property MainPID --value "$name")
  echo "Watching the service for $trial s…"
  sleep "$trial"
  [ "$pid" != 0 ] && [ "$pid" = "$(systemctl show --property MainPID --value "$name")" ]
}

# With the service stopped, the files are a whole database.
copy_databases() {
  mkdir -p -m 700 "$2" && find "$1" -maxdepth 1 \( -name 'stringwatch.db*' -o -name 'central.db*' \) -exec cp -a -t "$2" {} +
}

if [ -z "$root" ]; then
  [ "$(id -u)" = 0 ] || fail "Run this as root, with sudo."
  PATH=/usr/local/bin:/usr/bin command -v node >/dev/null || fail "Install Node 20.19 or later into /usr/bin or /usr/local/bin, where a service finds it."
fi
id "$name" >/dev/null 2>&1 || useradd --system --home-dir "/var/lib/$name" --shell /usr/sbin/nologin "$name"
umask 022
mkdir -p "$home" "$data" "$root/etc/$name" "$root/usr/local/bin"
chown "$name:" "$data" "$root/etc/$name"

previous=$(readlink "$home/current" || true)
release=$(mktemp -d "$home/release-XXXXXX")
chmod 755 "$release"
trap '[ "$(readlink "$home/current")" = "$release" ] || rm -rf "$release"' EXIT
npm install --prefix "$release" --omit=dev --no-audit --no-fund -- "$package" || fail "The package cannot be installed. Nothing was changed."

if [ -n "$previous" ]; then
  systemctl stop "$name"
  rm -rf "$backup"
  if ! copy_databases "$data" "$backup"; then
    systemctl start "$name"
    fail "The database cannot be backed up to $backup, so the release in use stays. Free some space."
  fi
else
  echo "Keep this token for signing in:"
  runuser -u "$name" -- node "$release/node_modules/.bin/stringwatch" token --data "$data"
fi

if activate "$release" && stays_up; then
  ln -sfn "$program" "$root/usr/local/bin/stringwatch"
  for old in "$home"/release-*; do [ "$old" = "$release" ] || [ "$old" = "$previous" ] || rm -rf "$old"; done
  echo "$name is running."
  exit 0
fi

[ -n "$previous" ] || fail "The service does not stay up. \"journalctl -u $name\" says why."
systemctl stop "$name" || true
# The new release may have migrated the database, which the earlier one would then refuse.
rm -rf "$home/failed-upgrade"
copy_databases "$data" "$home/failed-upgrade" || true
rm -f "$data"/stringwatch.db* "$data"/central.db*
copy_databases "$backup" "$data"
activate "$previous"
fail "The new release did not stay up, so the earlier one and its database are back. \"journalctl -u $name\" says why."
