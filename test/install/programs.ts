import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";

export const LOOPBACK = ["--port=0", "--phone-port=0", "--phone-host=127.0.0.1"];

/** Resolves to standard output. A failure's message holds standard error. */
export async function run(program, args, options) {
  const { stdout } = await promisify(execFile)(program, args, { maxBuffer: 2 ** 26, ...options });
  return stdout.trim();
}

/** Starts a program that ends with the test at the latest, and waits until it prints `ready`. */
export async function start(program, args, options, ready: RegExp) {
  const child = spawn(program, args, options);
  const exited = once(child, "close");
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  const found = await new Promise<RegExpExecArray>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        output += text;
        const match = ready.exec(output);
        if (match) resolve(match);
      });
    }
    exited.then(() => reject(new Error(`${program} ended:\n${output}`)), reject);
  });
  return { child, exited, found };
}

export async function expectPages(staffUrl: string) {
  expect((await fetch(`${staffUrl}/healthz`)).status).toBe(200);
  for (const page of ["cashier", "kiosk", "office"]) {
    const html = await (await fetch(`${staffUrl}/${page}/`)).text();
    const files = [...html.matchAll(/(?:src|href)="(\/[^"]+)"/g)].map(([, path]) => path);
    expect(files, page).toContainEqual(expect.stringMatching(/\.js$/));
    for (const path of files) {
      const reply = await fetch(staffUrl + path);
      await reply.arrayBuffer();
      expect(reply.status, path).toBe(200);
    }
  }
}
