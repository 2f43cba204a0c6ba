import { expect, onTestFinished, test, vi } from "vitest";
import { restartDelayMs } from "../../main/electron/back-off.ts";
import {
  type Supervision,
  type Supervisor,
  superviseVerifier,
} from "../../main/electron/supervisor.ts";

/** Reports its process id in an address, and lives for as long as its channel. */
const SERVES = `
  process.on("message", () => {});
  process.send("something else");
  process.send({ type: "ready", staffUrl: "http://127.0.0.1/" + process.pid, phoneUrl: "https://127.0.0.1" });
`;
const HANGS = "setTimeout(() => {}, 60000);";
const PATIENT = { timeout: 30_000 };

function supervise(
  script: string,
  more: Partial<Supervision> = {},
): { supervisor: Supervisor; pids: number[] } {
  const pids: number[] = [];
  const supervisor = superviseVerifier({
    nodePath: process.execPath,
    args: ["-e", script],
    onReady: ({ staffUrl }) => pids.push(Number(new URL(staffUrl).pathname.slice(1))),
    ...more,
  });
  onTestFinished(() => supervisor.stop());
  return { supervisor, pids };
}

test("the delay doubles up to a limit, and starts again after a stable run", () => {
  const delays = [0];
  for (let crash = 0; crash < 8; crash++) delays.push(restartDelayMs(delays.at(-1) ?? 0, 100));
  expect(delays.slice(1)).toEqual([250, 500, 1000, 2000, 4000, 8000, 10_000, 10_000]);
  expect(restartDelayMs(10_000, 30_000)).toBe(250);
});

test("a verifier that is killed comes back, later each time, until it is stopped", async () => {
  const onCrash = vi.fn();
  const { supervisor, pids } = supervise(SERVES, { onCrash });
  expect(await supervisor.firstStart).toMatchObject({ ok: true });
  for (const starts of [2, 3]) {
    process.kill(Number(pids.at(-1)), "SIGKILL");
    await expect.poll(() => pids.length, PATIENT).toBe(starts);
  }
  await supervisor.stop();
  expect(onCrash.mock.calls).toEqual([
    ["SIGKILL", 250],
    ["SIGKILL", 500],
  ]);
  expect(() => process.kill(Number(pids.at(-1)), 0)).toThrow("ESRCH");
});

test("a failed first start is reported in the verifier's words and not repeated", async () => {
  const onCrash = vi.fn();
  const { supervisor } = supervise("console.error('The port is in use.'); process.exit(2)", {
    onCrash,
  });
  expect(await supervisor.firstStart).toEqual({
    ok: false,
    exitCode: 2,
    message: "The port is in use.",
  });
  expect(onCrash).not.toHaveBeenCalled();
});

test("a missing runtime is a failed start", async () => {
  const { supervisor } = supervise(SERVES, { nodePath: "no-such-node" });
  expect(await supervisor.firstStart).toMatchObject({
    ok: false,
    message: expect.stringContaining("ENOENT"),
  });
});

test("a verifier that never becomes ready is killed", async () => {
  const { supervisor } = supervise(HANGS, { patienceMs: 200 });
  expect(await supervisor.firstStart).toMatchObject({
    ok: false,
    message: expect.stringContaining("SIGKILL"),
  });
});
