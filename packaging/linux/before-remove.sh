#!/bin/sh
# Runs as root before a removal or an upgrade. dpkg calls a removal "remove", and rpm "0".
case $1 in remove | 0) ;; *) exit 0 ;; esac

if [ -d /run/systemd/system ]; then systemctl stop grainpass.service; fi
if command -v systemctl >/dev/null; then systemctl disable grainpass.service || true; fi
