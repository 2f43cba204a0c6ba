#!/bin/sh
# Runs as root after an installation or an upgrade. electron-builder fills in the names in braces.
set -e
app='/opt/${sanitizedProductName}'

ln -sf "$app/${executable}" '/usr/bin/${executable}'
ln -sf "$app/resources/verifier/bin/grainpass" /usr/bin/grainpass

# Chromium's sandbox falls back on this helper where user namespaces are restricted, as on Ubuntu 24.04.
chmod 4755 "$app/chrome-sandbox"

if command -v systemd-sysusers >/dev/null; then systemd-sysusers grainpass.conf; fi

# Neither udev nor systemd runs while a disk image is being prepared.
if [ -d /run/systemd/system ]; then
  udevadm control --reload && udevadm trigger --subsystem-match=hidraw || true
  systemctl daemon-reload
  # Whether the service runs at all is the shop's choice.
  systemctl try-restart grainpass.service
fi
