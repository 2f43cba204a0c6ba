import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { beforeEach, expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../main/package-root.ts";
import { assembleVerifier, NODE_LICENCE } from "../../packaging/assemble.ts";
import { filesBelow, isPrebuild, neededFiles } from "../../packaging/package-files.ts";
import { productionPackages } from "../../packaging/production-packages.ts";

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "grainpass-assemble-"));
  return () => rmSync(folder, { recursive: true });
});

function write(path: string, content: object): void {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), JSON.stringify(content));
}

test.each([
  ["win32", "x64"],
  ["win32", "arm64"],
  ["darwin", "x64"],
  ["darwin", "arm64"],
  ["linux", "x64"],
  ["linux", "arm64"],
])("%s-%s gets its own sharp, SQLite and node-hid, and no other's", (platform, arch) => {
  const target = { platform, arch };
  const sharps = productionPackages(PACKAGE_ROOT, target)
    .map(({ path }) => path)
    .filter((path) => /@img\/sharp-(?!libvips)/.test(path));
  expect(sharps).toEqual([`node_modules/@img/sharp-${platform}-${arch}`]);

  const prebuilds = (name) =>
    neededFiles(filesBelow(join(PACKAGE_ROOT, "node_modules", name)), target).filter(isPrebuild);
  expect(prebuilds("better-sqlite3")).toEqual([`prebuilds/${platform}-${arch}.node`]);
  expect(prebuilds("node-hid").map(dirname)).toEqual(
    (platform === "linux" ? ["HID", "HID_hidraw"] : ["HID"]).map(
      (name) => `prebuilds/${name}-${platform}-${arch}`,
    ),
  );
});

test("packages are found as Node finds them, and development ones are left out", () => {
  const needs = (...names) => ({ dependencies: Object.fromEntries(names.map((n) => [n, "*"])) });
  write("package-lock.json", {
    packages: {
      "": needs("a", "node"),
      "node_modules/a": { ...needs("@s/b"), peerDependencies: { absent: "*", tool: "*" } },
      "node_modules/a/node_modules/@s/b": needs("a", "c"),
      "node_modules/@s/b": {},
      "node_modules/c": { os: ["!win32"] },
      "node_modules/node": {},
      "node_modules/tool": { dev: true },
    },
  });
  const paths = (platform) =>
    productionPackages(folder, { platform, arch: "x64" }).map(({ path }) => path);
  expect(paths("win32")).toEqual(["node_modules/a", "node_modules/a/node_modules/@s/b"]);
  expect(paths("linux")).toEqual([...paths("win32"), "node_modules/c"]);
});

test.each([
  { platform: process.platform === "win32" ? "linux" : "win32", arch: process.arch },
  { platform: process.platform, arch: process.arch === "x64" ? "arm64" : "x64" },
])("another machine's verifier is refused, and nothing is written: %o", (target) => {
  expect(() => assembleVerifier(PACKAGE_ROOT, target, join(folder, "out"))).toThrow(
    `Run "npm ci" on a ${target.platform}-${target.arch} machine`,
  );
  expect(existsSync(join(folder, "out"))).toBe(false);
});

test("each thing that a checkout lacks is named, until it can be assembled", () => {
  const assemble = () => assembleVerifier(folder, process, join(folder, "out"));
  const own = { files: [], dependencies: { node: process.versions.node, a: "2" } };
  write("package.json", own);
  write("package-lock.json", { packages: { "": own, "node_modules/a": { version: "2" } } });
  const node = relative(join(folder, "node_modules/node"), process.execPath);
  write("node_modules/node/package.json", { bin: { node } });
  expect(assemble).toThrow("node_modules/a 2 is not installed");
  write("node_modules/a/package.json", { version: "1" });
  expect(assemble).toThrow("node_modules/a 2 is not installed");
  write("node_modules/a/package.json", { version: "2" });
  write("node_modules/a/prebuilds/aix-ppc64.node", {});
  expect(assemble).toThrow("node_modules/a has no binary for it");
  rmSync(join(folder, "node_modules/a/prebuilds"), { recursive: true });
  expect(assemble).toThrow('dist/main is not built. Run "npm run build".');

  const licence = `node_modules/node/node_modules/node-any-${process.arch}/LICENSE`;
  const stamps = ["main", "native", "pages"].map((part) => `dist/${part}/.built`);
  const commands = ["packaging/bin/grainpass", "packaging/bin/grainpass.cmd"];
  for (const path of [licence, ...stamps, ...commands]) write(path, {});
  assemble();
  expect(existsSync(join(folder, "out", NODE_LICENCE))).toBe(true);
});

test.each([
  ["true", 'Run "npm pack"'],
  ["", 'Run "npm ci"'],
])("a build without its tools, with npm's global set to %j, says %s", (global, remedy) => {
  const { status, stderr } = spawnSync(
    process.execPath,
    [join(PACKAGE_ROOT, "packaging/prepare.js")],
    { cwd: folder, env: { npm_config_global: global }, encoding: "utf8" },
  );
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining(remedy) });
});
