# `npm run installer` builds for the machine that it runs on. See docs/install.md.
appId: app.grainpass.terminal
productName: Grainpass
copyright: Copyright (c) 2026 The Grainpass contributors
artifactName: ${name}-${version}-${os}-${arch}.${ext}
directories:
  output: release
  buildResources: packaging
# A terminal fetches nothing, so it does not look for updates either.
publish: null
extraMetadata:
  desktopName: grainpass-terminal.desktop
  # deb and rpm insist on a home page. A distributor sets its own, and linux.maintainer.
  homepage: file:///opt/Grainpass/resources/verifier/README.md

# Assembles release/staged, and refuses a platform whose binaries are not installed.
beforeBuild: ./packaging/hooks.ts
# Adds Node's licence where node_modules has none.
afterPack: ./packaging/hooks.ts

# The shell alone. No native module runs inside Electron.
asar: true
files:
  - dist/main/electron/*.js
  - dist/main/package-root.js
  - dist/preload/preload.cjs
  - from: node_modules/zod
    to: node_modules/zod
    filter: [package.json, LICENSE, index.js, "v4/**/*.js"]

# The verifier: its Node runtime, dist/, the native modules, the wasm files and the command.
# electron-builder drops a node_modules that is directly in `from`, so this names the folder above.
extraResources:
  - from: release/staged/resources
    to: .

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  enableCookieEncryption: true
  grantFileProtocolExtraPrivileges: false
  # Apple silicon does not start a binary whose signature the fuses broke.
  resetAdHocDarwinSignature: true

win:
  target: nsis
  icon: renderer/ui/logo.svg
nsis:
  # Under Program Files, where a cashier's account cannot change the verifier.
  perMachine: true
  oneClick: false
  # The installer's administrator is not the user whose data folder the shop should be in.
  runAfterFinish: false
  deleteAppDataOnUninstall: false

mac:
  target: dmg
  icon: renderer/ui/logo.svg
  category: public.app-category.business
  hardenedRuntime: true
  entitlements: packaging/mac/entitlements.plist
  entitlementsInherit: packaging/mac/entitlements.plist
  extendInfo:
    NSLocalNetworkUsageDescription: Customers' phones reach this terminal over the shop's network.

linux:
  # No AppImage, which can install neither the udev rule nor the service.
  target: [deb, rpm]
  icon: release/staged/icons
  # `grainpass` is the command.
  executableName: grainpass-terminal
  syncDesktopName: true
  category: Office;Finance
  maintainer: The Grainpass contributors
  synopsis: Shop terminal that recognises a customer's phone
deb:
  afterInstall: packaging/linux/after-install.sh
  afterRemove: packaging/linux/after-remove.sh
  fpm:
    # node-hid's binary links to these two. `depends` would replace Electron's list.
    - --depends=libudev1
    - --depends=libusb-1.0-0
    - --before-remove
    - packaging/linux/before-remove.sh
    - packaging/linux/70-grainpass-readers.rules=/usr/lib/udev/rules.d/70-grainpass-readers.rules
    - packaging/linux/grainpass.service=/usr/lib/systemd/system/grainpass.service
    - packaging/linux/grainpass.sysusers=/usr/lib/sysusers.d/grainpass.conf
rpm:
  afterInstall: packaging/linux/after-install.sh
  afterRemove: packaging/linux/after-remove.sh
  fpm:
    - --depends=libudev.so.1()(64bit)
    - --depends=libusb-1.0.so.0()(64bit)
    # Build-id links would clash with those of any other package that holds the same Electron or Node.
    - --rpm-rpmbuild-define=_build_id_links none
    - --before-remove
    - packaging/linux/before-remove.sh
    - packaging/linux/70-grainpass-readers.rules=/usr/lib/udev/rules.d/70-grainpass-readers.rules
    - packaging/linux/grainpass.service=/usr/lib/systemd/system/grainpass.service
    - packaging/linux/grainpass.sysusers=/usr/lib/sysusers.d/grainpass.conf
