import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Page } from "playwright-core";
import { expect } from "vitest";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");
const RUN = `axe.run({ resultTypes: ["violations"] }).then(({ violations }) => violations
  .filter(({ impact }) => impact === "serious" || impact === "critical")
  .map(({ id, nodes }) => id + ": " + nodes.map(({ html }) => html.slice(0, 120)).join(" ")))`;

/** Fails on any serious or critical finding of axe. Evaluating it gets past the page's CSP. */
export async function expectAccessible(page: Page): Promise<void> {
  await page.bringToFront();
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(AXE);
  expect(await page.evaluate(RUN), page.url()).toEqual([]);
}
