import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SENTINEL } from "@electron/fuses/dist/constants.js";
import { vi } from "vitest";
import { PACKAGE_ROOT } from "../../main/package-root.ts";

/** Electron's own defaults, as version 1 of the wire with eight fuses. */
const FUSE_WIRE = "\x01\x0810110001";

export interface PackagePlan {
  /** For fpm, which would make the deb or the rpm. */
  readonly args: string[];
  /** After an installation, after a removal and before one. */
  readonly scripts: string[];
  readonly desktopEntry: string;
}

/**
 * Runs electron-builder on electron-builder.yml, up to where it would fetch fpm. A file that holds
 * only the fuses stands in for Electron, and Node's licence is not fetched, so nothing is downloaded.
 */
export async function buildForLinux(folder: string): Promise<PackagePlan[]> {
  const electronDist = join(folder, "electron");
  mkdirSync(join(electronDist, "resources"), { recursive: true });
  writeFileSync(join(electronDist, "electron"), SENTINEL + FUSE_WIRE);

  vi.stubEnv("USE_HARD_LINKS", "true");
  const { Packager, Platform } = await import("app-builder-lib");
  const plans: PackagePlan[] = [];
  await new Packager({
    projectDir: PACKAGE_ROOT,
    targets: Platform.LINUX.createTarget(),
    config: { electronDist, directories: { output: folder }, afterPack: null },
    async effectiveOptionComputed([args, desktopFile]) {
      const scripts = ["--after-install", "--after-remove", "--before-remove"].map((flag) =>
        readFileSync(args[args.indexOf(flag) + 1], "utf8"),
      );
      plans.push({ args, scripts, desktopEntry: readFileSync(desktopFile, "utf8") });
      return true;
    },
  }).build();
  return plans;
}
