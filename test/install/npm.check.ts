// `npm run test:install`. Installs this working tree outside the checkout, with the registry.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../main/package-root.ts";
import { NODE_LICENCE } from "../../packaging/assemble.ts";
import { afterPack } from "../../packaging/hooks.ts";
import { bareMachines } from "./bare-machine.ts";
import { expectPages, LOOPBACK, run, start } from "./programs.ts";

let machines: Record<number, NodeJS.ProcessEnv>;
let tarball: string;
let gitUrl: string;
let cwd: string;

async function pack(source: string, folder: string, env: NodeJS.ProcessEnv): Promise<string> {
  const said = await run("npm", ["pack", source], { cwd: folder, env });
  return join(folder, said.split("\n").at(-1));
}

async function commitWorkingTree(repository: string): Promise<string> {
  const git = (...args) =>
    run("git", [`--git-dir=${repository}`, "--work-tree=.", ...args], { cwd: PACKAGE_ROOT });
  await run("git", ["init", "--bare", repository], {});
  await git("add", "--all");
  await git("-c", "user.name=Test", "-c", "user.email=test@example.com", "commit", "-m", "Test");
  return `git+${pathToFileURL(repository)}`;
}

beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), "grainpass-sources-"));
  machines = await bareMachines(join(folder, "tools"));
  tarball = await pack(PACKAGE_ROOT, folder, machines[11]);
  gitUrl = await commitWorkingTree(join(folder, "grainpass.git"));
  return () => rmSync(folder, { recursive: true });
});

beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), "grainpass-installed-"));
  writeFileSync(join(cwd, "package.json"), "{}");
  mkdirSync(join(cwd, "global"));
  return () => rmSync(cwd, { recursive: true });
});

async function expectToWork(command: string, env: NodeJS.ProcessEnv): Promise<void> {
  const options = { cwd, env };
  expect(await run("node", ["--version"], options)).toMatch(/^v20\./);
  expect(await run(command, ["demo", "--no-window"], options)).toMatch(
    /Every outcome is the expected one\.$/,
  );

  const args = ["serve", "--data=data", ...LOOPBACK];
  const { child, exited, found } = await start(command, args, options, /Cashier: (\S+)\/cashier\//);
  await expectPages(found[1]);
  child.kill("SIGTERM");
  expect(await exited).toEqual([0, null]);
  await expect(fetch(`${found[1]}/healthz`)).rejects.toThrow();
}

test.each([
  { source: "npm pack", npm: 11 },
  { source: "npm pack", npm: 10 },
  { source: "a git URL", npm: 11 },
])("installed from $source by npm $npm, demo and serve work", async ({ source, npm }) => {
  const env = machines[npm];
  await run("npm", ["install", source === "npm pack" ? tarball : gitUrl], { cwd, env });
  expect(existsSync(join(cwd, "node_modules/grainpass/packaging/linux/grainpass.service"))).toBe(
    true,
  );
  await expectToWork(join(cwd, "node_modules/.bin/grainpass"), env);
});

const globally = () => ["--global", `--prefix=${join(cwd, "global")}`];

test("a global install from a git URL is refused with a way that works, by npm 10", async () => {
  const env = machines[10];
  await expect(run("npm", ["install", ...globally(), gitUrl], { cwd, env })).rejects.toThrow(
    'Run "npm pack" with the same address',
  );
  await run("npm", ["install", ...globally(), await pack(gitUrl, cwd, env)], { cwd, env });
  await expectToWork(join(cwd, "global/bin/grainpass"), env);
});

test("with install scripts blocked, the command names a remedy that works", async () => {
  const options = { cwd, env: machines[11] };
  const command = join(cwd, "global/bin/grainpass");
  await run("npm", ["install", ...globally(), "--ignore-scripts", tarball], options);
  await expect(run(command, ["--version"], options)).rejects.toThrow('"npm rebuild node"');
  await run("npm", ["rebuild", ...globally(), "node"], options);
  await expectToWork(command, options.env);
});

test("an installer whose runtime came without Node's licence gets it", () => {
  mkdirSync(join(cwd, "verifier/runtime"), { recursive: true });
  cpSync(join(PACKAGE_ROOT, "package.json"), join(cwd, "verifier/package.json"));
  afterPack({ appOutDir: cwd, packager: { getResourcesDir: (folder) => folder } });
  expect(readFileSync(join(cwd, "verifier", NODE_LICENCE), "utf8")).toMatch(
    /^Node\.js is licensed/,
  );
});
