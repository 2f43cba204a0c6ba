/** What the shell offers the staff pages as `window.desktop`. A plain browser has none of it. */
export interface Desktop {
  /** Shows the kiosk on the second display. Resolves to false if there is none. */
  openKiosk(): Promise<boolean>;
  toggleFullScreen(): Promise<void>;
}

export type DesktopChannel = `desktop:${keyof Desktop}`;
