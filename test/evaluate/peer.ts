import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import heic from "heic-decode";
import sharp from "sharp";
import type { Group } from "./devices.ts";

const SCRIPT = join(import.meta.dirname, "peer.py");
const CACHE = join(tmpdir(), "grainpass-peer");

/** The usual threshold for PCE, and the one that prnu-python's sources use. */
export const PEER_THRESHOLD = 60;

export interface TrialScores {
  device: string;
  own: number;
  impostors: number[];
}

function runPeer(folder: string, mode: "trials" | "speed", input: unknown) {
  // The peer runs at its best: one thread, and an allocator that keeps its large arrays' pages.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
  const tuning = { MALLOC_TRIM_THRESHOLD_: "8000000000", MALLOC_MMAP_MAX_: "0" };
  return execFileSync(process.env.PYTHON ?? "python3", [SCRIPT, folder, mode], {
    input: JSON.stringify(input),
    env: { ...env, ...tuning, OPENBLAS_NUM_THREADS: "1" },
    stdio: ["pipe", "pipe", "inherit"],
    encoding: "utf8",
  });
}

/** The peer cannot read HEIC, so it gets the same pixels as a TIFF. */
async function readable(path: string, folder: string) {
  if (!/\.heic$/i.test(path)) return path;
  const { width, height, data } = await heic({ buffer: readFileSync(path) });
  const copy = join(folder, `${createHash("sha256").update(path).digest("hex")}.tiff`);
  await sharp(data, { raw: { width, height, channels: 4 } })
    .tiff({ compression: "none" })
    .toFile(copy);
  return copy;
}

/** Takes a quarter of an hour, so the scores for the same script and trials are kept. */
export async function peerScores(folder: string, groups: Group[]): Promise<TrialScores[]> {
  const key = createHash("sha256").update(readFileSync(SCRIPT)).update(JSON.stringify(groups));
  const saved = join(CACHE, `${key.update(folder).digest("hex")}.json`);
  if (!existsSync(saved)) {
    const copies = join(CACHE, "copies");
    mkdirSync(copies, { recursive: true });
    const input = [];
    for (const group of groups) {
      const photos = [];
      for (const path of group.photos) photos.push(await readable(path, copies));
      input.push({ ...group, photos });
    }
    writeFileSync(saved, runPeer(folder, "trials", input));
    rmSync(copies, { recursive: true });
  }
  return JSON.parse(readFileSync(saved, "utf8"));
}

export function peerMilliseconds(folder: string, photo: string): number {
  return JSON.parse(runPeer(folder, "speed", photo));
}
