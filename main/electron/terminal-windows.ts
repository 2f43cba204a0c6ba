import { app, type IpcMainInvokeEvent, ipcMain, screen } from "electron";
import type { DesktopChannel } from "../../preload/desktop.d.ts";
import { chooseKioskDisplay } from "./displays.ts";
import { isPage } from "./navigation.ts";
import { openPageWindow, type PageWindow } from "./page-window.ts";

export interface TerminalWindows {
  follow(): void;
  raise(): void;
}

/** The cashier's window, and the kiosk's for as long as there is a second display. */
export function openTerminalWindows(staffUrl: () => string): TerminalWindows {
  const cashier = openPageWindow("cashier", staffUrl, {
    ...screen.getPrimaryDisplay().workArea,
    minWidth: 800,
    minHeight: 600,
    backgroundColor: "#f5f3ee",
  });
  let kiosk: (PageWindow & { displayId: number }) | null = null;

  function placeKiosk(): boolean {
    if (cashier.window.isDestroyed()) return false;
    if (kiosk?.window.isDestroyed()) kiosk = null;
    const cashierDisplay = screen.getDisplayMatching(cashier.window.getNormalBounds());
    const display = chooseKioskDisplay(
      screen.getAllDisplays(),
      cashierDisplay,
      kiosk?.displayId ?? null,
    );
    if (display?.id === kiosk?.displayId) return display !== null;
    // A full-screen window cannot be moved on every system, so it is opened anew.
    kiosk?.window.destroy();
    kiosk = null;
    if (!display) return false;
    const options = { ...display.bounds, kiosk: true, frame: false, backgroundColor: "#0c1d1b" };
    kiosk = { ...openPageWindow("kiosk", staffUrl, options), displayId: display.id };
    cashier.window.focus();
    return true;
  }

  function offer(channel: DesktopChannel, act: () => unknown): void {
    ipcMain.handle(channel, ({ senderFrame }: IpcMainInvokeEvent) => {
      if (!senderFrame || !isPage(senderFrame.url, staffUrl(), "cashier")) {
        throw new Error("Only the cashier's page may use the desktop.");
      }
      return act();
    });
  }
  offer("desktop:openKiosk", placeKiosk);
  offer("desktop:toggleFullScreen", () =>
    cashier.window.setFullScreen(!cashier.window.isFullScreen()),
  );

  screen.on("display-added", placeKiosk);
  screen.on("display-removed", placeKiosk);
  screen.on("display-metrics-changed", placeKiosk);
  cashier.window.on("closed", () => app.quit());
  cashier.window.maximize();
  placeKiosk();

  return {
    follow(): void {
      cashier.follow();
      kiosk?.follow();
    },
    raise(): void {
      if (cashier.window.isMinimized()) cashier.window.restore();
      cashier.window.focus();
    },
  };
}
