import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { DIST } from "../../main/package-root.ts";
import { encodeJpeg } from "../../main/simulator/photograph.ts";
import { noise, wallPhoto } from "../prnu/cameras.ts";

const folder = mkdtempSync(join(tmpdir(), "grainpass-match-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, bytes) {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

const photo = async (name, sensor) =>
  file(name, await encodeJpeg(wallPhoto([[noise(sensor), 0.7]]), 92));
const references = [await photo("one.JPG", "own"), await photo("zwei ü.png", "own")];
const own = await photo("no extension", "own");
const other = await photo("other.heic", "other");

function match(args, node = process.execPath) {
  const command = [join(DIST, "main/cli/grainpass.js"), "match", ...args];
  return spawnSync(node, command, { encoding: "utf8" });
}

it("prints one JSON object, whatever the files are called", () => {
  const [same, different] = [own, other].map((query) =>
    match(["--reference", ...references, "--query", query, "--json"]),
  );
  expect([same.status, different.status]).toEqual([0, 0]);
  expect(JSON.parse(same.stdout)).toMatchObject({ decision: "match" });
  expect(JSON.parse(different.stdout)).toMatchObject({ decision: "no-match" });
  expect(JSON.parse(same.stdout).score).toBeGreaterThan(10 * JSON.parse(different.stdout).score);
});

it("prints a sentence without --json, when started by the system's Node", () => {
  // npm names the Node that runs it, which may be too old for the verifier.
  const node = process.env.npm_node_execpath;
  expect(match(["--reference", ...references, "--query", own], node).stdout).toMatch(
    /^match: .*score \d/,
  );
});

it.each([
  ["there is no such file", () => join(folder, "missing.jpg")],
  ["it is a folder", () => folder],
  ["the file is empty", () => file("empty.jpg", "")],
  ["it is not an image", () => file("notes.jpg", "Dear diary")],
  ["the image is truncated", () => file("cut.jpg", Buffer.from([0xff, 0xd8, 0xff, 0xe0, 0]))],
  [
    "the file is larger than 40 MB",
    () => {
      truncateSync(file("huge.jpg", ""), 3_000_000_000);
      return join(folder, "huge.jpg");
    },
  ],
])("exits 2 and names the file when %s", (cause, make) => {
  const path = make();
  const { status, stdout, stderr } = match(["--reference", path, "--query", own, "--json"]);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(`${path}: ${cause}`);
});

it("exits 2 without a query", () => {
  const { status, stderr } = match(["--reference", own]);
  expect(status).toBe(2);
  expect(stderr).toContain("--query");
});
