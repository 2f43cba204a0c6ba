#!/bin/sh
# Runs as root after an installation or an upgrade. It takes the place of electron-builder's own
# script, and so also does that one's work for Chromium's sandbox.
set -e
app='/opt/${sanitizedProductName}'

ln -sf "$app/${executable}" '/usr/bin/${executable}'
ln -sf "$app/resources/verifier/bin/grainpass" /usr/bin/grainpass

# The sandbox needs user namespaces, or else a helper that runs as root.
if unshare --user true 2>/dev/null; then
  chmod 0755 "$app/chrome-sandbox"
else
  chmod 4755 "$app/chrome-sandbox"
fi
# From 24.04 on, Ubuntu gives user namespaces only to programs with a profile. Older parsers reject it.
profile=$app/resources/apparmor-profile
if apparmor_parser --skip-kernel-load --skip-cache "$profile" >/dev/null 2>&1; then
  cp "$profile" '/etc/apparmor.d/${executable}'
  apparmor_parser --replace '/etc/apparmor.d/${executable}' || true
fi

if command -v systemd-sysusers >/dev/null; then systemd-sysusers grainpass.conf; fi

# Neither udev nor systemd runs while a disk image is being prepared.
if [ -d /run/systemd/system ]; then
  udevadm control --reload && udevadm trigger --subsystem-match=hidraw || true
  systemctl daemon-reload
  # Whether the service runs at all is the shop's choice.
  systemctl try-restart grainpass.service
fi
