import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { findBrowser, hasDisplay, sandboxFlags } from "../../main/cli/open/browser.ts";
import { downloadElectron, installedElectron } from "../../main/cli/open/electron-binary.ts";
import { runInElectron } from "../../main/cli/open/terminal.ts";
import { readLaunch, VERIFIER_FAILED } from "../../main/electron/launch.ts";
import { DIST, PACKAGE_ROOT } from "../../main/package-root.ts";
import { SPEED_ENV } from "../support/speed-env.ts";

const PATIENT = { timeout: 60_000 };

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "grainpass-open-"));
  return () => rmSync(folder, { recursive: true, force: true });
});

/** A program that stands in for a browser or for Electron. It notes how it was started. */
function program(name: string, script = ""): string {
  const path = join(folder, name);
  const note = `require("fs").writeFileSync(__filename + ".json", JSON.stringify({ args: process.argv.slice(2), env: process.env }));`;
  writeFileSync(path, `#!${process.execPath}\n${note}\n${script}`, { mode: 0o755 });
  return path;
}

function startOf(path: string): { args: string[]; env: NodeJS.ProcessEnv } {
  return JSON.parse(readFileSync(`${path}.json`, "utf8"));
}

interface Running {
  readonly child: ChildProcessWithoutNullStreams;
  readonly exited: Promise<unknown[]>;
  output(): string;
  staffUrl(): string;
}

function grainpass(env: NodeJS.ProcessEnv, ...flags: string[]): Running {
  const local = [
    "--data",
    join(folder, "data"),
    "--phone-host",
    "127.0.0.1",
    "--port",
    "0",
    "--phone-port",
    "0",
  ];
  const child = spawn(process.execPath, [join(DIST, "main/cli/grainpass.js"), ...local, ...flags], {
    env: { ...SPEED_ENV, ELECTRON_SKIP_BINARY_DOWNLOAD: "1", ...env },
  });
  const exited = once(child, "close");
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      output += text;
    });
  }
  const staffUrl = (): string =>
    [...output.matchAll(/Cashier: (\S+)\/cashier\//g)].at(-1)?.[1] ?? "";
  return { child, exited, output: () => output, staffUrl };
}

describe.runIf(process.platform === "linux")("grainpass", () => {
  test("without a display it prints the addresses, restarts a killed verifier, and stops cleanly", async () => {
    const { child, exited, output, staffUrl } = grainpass({});
    await expect.poll(output, PATIENT).toContain("No window is open");
    expect((await fetch(`${staffUrl()}/cashier/`)).status).toBe(200);

    const [verifierPid] = readFileSync(
      `/proc/${child.pid}/task/${child.pid}/children`,
      "utf8",
    ).split(" ");
    process.kill(Number(verifierPid), "SIGKILL");
    await expect.poll(() => output().match(/Cashier: /g), PATIENT).toHaveLength(2);
    expect((await fetch(`${staffUrl()}/healthz`)).status).toBe(200);

    child.kill("SIGTERM");
    expect(await exited).toEqual([0, null]);
    await expect(fetch(`${staffUrl()}/healthz`)).rejects.toThrow();
  });

  test("with a display it opens an app window on a profile of its own", async () => {
    const browser = program("browser", "setTimeout(() => {}, 120000);");
    const { child, exited, output, staffUrl } = grainpass(
      { DISPLAY: ":stand-in", GRAINPASS_BROWSER: browser },
      "--window",
      "browser",
    );
    const profile = join(folder, "data", "browser-profile");
    const startPage = join(profile, "start.html");
    await expect.poll(() => existsSync(`${browser}.json`), PATIENT).toBe(true);
    await vi.waitFor(() =>
      expect(startOf(browser).args).toEqual(
        expect.arrayContaining([
          `--app=${pathToFileURL(startPage)}`,
          `--user-data-dir=${profile}`,
          "--force-color-profile=srgb",
        ]),
      ),
    );
    expect(readFileSync(join(profile, "Default/Preferences"), "utf8")).toContain(
      '"credentials_enable_service":false',
    );

    expect(statSync(startPage).mode & 0o777).toBe(0o600);
    const [, action, pass] = /action="(.+?)".+value="(.+?)"/s.exec(readFileSync(startPage, "utf8"));
    const body = new URLSearchParams({ pass });
    const { headers } = await fetch(action, { method: "POST", body, redirect: "manual" });
    expect(new URL(headers.get("location"), action).href).toBe(`${staffUrl()}/cashier/`);
    expect(headers.get("set-cookie")).toMatch(/^grainpass-terminal=/);
    child.kill("SIGINT");
    expect(await exited).toEqual([0, null]);
    expect(output() + JSON.stringify(startOf(browser))).not.toContain(pass);
  });

  test("it keeps serving when the browser does not start", async () => {
    const env = { DISPLAY: ":stand-in", GRAINPASS_BROWSER: program("browser", "process.exit(1);") };
    const { child, exited, output, staffUrl } = grainpass(env, "--window", "browser");
    await expect.poll(output, PATIENT).toContain("No window is open");
    expect((await fetch(`${staffUrl()}/healthz`)).status).toBe(200);
    child.kill("SIGTERM");
    await exited;
  });

  test("a bad flag exits 2 with its cause", async () => {
    const { exited, output } = grainpass({}, "--port", "eighty");
    expect(await exited).toEqual([2, null]);
    expect(output()).toContain("--port must be a whole number");
  });
});

describe.skipIf(process.platform === "win32")("finding a window", () => {
  test("a browser is looked for on the PATH, and a named one must exist", () => {
    expect(findBrowser({ PATH: folder }, "linux")).toBeNull();
    mkdirSync(join(folder, "chromium"));
    const edge = program("microsoft-edge");
    expect(findBrowser({ PATH: folder }, "linux")).toBe(edge);
    expect(() => findBrowser({ GRAINPASS_BROWSER: join(folder, "none") }, "linux")).toThrow(
      "GRAINPASS_BROWSER",
    );
  });

  test("a display is X11, Wayland, or a desktop system not reached by SSH", () => {
    expect(hasDisplay({}, "linux")).toBe(false);
    expect(hasDisplay({ WAYLAND_DISPLAY: "wayland-0" }, "linux")).toBe(true);
    expect(hasDisplay({}, "win32")).toBe(true);
    expect(hasDisplay({ SSH_CONNECTION: "yes" }, "darwin")).toBe(false);
  });

  test("only root gives up the sandbox", () => {
    expect(sandboxFlags(0)).toEqual(["--no-sandbox"]);
    expect(sandboxFlags(1000)).toEqual([]);
  });

  function download(
    installer: string,
    patienceMs: number,
    onStart = vi.fn(),
  ): Promise<string | null> {
    writeFileSync(join(folder, "install.js"), installer);
    return downloadElectron({
      packageFolder: folder,
      attemptFile: join(folder, "tried"),
      patienceMs,
      onStart,
    });
  }

  test("Electron is used once its installer has put it in place", async () => {
    expect(installedElectron(folder)).toBeNull();
    const installer = `process.chdir(__dirname); const fs = require("fs"); fs.mkdirSync("dist");
      fs.writeFileSync("dist/electron", ""); fs.writeFileSync("path.txt", "electron");`;
    expect(await download(installer, PATIENT.timeout)).toBe(join(folder, "dist/electron"));
  });

  test("a download that hangs is ended, and not tried again at the next start", async () => {
    const onStart = vi.fn();
    for (let starts = 0; starts < 2; starts++) {
      expect(await download("setTimeout(() => {}, 600000);", 200, onStart)).toBeNull();
    }
    expect(onStart).toHaveBeenCalledTimes(1);
  });

  test.each([
    { shellExit: 0, result: 0 },
    { shellExit: VERIFIER_FAILED, result: 2 },
    { shellExit: 1, result: null },
  ])("a shell that exits $shellExit yields $result", async ({ shellExit, result }) => {
    const electron = program("electron", `process.exit(${shellExit});`);
    const opening = { dataFolder: folder, serveFlags: ["--port=0"] };
    expect(await runInElectron(electron, opening, new AbortController().signal)).toBe(result);
    const { args, env } = startOf(electron);
    expect(args[0]).toBe(PACKAGE_ROOT);
    expect(readLaunch(env)).toMatchObject({ nodePath: process.execPath, serveFlags: ["--port=0"] });
  });
});
