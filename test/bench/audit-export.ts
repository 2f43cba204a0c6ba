import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { checkpointPath } from "../../main/audit/chain/checkpoint-file.ts";
import { publicKeyPem } from "../../main/audit/chain/signed-line.ts";
import { Signer } from "../../main/audit/chain/signer.ts";
import { DIST } from "../../main/package-root.ts";
import { openStore } from "../../main/store/open.ts";
import { buildAuditFixture } from "./audit-fixture.ts";
import { figure, heading, target } from "./output.ts";
import type { Reading } from "./served.ts";

const ROWS = 1_000_000;
const MAX_PEAK_BYTES = 300e6;

const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(0)} MB`;
const secondsSince = (startMs: number): string =>
  `${((performance.now() - startMs) / 1000).toFixed(1)} s`;

/** Runs the built command. The gauge's channel keeps its process there until it has been read. */
async function audit(...args: string[]): Promise<{ peakBytes: number; text: string }> {
  const gauge = new URL("./gauge.js", import.meta.url).href;
  const command = [join(DIST, "main", "cli", "main.js"), "audit", ...args, "--json"];
  const startMs = performance.now();
  const child = spawn(process.execPath, ["--import", gauge, ...command], {
    stdio: ["ignore", "pipe", "pipe", "ipc"],
  });
  const failed = new Promise<never>((_, reject) => {
    child.stderr.on("data", (line) => {
      if (!/^(Exporting|Checking): /.test(line)) reject(new Error(String(line)));
    });
    child.on("exit", (code) => reject(new Error(`audit ${args[0]} exited with ${code}.`)));
  });
  try {
    const [printed] = await Promise.race([once(child.stdout, "data"), failed]);
    const took = secondsSince(startMs);
    const { rows, status = "intact" } = JSON.parse(printed);
    if (rows < ROWS || status !== "intact") throw new Error(`audit ${args[0]} gave ${printed}`);
    child.send("read");
    const [{ peakBytes }] = (await Promise.race([once(child, "message"), failed])) as [Reading];
    return { peakBytes, text: `${megabytes(peakBytes)} peak, ${took}` };
  } finally {
    if (child.connected) child.disconnect();
  }
}

export async function benchAuditExport(scratch: string): Promise<void> {
  const folder = await mkdtemp(join(scratch, "export-"));
  const [dataDir, key] = [join(folder, "data"), join(folder, "key.pem")];
  const { rows } = await buildAuditFixture(dataDir, { rows: ROWS });
  heading(`Exporting and verifying ${rows.toLocaleString("en")} audit rows`);

  const store = await openStore(dataDir);
  const startMs = performance.now();
  await (await Signer.open({ store, dataDir, now: Date.now })).finish();
  const { size } = await stat(checkpointPath(dataDir));
  figure(
    "signing a log for the first time",
    `${secondsSince(startMs)}, ${megabytes(size)} on disk`,
  );
  await writeFile(key, publicKeyPem(store.keys.audit));
  await store.db.destroy();

  figure("audit verify", (await audit("verify", "--data", dataDir)).text);
  for (const format of ["csv", "xlsx", "jsonl"]) {
    const out = join(folder, `audit.${format}`);
    const { peakBytes, text } = await audit(
      "export",
      "--data",
      dataDir,
      "--format",
      format,
      "--out",
      out,
    );
    const name = `audit export, ${megabytes((await stat(out)).size)} of ${format}`;
    if (format === "csv")
      target(name, text, `under ${megabytes(MAX_PEAK_BYTES)}`, peakBytes < MAX_PEAK_BYTES);
    else figure(name, text);
    if (format === "jsonl")
      figure("audit verify --file", (await audit("verify", "--file", out, "--key", key)).text);
    await rm(out);
  }
  await rm(folder, { recursive: true });
}
