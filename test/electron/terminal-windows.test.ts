import { EventEmitter } from "node:events";
import type { BrowserWindowConstructorOptions } from "electron";
import { expect, onTestFinished, test, vi } from "vitest";

const STAFF = "http://127.0.0.1:8470";

function display(id: number, x: number): object {
  const bounds = { x, y: 0, width: 1920, height: 1080 };
  return { id, bounds, workArea: bounds, size: bounds, touchSupport: "unknown" };
}

const windows = new Set<RecordedWindow>();

class RecordedWindow extends EventEmitter {
  url = "";
  readonly options: BrowserWindowConstructorOptions;
  readonly webContents = Object.assign(new EventEmitter(), {
    setWindowOpenHandler: vi.fn(),
    getURL: () => this.url,
  });
  readonly loadURL = vi.fn(async (url: string): Promise<void> => {
    this.url = url;
  });
  readonly isDestroyed = (): boolean => !windows.has(this);
  readonly destroy = (): boolean => windows.delete(this);
  readonly getNormalBounds = vi.fn();
  readonly maximize = vi.fn();
  readonly focus = vi.fn();
  readonly setTitle = vi.fn();

  constructor(options: BrowserWindowConstructorOptions) {
    super();
    this.options = options;
    windows.add(this);
  }
}

interface Shell {
  readonly displays: object[];
  readonly screen: EventEmitter;
  readonly handlers: Map<string, (event: object) => unknown>;
  readonly verifier: { staffUrl: string };
  follow(): void;
  plugIn(): void;
}

/** Runs the shell's window code against a record of what it asks of Electron. */
async function openShell(): Promise<Shell> {
  windows.clear();
  const displays = [display(1, 0)];
  const screen = Object.assign(new EventEmitter(), {
    getAllDisplays: () => displays,
    getPrimaryDisplay: () => displays[0],
    getDisplayMatching: () => displays[0],
  });
  const handlers = new Map<string, (event: object) => unknown>();
  vi.resetModules();
  vi.doMock("electron", () => ({
    app: {},
    screen,
    BrowserWindow: RecordedWindow,
    ipcMain: { handle: handlers.set.bind(handlers) },
  }));
  const { openTerminalWindows } = await import("../../main/electron/terminal-windows.ts");
  const verifier = { staffUrl: STAFF };
  const { follow } = openTerminalWindows(() => verifier.staffUrl);
  function plugIn(): void {
    displays.push(display(2, 1920));
    screen.emit("display-added");
  }
  return { displays, screen, handlers, verifier, follow, plugIn };
}

test("the kiosk's window comes and goes with the second display, sandboxed and without a bridge", async () => {
  const { displays, screen, plugIn } = await openShell();
  plugIn();
  screen.emit("display-metrics-changed");
  const [cashier, kiosk] = windows;
  expect([...windows].map(({ url }) => url)).toEqual([`${STAFF}/cashier/`, `${STAFF}/kiosk/`]);
  const isolated = { sandbox: true, contextIsolation: true, nodeIntegration: false };
  expect(cashier?.options.webPreferences).toMatchObject({
    ...isolated,
    preload: expect.stringMatching(/preload\.cjs$/),
  });
  expect(kiosk?.options).toMatchObject({
    x: 1920,
    kiosk: true,
    webPreferences: { ...isolated, preload: undefined },
  });

  displays.pop();
  screen.emit("display-removed");
  expect([...windows]).toEqual([cashier]);
});

test("a window neither leaves its page nor opens another, and only the cashier's uses the bridge", async () => {
  const { handlers, plugIn } = await openShell();
  plugIn();
  const contents = [...windows][1]?.webContents;
  const preventDefault = vi.fn();
  for (const page of ["kiosk", "cashier"])
    contents?.emit("will-frame-navigate", { url: `${STAFF}/${page}/`, preventDefault });
  expect(preventDefault).toHaveBeenCalledTimes(1);
  expect(contents?.setWindowOpenHandler.mock.calls[0]?.[0]()).toEqual({ action: "deny" });

  const askFrom = (page: string): unknown =>
    handlers.get("desktop:openKiosk")?.({ senderFrame: { url: `${STAFF}/${page}/` } });
  expect(askFrom("cashier")).toBe(true);
  expect(() => askFrom("kiosk")).toThrow("Only the cashier's page");
});

test("a restart reloads a window only if the verifier has moved", async () => {
  const { verifier, follow } = await openShell();
  follow();
  verifier.staffUrl = "http://127.0.0.1:9000";
  follow();
  expect([...windows][0]?.loadURL.mock.calls).toEqual([
    [`${STAFF}/cashier/`],
    ["http://127.0.0.1:9000/cashier/"],
  ]);
});

test("a page that fails to load is tried again, but not one that gave way to a download", async () => {
  await openShell();
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const [cashier] = windows;
  function loadsAfterFailing(code: number): number {
    cashier.loadURL.mockClear();
    cashier.webContents.emit("did-fail-load", {}, code, "", `${STAFF}/office/`, true);
    vi.runAllTimers();
    return cashier.loadURL.mock.calls.length;
  }
  const [aborted, refused] = [-3, -102];
  expect([aborted, refused].map(loadsAfterFailing)).toEqual([0, 1]);
  expect(cashier.setTitle).toHaveBeenCalledWith(`Grainpass: waiting for ${STAFF}`);
});
