import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { destination, pino } from "pino";
import { startVerifier } from "../../http/verifier.ts";
import { findBrowser, hasDisplay } from "../open/browser.ts";
import { interruption } from "../open/interruption.ts";
import { openKioskWindow } from "./kiosk-window.ts";
import { describeOutcome, exitCodeOf, type Outcome } from "./outcome.ts";
import { type Linger, play } from "./play.ts";
import { scenes } from "./scenes.ts";
import { Till } from "./till.ts";

export interface DemoOptions {
  readonly window: boolean;
  readonly json: boolean;
}

type Cleanup = (() => Promise<void>)[];

/** What a shell reports for a command that Ctrl-C ended. */
const INTERRUPTED = 130;

async function perform(
  options: DemoOptions,
  interrupted: AbortSignal,
  cleanup: Cleanup,
): Promise<number> {
  const print = (text: string): void => void (options.json || process.stdout.write(`${text}\n`));
  const windowed = options.window && hasDisplay(process.env, process.platform);
  const browser = windowed ? findBrowser(process.env, process.platform) : null;

  const folder = await mkdtemp(join(tmpdir(), "grainpass-demo-"));
  // A browser's last processes may still be writing to its profile.
  cleanup.push(() => rm(folder, { recursive: true, force: true, maxRetries: 10 }));
  const { staffUrl, certificate, close } = await startVerifier({
    dataDir: join(folder, "data"),
    port: 0,
    phonePort: 0,
    phoneHost: "127.0.0.1",
    logger: pino({ level: "warn" }, destination(2)),
  });
  cleanup.push(close);
  const till = new Till(staffUrl);
  await till.setUpShop();

  const profileFolder = join(folder, "browser");
  const window = browser
    ? await openKioskWindow({ browser, profileFolder, staffUrl, till, interrupted })
    : null;
  let watched = window !== null;
  if (window) cleanup.push(window.close);
  void window?.ended.then(() => {
    watched = false;
  });
  const linger: Linger = (seconds) =>
    sleep(watched ? seconds * 1000 : 0, undefined, { signal: interrupted });

  print("The real verifier, with simulated phones. Nothing is kept.");
  await linger(3);
  const outcomes: Outcome[] = [];
  for await (const scene of scenes(certificate)) {
    print(`\n${scene.story}`);
    const outcome = await play(scene, till, linger);
    outcomes.push(outcome);
    print(describeOutcome(outcome));
    await linger(3.5);
    // Every later scene needs the enrolled phone.
    if (scene.start.kind === "enrol" && !outcome.asExpected) break;
  }
  const exitCode = exitCodeOf(outcomes);
  print(
    exitCode === 0
      ? "\nEvery outcome is the expected one."
      : "\nAn outcome was not the expected one.",
  );
  if (options.json) process.stdout.write(`${JSON.stringify({ ok: exitCode === 0, outcomes })}\n`);
  return exitCode;
}

/** Resolves to the exit code, once everything that the demo made is gone. */
export async function runDemo(options: DemoOptions): Promise<number> {
  const interrupted = interruption();
  const cleanup: Cleanup = [];
  try {
    return await perform(options, interrupted, cleanup);
  } catch (error) {
    if (interrupted.aborted) return INTERRUPTED;
    throw error;
  } finally {
    for (const step of cleanup.toReversed()) await step();
  }
}
