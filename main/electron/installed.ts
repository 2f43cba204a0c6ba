// Where an installer puts the verifier. packaging/assemble.ts builds the folder by these names.
import { join } from "node:path";
import type { Supervision } from "./supervisor.ts";

/** Beside app.asar and not in it, since only Electron can read an asar. */
export const VERIFIER_FOLDER = "verifier";

/** Apart from bin/, which can then go on the PATH without bringing a `node` along. */
export function runtimePath(verifierFolder: string, platform: string): string {
  return join(verifierFolder, "runtime", platform === "win32" ? "node.exe" : "node");
}

/** The fuses close these ways in for the shell. They do not reach the verifier's own runtime. */
export function installedVerifier(
  resourcesFolder: string,
  serveFlags: readonly string[],
  { NODE_OPTIONS: _options, NODE_PATH: _path, ...environment }: NodeJS.ProcessEnv,
): Pick<Supervision, "nodePath" | "args" | "environment"> {
  const folder = join(resourcesFolder, VERIFIER_FOLDER);
  const command = join(folder, "dist/main/cli/grainpass.js");
  return {
    nodePath: runtimePath(folder, process.platform),
    args: ["--disable-sigusr1", command, "serve", ...serveFlags],
    environment,
  };
}
