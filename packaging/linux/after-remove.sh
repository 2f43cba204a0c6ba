#!/bin/sh
# Runs as root after a removal or an upgrade. The shop's data and the user who owns it always stay.
case $1 in remove | 0) ;; *) exit 0 ;; esac

rm -f '/usr/bin/${executable}' /usr/bin/grainpass
profile='/etc/apparmor.d/${executable}'
if [ -f "$profile" ]; then
  apparmor_parser --remove "$profile" || true
  rm -f "$profile"
fi
if [ -d /run/systemd/system ]; then systemctl daemon-reload; fi
