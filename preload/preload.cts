// A sandboxed preload is CommonJS, and can load nothing but Electron.
const { contextBridge, ipcRenderer }: typeof import("electron/renderer") = require("electron");

type Desktop = import("./desktop.d.ts").Desktop;
type DesktopChannel = import("./desktop.d.ts").DesktopChannel;

const desktop: Desktop = {
  openKiosk: () => ipcRenderer.invoke("desktop:openKiosk" satisfies DesktopChannel),
  toggleFullScreen: () => ipcRenderer.invoke("desktop:toggleFullScreen" satisfies DesktopChannel),
};

contextBridge.exposeInMainWorld("desktop", desktop);
