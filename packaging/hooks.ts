// electron-builder calls each of these at the step that it is named after.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { AfterPackContext, BeforeBuildContext } from "electron-builder";
import { VERIFIER_FOLDER } from "../main/electron/installed.ts";
import { manifestOf, NODE_LICENCE } from "./assemble.ts";
import { fetchNodeLicence } from "./node-licence.ts";
import { stage } from "./stage.ts";

/** False keeps electron-builder from rebuilding native modules for Electron and from packing them. */
export async function beforeBuild({ platform, arch }: BeforeBuildContext): Promise<false> {
  await stage({ platform: platform.nodeName, arch });
  return false;
}

/** node_modules lacks Node's licence on Windows, and elsewhere after an `npm install`. */
export function afterPack({ packager, appOutDir }: AfterPackContext): void {
  const verifier = join(packager.getResourcesDir(appOutDir), VERIFIER_FOLDER);
  const licence = join(verifier, NODE_LICENCE);
  if (!existsSync(licence)) fetchNodeLicence(manifestOf(verifier).dependencies.node ?? "", licence);
}
