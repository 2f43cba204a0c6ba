import { expect, it } from "vitest";
import { aboutSqlite } from "../support/data-folder.ts";
import { fileSizeLimit } from "./crashes-disk.ts";
import { runFullDisk } from "./crashes-full-disk.ts";
import { runKills } from "./crashes-kills.ts";

it.concurrent("loses no result to a kill around a verdict", async () => {
  const { figures, violations } = await runKills(1, "test");
  expect(violations).toEqual([]);
  expect(figures["Approvals acknowledged"]).toBeGreaterThanOrEqual(2);
});

it.concurrent.skipIf(aboutSqlite("its file on the verifier's disk"))(
  "approves nothing on a full disk, and serves again once there is room",
  async ({ skip }) => {
    const outcome = await runFullDisk(fileSizeLimit, 1, "test");
    if (!outcome) return skip("prlimit is missing");
    expect(outcome.violations).toEqual([]);
    expect(outcome.figures).toMatchObject({
      "Purchases refused with 503": 1,
      "Approved with room again": 1,
    });
  },
);
