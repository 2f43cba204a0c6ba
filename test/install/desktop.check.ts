// `npm run test:desktop`. It drives the checkout's shell: an installer's fuses shut Playwright out.
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { _electron, type ElectronApplication, type Page } from "playwright-core";
import { beforeAll, describe, expect, test } from "vitest";
import { hasDisplay, sandboxFlags } from "../../main/cli/open/browser.ts";
import { electronPackageFolder, installedElectron } from "../../main/cli/open/electron-binary.ts";
import { launchEnvironment } from "../../main/electron/launch.ts";
import { PACKAGE_ROOT } from "../../main/package-root.ts";
import { fill, press, sees } from "../browser/people.ts";
import { MANAGER, PATIENT } from "../browser/shop.ts";
import { LOOPBACK } from "./programs.ts";

// Given no path, Playwright would import the package, which downloads the binary.
const executablePath = installedElectron(electronPackageFolder() ?? "");

function lacksDesktop(): boolean {
  const lacking = executablePath
    ? !hasDisplay(process.env, process.platform) && "a display (`xvfb-run` gives one)"
    : "Electron's binary (`npx install-electron` fetches it)";
  if (lacking) process.stderr.write(`NOTICE: the desktop test did not run. It needs ${lacking}.\n`);
  return Boolean(lacking);
}

describe.skipIf(lacksDesktop())("the shell in Electron", () => {
  let folder: string;
  let shell: ElectronApplication;
  let till: Page;

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "grainpass-desktop-"));
    const launch = {
      nodePath: process.execPath,
      serveFlags: [`--data=${join(folder, "data")}`, ...LOOPBACK],
      profileFolder: join(folder, "profile"),
    };
    shell = await _electron.launch({
      executablePath,
      args: [PACKAGE_ROOT, ...sandboxFlags()],
      env: launchEnvironment(launch, process.env),
    });
    const cashier = () => shell.windows().find((page) => page.url().endsWith("/cashier/"));
    await expect.poll(cashier, PATIENT).toBeDefined();
    till = cashier();
    till.setDefaultTimeout(PATIENT.timeout);
    return async () => {
      await shell.close();
      rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
    };
  });

  test("the cashier's window has the bridge and no Node, and sets a shop up", async () => {
    await sees(till, "Set up your shop");
    expect(await till.evaluate("[typeof desktop.openKiosk, typeof require]")).toEqual([
      "function",
      "undefined",
    ]);
    await fill(till, {
      "Shop name": "Miller's Grocery",
      "Manager's name": MANAGER.name,
      Password: MANAGER.password,
      "Repeat password": MANAGER.password,
    });
    await press(till, "Open the terminal");
    await sees(till, "Ready for a customer");
  });

  test("it goes to the office, saves a file from there, and comes back", async () => {
    await till.getByRole("link", { name: "Office" }).click();
    await till.getByRole("navigation", { name: "Office" }).waitFor();

    // A test cannot answer the system's dialog, so it names the file in the dialog's stead.
    const saved = join(folder, "saved.txt");
    await shell.evaluate(({ session }, path) => {
      session.defaultSession.once("will-download", (_event, item) => {
        if (item.getSaveDialogOptions().defaultPath) item.setSavePath(path);
      });
    }, saved);
    await till.evaluate(`Object.assign(document.createElement("a"), {
      href: URL.createObjectURL(new Blob(["kept"])), download: "saved.txt" }).click()`);
    await expect.poll(() => existsSync(saved) && readFileSync(saved, "utf8"), PATIENT).toBe("kept");

    await till.getByRole("link", { name: "Till", exact: true }).click();
    await sees(till, "Ready for a customer");
  });

  test("it opens no other window, and closing it stops the verifier", async () => {
    const health = new URL("/healthz", till.url());
    expect(await till.evaluate('window.open("/kiosk/") === null')).toBe(true);
    expect((await fetch(health)).status).toBe(200);
    const closed = shell.waitForEvent("close", PATIENT);
    await till.close();
    await closed;
    await expect(fetch(health)).rejects.toThrow();
  });
});
