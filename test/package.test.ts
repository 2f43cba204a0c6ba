import { readFileSync } from "node:fs";
import { expect, it } from "vitest";

const { packages } = JSON.parse(readFileSync(new URL("../package-lock.json", import.meta.url)));

it("installs without Python or make (see docs/development.md)", () => {
  expect(packages["node_modules/better-sqlite3"].gypfile).toBe(false);
});

it("names no registry, so that any mirror serves", () => {
  expect(Object.values(packages).filter(({ resolved }) => resolved)).toEqual([]);
});
