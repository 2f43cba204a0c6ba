// Takes the place of the `electron` module, so that an installer's shell can run on plain Node. It
// prints what a window would load and which cookie it gets, and quits when its input ends.
import { EventEmitter } from "node:events";

const ignore = () => undefined;
/** Answers every method that it lacks by doing nothing. */
const lenient = (members) =>
  new Proxy(Object.assign(new EventEmitter(), members), {
    get: (target, name) => (name in target || typeof name !== "string" ? target[name] : ignore),
  });
const bounds = { x: 0, y: 0, width: 1920, height: 1080 };
const display = { id: 1, bounds, workArea: bounds, size: bounds };

process.resourcesPath = process.env.RESOURCES;

export const app = lenient({
  isPackaged: true,
  commandLine: lenient(),
  getPath: () => process.cwd(),
  whenReady: async () => undefined,
  requestSingleInstanceLock: () => true,
  exit: (code) => process.exit(code),
});
export const screen = lenient({
  getPrimaryDisplay: () => display,
  getDisplayMatching: () => display,
  getAllDisplays: () => [display],
});
export const dialog = { showErrorBox: console.error };
async function fetchAndTell(url, init) {
  const { headers } = await fetch(url, { ...init, redirect: "manual" });
  console.log(`Cookie: ${headers.get("set-cookie")?.split("=")[0]}`);
}
export const session = { defaultSession: lenient({ fetch: fetchAndTell }) };
export const [ipcMain, Menu, powerSaveBlocker] = [lenient(), lenient(), lenient()];

export function BrowserWindow({ webPreferences }) {
  const loadURL = async (url) => console.log(`Window: ${url} with ${webPreferences.preload}`);
  return lenient({ webContents: lenient(), loadURL });
}

process.stdin.resume().on("end", () => {
  if (!app.emit("will-quit", { preventDefault: ignore })) app.exit(0);
});
