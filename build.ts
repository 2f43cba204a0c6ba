// Builds what has changed since the last build. npm runs this before `start`, `test` and every
// first `npx grainpass`, perhaps beside a running terminal, whose files must then be left alone.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, globSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

interface Step {
  /** The folder in dist/ that it fills. */
  readonly output: string;
  readonly inputs: readonly string[];
  readonly command: string;
}

const STEPS: readonly Step[] = [
  { output: "native", inputs: ["native/*.*"], command: "asc --config native/asconfig.json" },
  {
    output: "main",
    inputs: ["{main,preload}/**/*.*", "tsconfig*.json"],
    command: "tsc -p tsconfig.build.json",
  },
  {
    output: "pages",
    inputs: ["renderer/**/*.*", "main/contract/*.*", "vite.config.ts"],
    command: "vite build --logLevel warn && vite build --logLevel warn --mode phone",
  },
];

function digestOf({ inputs, command }: Step): string {
  const hash = createHash("sha256").update(command);
  for (const path of globSync([...inputs, "package-lock.json"]).sort()) {
    hash.update(path).update(readFileSync(path));
  }
  return hash.digest("hex");
}

for (const step of STEPS) {
  const folder = join("dist", step.output);
  const stamp = join(folder, ".built");
  const digest = digestOf(step);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === digest) continue;
  rmSync(stamp, { force: true });
  mkdirSync(folder, { recursive: true });
  // Standard output belongs to the command that follows, which may print JSON.
  execSync(step.command, { stdio: ["ignore", process.stderr, process.stderr] });
  writeFileSync(stamp, digest);
}
