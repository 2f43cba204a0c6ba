import { existsSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { run } from "./programs.ts";

/** All that npm and git call. No Python, make or compiler is among them. */
const TOOLS = ["sh", "env", "git", "sed", "basename", "dirname", "uname", "tr", "cat", "expr"];
const NPM_VERSIONS = [10, 11];

const SYSTEM_PATH = (process.env.PATH ?? "")
  .split(delimiter)
  .filter((folder) => !folder.includes("node_modules"));

/** `npm run` describes this checkout in the environment. Only the way to the registry is kept. */
const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(NODE$|NODE_ENV|npm_(?!config_(registry|cache|userconfig|.*proxy)))/.test(name),
  ),
);

function onPath(name: string): string[] {
  return SYSTEM_PATH.map((folder) => join(folder, name)).filter((path) => existsSync(path));
}

async function systemNode20(): Promise<string | undefined> {
  for (const node of onPath("node")) {
    if ((await run(node, ["--version"], {})).startsWith("v20.")) return node;
  }
  return undefined;
}

/** For each version of npm, an environment whose PATH holds it, Node 20 and little else. */
export async function bareMachines(folder: string): Promise<Record<number, NodeJS.ProcessEnv>> {
  mkdirSync(folder);
  const manifest = { allowScripts: { node: true } };
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  const node = await systemNode20();
  const wanted = NPM_VERSIONS.map((version) => `npm${version}@npm:npm@${version}`);
  await run("npm", ["install", ...wanted, ...(node ? [] : ["node@20"])], {
    cwd: folder,
    env: { ...ENVIRONMENT, PATH: SYSTEM_PATH.join(delimiter) },
  });

  const machines = {};
  for (const version of NPM_VERSIONS) {
    const bin = join(folder, `bin${version}`);
    mkdirSync(bin);
    for (const tool of TOOLS) symlinkSync(onPath(tool)[0], join(bin, tool));
    symlinkSync(node ?? join(folder, "node_modules/node/bin/node"), join(bin, "node"));
    symlinkSync(join(folder, `node_modules/npm${version}/bin/npm-cli.js`), join(bin, "npm"));
    machines[version] = { ...ENVIRONMENT, PATH: bin, npm_config_prefer_offline: "true" };
  }
  return machines;
}
