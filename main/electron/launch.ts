import { join } from "node:path";
import { z } from "zod";
import { DIST } from "../package-root.ts";

/** What the command line tells the shell. It travels in the environment, past Chromium's flags. */
const Launch = z.object({
  nodePath: z.string(),
  serveFlags: z.array(z.string()),
  profileFolder: z.string(),
});
export type Launch = z.infer<typeof Launch>;

const VARIABLE = "GRAINPASS_LAUNCH";

/** The shell's exit code when it works but the verifier does not, so no other window would help. */
export const VERIFIER_FAILED = 3;

export function launchEnvironment(launch: Launch, base: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  // Editors built on Electron set this in their terminals, and it turns Electron into bare Node.
  const { ELECTRON_RUN_AS_NODE: _, ...rest } = base;
  return { ...rest, [VARIABLE]: JSON.stringify(launch) };
}

/** Null when the shell was started directly. */
export function readLaunch(environment: NodeJS.ProcessEnv): Launch | null {
  const text = environment[VARIABLE];
  return text === undefined ? null : Launch.parse(JSON.parse(text));
}

export function serveArguments(serveFlags: readonly string[]): string[] {
  return [join(DIST, "main/cli/grainpass.js"), "serve", ...serveFlags];
}
