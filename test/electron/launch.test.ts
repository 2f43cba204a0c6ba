import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { installedVerifier } from "../../main/electron/installed.ts";
import { launchEnvironment, readLaunch } from "../../main/electron/launch.ts";
import { chooseMode } from "../../main/electron/shell-flags.ts";
import { DIST } from "../../main/package-root.ts";
import type { Desktop } from "../../preload/desktop.d.ts";

test("a launch survives the environment, which no longer turns Electron into Node", () => {
  const launch = {
    nodePath: "C:\\Till 1\\node.exe",
    serveFlags: ["--data", 'a "b"'],
    profileFolder: "p",
  };
  const environment = launchEnvironment(launch, { ELECTRON_RUN_AS_NODE: "1", LANG: "de_DE" });
  expect(readLaunch(environment)).toEqual(launch);
  expect(environment.LANG).toBe("de_DE");
  expect(environment).not.toHaveProperty("ELECTRON_RUN_AS_NODE");
  expect(readLaunch({})).toBeNull();
});

test("the built preload is a plain script that needs only Electron and exposes named functions", async () => {
  const invoke = vi.fn(async () => true);
  const exposeInMainWorld = vi.fn<(name: string, bridge: Desktop) => void>();
  const require = vi.fn(() => ({ contextBridge: { exposeInMainWorld }, ipcRenderer: { invoke } }));
  runInNewContext(readFileSync(join(DIST, "preload/preload.cjs"), "utf8"), {
    require,
    exports: {},
  });

  expect(require.mock.calls).toEqual([["electron"]]);
  const [name, bridge] = exposeInMainWorld.mock.calls[0] ?? [];
  expect(name).toBe("desktop");
  expect(Object.keys(bridge ?? {})).toEqual(["openKiosk", "toggleFullScreen"]);
  await bridge?.openKiosk();
  expect(invoke.mock.calls).toEqual([["desktop:openKiosk"]]);
});

test("an installed verifier gets no settings that would load other code into it", () => {
  const given = { NODE_OPTIONS: "--inspect", NODE_PATH: "elsewhere", TZ: "Europe/Berlin" };
  expect(installedVerifier("resources", [], given).environment).toEqual({ TZ: "Europe/Berlin" });
});

const own = (...serveFlags: string[]) => ({ type: "own-verifier", serveFlags });
const windowsOnly = (staffUrl: string) => ({ type: "windows-only", staffUrl });
const refused = (cause: string) => ({ type: "refused", message: expect.stringContaining(cause) });

test.each([
  [[], false, own()],
  [["--no-sandbox", ".", "--data", "Till 1", "--port=0"], false, own("--data=Till 1", "--port=0")],
  [[], true, windowsOnly("http://127.0.0.1:8470")],
  [["--data=trial"], true, own("--data=trial")],
  [["--verifier=http://localhost:9000"], true, windowsOnly("http://localhost:9000")],
  [
    ["--verifier=https://till.example:8472/cashier/"],
    false,
    windowsOnly("https://till.example:8472"),
  ],
  [["--verifier=http://till.example"], false, refused("https://")],
  [["--verifier=till.example:8472"], false, refused("https://")],
  [["--verifier"], false, refused("--verifier needs a value")],
  [["--data", "--port=0"], false, refused("--data needs a value")],
  [["--verifier=https://till.example", "--port=1"], false, refused("--port=1 has no use")],
])("started with %j, where the service's being enabled is %s", (args, serviceEnabled, mode) => {
  expect(chooseMode(args, serviceEnabled)).toEqual(mode);
});
