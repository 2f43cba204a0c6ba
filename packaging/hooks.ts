// electron-builder calls each of these at the step that it is named after.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { BeforeBuildContext } from "electron-builder";
import { AssemblyError, NODE_LICENCE } from "./assemble.ts";
import { STAGED_VERIFIER, stage } from "./stage.ts";

/** False keeps electron-builder from rebuilding native modules for Electron and from packing them. */
export async function beforeBuild({ platform, arch }: BeforeBuildContext): Promise<false> {
  await stage({ platform: platform.nodeName, arch });
  return false;
}

/** A folder can be tried without Node's licence, but an installer is passed on. */
export function artifactBuildStarted(): void {
  if (existsSync(join(STAGED_VERIFIER, NODE_LICENCE))) return;
  throw new AssemblyError(
    'An installer must carry Node\'s licence, which "npm install" removes from node_modules. ' +
      'Run "npm ci", and build again.',
  );
}
