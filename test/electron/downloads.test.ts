import { EventEmitter } from "node:events";
import { join } from "node:path";
import { dialog } from "electron";
import { expect, test, vi } from "vitest";
import { saveOfficeDownloads } from "../../main/electron/downloads.ts";
import { denyPermissions } from "../../main/electron/hardening.ts";

vi.mock("electron", () => ({
  app: { getPath: (name) => name },
  dialog: { showMessageBox: vi.fn() },
}));

const STAFF = "http://127.0.0.1:8470";
const EXPORT = `${STAFF}/api/v1/office/export`;

function download({ page = `${STAFF}/office/#audit`, initiator = STAFF, chain = [EXPORT] }) {
  const session = new EventEmitter();
  saveOfficeDownloads(session, () => STAFF);
  const item = Object.assign(new EventEmitter(), {
    getInitiatorOrigin: () => initiator,
    getURLChain: () => chain,
    getFilename: () => "audit.csv",
    setSaveDialogOptions: vi.fn(),
    cancel: () => item.emit("done", {}, "cancelled"),
  });
  const preventDefault = vi.fn();
  session.emit("will-download", { preventDefault }, item, { getURL: () => page });
  return { item, preventDefault };
}

test.each([EXPORT, `blob:${STAFF}/0b1c`])("the office's %s gets a save dialog", (url) => {
  const { item, preventDefault } = download({ chain: [url] });
  expect(preventDefault).not.toHaveBeenCalled();
  expect(item.setSaveDialogOptions.mock.calls[0][0]).toMatchObject({
    defaultPath: join("documents", "audit.csv"),
    filters: [{ extensions: ["csv"] }],
  });
});

test.each([
  { page: `${STAFF}/kiosk/` },
  { page: `${STAFF}/cashier/` },
  { initiator: "null" },
  { initiator: "" },
  { chain: [EXPORT, "https://shop.example/audit.csv"] },
  { chain: ["blob:http://127.0.0.1:8471/0b1c"] },
  { chain: ["data:text/csv,a"] },
])("a download with %j is stopped", (difference) => {
  const { item, preventDefault } = download(difference);
  expect(preventDefault).toHaveBeenCalled();
  expect(item.setSaveDialogOptions).not.toHaveBeenCalled();
});

test.each([
  ["updated", "interrupted", 1],
  ["done", "interrupted", 1],
  ["done", "cancelled", 0],
  ["done", "completed", 0],
])("a download that is %s as %s is reported %i times", (event, state, times) => {
  vi.mocked(dialog.showMessageBox).mockClear();
  download({}).item.emit(event, {}, state);
  expect(dialog.showMessageBox).toHaveBeenCalledTimes(times);
});

test("the only permission is for staff to copy text", () => {
  const session = {
    setPermissionRequestHandler: vi.fn(),
    setPermissionCheckHandler: vi.fn(),
    setDevicePermissionHandler: vi.fn(),
    setSpellCheckerEnabled: vi.fn(),
    setSpellCheckerLanguages: vi.fn(),
  };
  denyPermissions(session, () => STAFF);
  const allows = (page, permission) =>
    session.setPermissionCheckHandler.mock.calls[0][0](
      { getURL: () => `${STAFF}/${page}/` },
      permission,
    );
  expect(allows("office", "clipboard-sanitized-write")).toBe(true);
  expect(allows("kiosk", "clipboard-sanitized-write")).toBe(false);
  expect(["clipboard-read", "media", "hid"].filter((name) => allows("office", name))).toEqual([]);
});
