// Both engines read the same drawn strips, and so does the whole reader that is built on the winner.
import { fork } from "node:child_process";
import { once } from "node:events";
import { findHost } from "../../main/address-bar/host.ts";
import { evenOut, inkOf } from "../../main/address-bar/ocr/ink.ts";
import { crop } from "../../main/address-bar/ocr/plane.ts";
import { readLine } from "../../main/address-bar/ocr/read-line.ts";
import { runsOf } from "../../main/address-bar/ocr/runs.ts";
import { loadReader, readBar } from "../../main/address-bar/read-bar.ts";
import { drawStrip, randomLook } from "../address-bar/ocr/drawn-strip.ts";
import {
  DISGUISES,
  randomAddress,
  randomHost,
  randomLookAlike,
} from "../address-bar/ocr/look-alikes.ts";
import { count, printTable, quantile, rounded } from "./figures.ts";

const KINDS = Object.keys(DISGUISES);

/** The address alone, dark on white and with its dim parts raised: the same help for either engine. */
function lineOf({ image, bar }) {
  const ink = inkOf(image, bar);
  const { left, right } = runsOf(ink).reduce((a, b) =>
    b.right - b.left > a.right - a.left ? b : a,
  );
  const line = evenOut(
    crop(ink, { left: left - 10, right: right + 10, top: 0, bottom: ink.height }),
  );
  return {
    ...line,
    data: new Uint8Array(new Uint8ClampedArray(line.data.map((value) => 255 * (1 - value)))),
  };
}

function hostIn(text: string): string | null {
  const found = findHost(text.replace(/\s/g, ""));
  return typeof found === "string" ? null : found.host;
}

const READERS = {
  "tesseract.js": async () => {
    const { read } = await (await import("../address-bar/ocr/tesseract.ts")).startTesseract();
    return async (strip) => hostIn(await read(lineOf(strip)));
  },
  PaddleOCR: async () => {
    await loadReader();
    return async (strip) => hostIn((await readLine(lineOf(strip))).text);
  },
  "PaddleOCR and the pixel checks": async () => {
    await loadReader();
    return async (strip) => (await readBar(strip)).host;
  },
};

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function measure(name: string, strips) {
  const [bytesBefore, started] = [process.memoryUsage.rss(), cpuMs()];
  const read = await READERS[name]();
  const loadMs = cpuMs() - started;
  const [hosts, timesMs] = [[], []];
  for (const strip of strips) {
    const before = cpuMs();
    hosts.push(await read(strip));
    timesMs.push(cpuMs() - before);
  }
  return { hosts, loadMs, timesMs, addedBytes: process.memoryUsage.rss() - bytesBefore };
}

/** In a process of its own, so that its memory is its own. */
async function measureApart(name: string, strips) {
  const child = fork(import.meta.filename, { serialization: "advanced" });
  child.send({ name, strips });
  const ended = once(child, "exit").then(([code]) => [{ failure: `${name} ended with ${code}.` }]);
  const [result] = await Promise.race([once(child, "message"), ended]);
  if (result.failure) throw new Error(result.failure);
  return result;
}

export async function evaluateOcrEngines(trials: number, seed: string): Promise<void> {
  const cases = [];
  for (let trial = 0; trial < 2 * trials; trial++) {
    const own = `${seed}:${trial}`;
    const kind = trial < trials ? null : KINDS[trial % KINDS.length];
    const { real, shown } = kind
      ? randomLookAlike(kind, own)
      : { real: randomHost(own), shown: randomHost(own) };
    cases.push({
      kind,
      real,
      strip: await drawStrip(randomAddress(shown, own), { ...randomLook(own), chip: "" }),
    });
  }
  const rows = [];
  const byKind = KINDS.map((kind) => ({
    Disguise: kind,
    Strips: count(cases, (one) => one.kind === kind),
  }));
  for (const name of Object.keys(READERS)) {
    const { hosts, loadMs, timesMs, addedBytes } = await measureApart(
      name,
      cases.map(({ strip }) => strip),
    );
    const asReal = cases.filter(({ real }, at) => hosts[at] === real);
    rows.push({
      Reader: name,
      "Genuine read right": count(asReal, ({ kind }) => !kind),
      "Genuine read as another host": count(
        cases,
        ({ kind, real }, at) => !kind && hosts[at] && hosts[at] !== real,
      ),
      "Look-alikes read as the real host": count(asReal, ({ kind }) => kind),
      "CPU to load, ms": rounded(loadMs),
      "CPU a strip, median ms": rounded(quantile(timesMs, 0.5)),
      "Memory added, MB": rounded(addedBytes / 1e6),
    });
    for (const row of byKind) row[name] = count(asReal, ({ kind }) => kind === row.Disguise);
  }
  printTable(`Simulated address bars: ${trials} genuine and ${trials} look-alikes`, rows);
  printTable("Look-alikes read as the real host", byKind);
}

if (import.meta.main) {
  const [{ name, strips }] = await once(process, "message");
  process.send(await measure(name, strips), () => process.exit(0));
}
