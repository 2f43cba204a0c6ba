import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { expect, test, vi } from "vitest";
import { launchEnvironment, readLaunch } from "../../main/electron/launch.ts";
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
