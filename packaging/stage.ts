// Fills release/staged, from which electron-builder.yml takes the verifier and the icons.
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { VERIFIER_FOLDER } from "../main/electron/installed.ts";
import { PACKAGE_ROOT } from "../main/package-root.ts";
import { AssemblyError, assembleVerifier } from "./assemble.ts";
import type { Target } from "./production-packages.ts";

const STAGE = join(PACKAGE_ROOT, "release/staged");
const STAGED_VERIFIER = join(STAGE, "resources", VERIFIER_FOLDER);

/** The sizes of Linux's hicolor theme. electron-builder makes the .ico and .icns from the logo. */
const ICON_SIZES_PX = [16, 32, 48, 64, 128, 256, 512];

async function drawIcons(folder: string): Promise<void> {
  const logo = readFileSync(join(PACKAGE_ROOT, "renderer/ui/logo.svg"));
  mkdirSync(folder, { recursive: true });
  for (const size of ICON_SIZES_PX) {
    await sharp(logo)
      .resize(size, size)
      .toFile(join(folder, `${size}x${size}.png`));
  }
}

export async function stage(target: Target): Promise<void> {
  rmSync(STAGE, { recursive: true, force: true });
  assembleVerifier(PACKAGE_ROOT, target, STAGED_VERIFIER);
  await drawIcons(join(STAGE, "icons"));
}

if (import.meta.main) {
  try {
    await stage(process);
    process.stdout.write(`${STAGED_VERIFIER}\n`);
  } catch (error) {
    if (!(error instanceof AssemblyError)) throw error;
    process.stderr.write(`${error.message}\n`);
    process.exitCode = 2;
  }
}
