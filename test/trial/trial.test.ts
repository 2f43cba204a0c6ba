import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { cp, readdir, readFile, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import sharp from "sharp";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { reportText } from "../../main/cli/trial/table.ts";
import type { StartSession } from "../../main/contract/session.ts";
import { DIST } from "../../main/package-root.ts";
import type { GreyImage } from "../../main/photo/image.ts";
import { expose } from "../../main/simulator/photograph.ts";
import { syntheticSensor } from "../../main/simulator/sensor.ts";
import { handHeldShot } from "../../main/simulator/shot.ts";
import { folderBytes, trialPath } from "../../main/trial/folder.ts";
import type { TrialReport } from "../../main/trial/report.ts";
import type { Analyst } from "../../main/workers/analyst.ts";
import { auditRows, firstBrokenSeq } from "../store/audit-chain.ts";
import { ENROLMENT, PURCHASE, walk } from "../support/counter.ts";
import { sharedAnalyst } from "../support/shared-analyst.ts";
import {
  aboutSqlite,
  removeFolder,
  startTestVerifier,
  temporaryFolder,
} from "../support/verifier.ts";

type Camera = (screen: GreyImage, photoNumber: number) => Promise<Uint8Array>;

const SKIP = aboutSqlite("trials");
const SIZE = { width: 2048, height: 1536 };
const CAREFUL = { fill: 0.9, blurPx: 0.7, tiltDeg: 8 };
const TRIAL = { maxBytes: 1e9 };

let shots = 0;

function camera(model: string, darkPhoto = -1): Camera {
  const sensor = syntheticSensor({ seed: model, ...SIZE });
  return (screen, photoNumber) => {
    const exposure = photoNumber === darkPhoto ? 0.05 : 1;
    const { data } = expose(screen, sensor, handHeldShot(shots++, { ...CAREFUL, exposure }));
    return sharp(data, { raw: { ...SIZE, channels: 1 } })
      .withExif({ IFD0: { Make: "Acme", Model: model } })
      .jpeg({ quality: 90, optimiseCoding: false })
      .toBuffer();
  };
}

function trial(dataDir: string, ...args: string[]): Promise<{ stdout: string; stderr: string }> {
  const command = [join(DIST, "main/cli/main.js"), "trial", ...args, "--data", dataDir];
  return promisify(execFile)(process.execPath, command, { timeout: 60_000 });
}

const events = (dataDir: string): string[] => auditRows(dataDir).map(({ event }) => event);

let analyst: Analyst;
const folders: string[] = [];
beforeAll(async () => {
  analyst = await sharedAnalyst();
});
afterAll(() => Promise.all(folders.map(removeFolder)));

async function newFolder(): Promise<string> {
  folders.push(await temporaryFolder());
  return folders.at(-1);
}

/** One run of a verifier, in which a phone enrols with a single photo. */
async function enrolOnce(dataDir: string, trial?: typeof TRIAL) {
  const verifier = await startTestVerifier({ analyst, dataDir, trial, enrolmentPhotos: 1 });
  try {
    const browser = verifier.newBrowser();
    const { phoneUrl } = await verifier.staff.start(ENROLMENT as StartSession);
    const { photosKept } = await browser.claim(phoneUrl);
    const { state } = await walk(verifier, browser, camera("One"), ENROLMENT);
    return { photosKept, state, logLines: verifier.logLines };
  } finally {
    await verifier.close();
  }
}

describe.skipIf(SKIP)("keeping photos", () => {
  it("is announced before the customer confirms, and ends with the run", async () => {
    const dataDir = await newFolder();
    expect(await enrolOnce(dataDir, TRIAL)).toMatchObject({ photosKept: true, state: "enrolled" });
    const names = await readdir(trialPath(dataDir));
    expect(names.map((name) => name.split(".").at(-1)).sort()).toEqual([
      "ending",
      "photo",
      "record",
    ]);
    for (const name of names) {
      const path = join(trialPath(dataDir), name);
      expect((await readFile(path)).toString("latin1")).not.toMatch(/Acme|sessionId|^\xff\xd8\xff/);
      if (process.platform !== "win32") expect((await stat(path)).mode & 0o777).toBe(0o600);
    }

    expect(await enrolOnce(dataDir)).toMatchObject({ photosKept: false, state: "enrolled" });
    expect(await readdir(trialPath(dataDir))).toEqual(names);
    expect(events(dataDir).filter((event) => event === "trial-started")).toHaveLength(1);

    // What earlier runs kept counts towards the limit.
    const maxBytes = Math.round(1.5 * (await folderBytes(trialPath(dataDir))));
    const { state, logLines } = await enrolOnce(dataDir, { maxBytes });
    expect(state).toBe("enrolled");
    expect(await folderBytes(trialPath(dataDir))).toBeLessThan(maxBytes);
    expect(logLines.join()).toMatch(/size-limit.*trial-stopped/);
    expect(events(dataDir)).toContain("trial-stopped");
  });

  it("fails no session when its folder cannot be written", async () => {
    const dataDir = await newFolder();
    await (await startTestVerifier({ analyst, dataDir })).close();
    await writeFile(trialPath(dataDir), "a file is in the way");
    const { state, logLines } = await enrolOnce(dataDir, TRIAL);
    expect(state).toBe("enrolled");
    expect(logLines.join()).toContain('"task":"trial"');
  });
});

describe.skipIf(SKIP)("the trial command", () => {
  let dataDir: string;
  let liveRetakes: string[];
  let impostorId: string;

  beforeAll(async () => {
    dataDir = await newFolder();
    const verifier = await startTestVerifier({
      analyst,
      dataDir,
      trial: TRIAL,
      enrolmentPhotos: 2,
    });
    const [ada, bob] = [verifier.newBrowser(), verifier.newBrowser()];
    await walk(verifier, ada, camera("One"), ENROLMENT);
    await walk(verifier, bob, camera("Two"), { ...ENROLMENT, account: "bob" });
    liveRetakes = (await walk(verifier, ada, camera("One", 0))).hints;
    impostorId = (await walk(verifier, ada, camera("Three"), PURCHASE)).id;
    await verifier.close();
  });

  it("reports on each model", async () => {
    const { stdout, stderr } = await trial(dataDir, "report", "--json");
    const report: TrialReport = JSON.parse(stdout);
    expect(stderr).toContain("Session 4 of 4");
    expect(report.damagedFiles).toEqual([]);
    expect(liveRetakes).toHaveLength(1);
    expect(report.models).toMatchObject([
      {
        model: "Acme One",
        phones: 1,
        photos: 5,
        retakes: { [liveRetakes[0]]: 1 },
        enrolments: { enrolled: 1 },
        photosToEnrol: { max: 2 },
        matchedShare: 1,
        impostors: { comparisons: 1, accepted: 0 },
        probe: { pass: 4 },
        forgery: { pass: 1 },
      },
      { model: "Acme Three", purchases: { "other-camera": 1 }, matchedShare: 0 },
      { model: "Acme Two", enrolments: { enrolled: 1 }, matchedShare: null },
    ]);
    expect(report.models[0].scores?.min).toBeGreaterThan(200);
    expect(report.models[0].impostors.highestScore).toBeLessThan(30);
    expect(reportText(report)).toMatch(/^Acme One\n.*Matched +100\.0 % of 1\n/s);
  });

  it("names damaged files and goes on", async () => {
    const copy = await newFolder();
    await cp(dataDir, copy, { recursive: true });
    const names = await readdir(trialPath(copy));
    const damaged = names.filter(
      (name) => name.endsWith(".photo") && name !== `${impostorId}.0.photo`,
    );
    damaged.push(`${impostorId}.ending`);
    for (const name of damaged) await writeFile(join(trialPath(copy), name), "cut off");
    const { stdout, stderr } = await trial(copy, "report", "--json");
    const report: TrialReport = JSON.parse(stdout);
    expect(report.damagedFiles.toSorted()).toEqual(damaged.toSorted());
    for (const name of damaged) expect(stderr).toContain(name);
    expect(report.models[1]).toMatchObject({ photos: 1, purchases: { "too-few-photos": 1 } });
  });

  it("deletes the photos, and logs that", async () => {
    expect((await trial(dataDir, "clear")).stdout).toBe("Deleted 9 kept photos.\n");
    expect(existsSync(trialPath(dataDir))).toBe(false);
    expect(events(dataDir).at(-1)).toBe("trial-cleared");
    expect(firstBrokenSeq(auditRows(dataDir))).toBeNull();
  });

  it("exits 2 on a folder that is no terminal's, and creates nothing", async () => {
    const typo = join(dataDir, "typo");
    await expect(trial(typo, "clear")).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringContaining(typo),
    });
    expect(existsSync(typo)).toBe(false);
  });
});
