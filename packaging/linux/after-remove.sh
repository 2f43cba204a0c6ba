#!/bin/sh
# Runs as root after a removal or an upgrade. The shop's data and the user who owns it always stay.
case $1 in remove | 0) ;; *) exit 0 ;; esac

rm -f '/usr/bin/${executable}' /usr/bin/grainpass
if [ -d /run/systemd/system ]; then systemctl daemon-reload; fi
