import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import sharp from "sharp";
import { run, supervise, until } from "./programs.ts";

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Box extends Size {
  readonly left: number;
  readonly top: number;
}

/** Four bytes to a pixel: blue, green, red and one unused. */
export interface Frame extends Size {
  readonly data: Buffer;
}

const OPENBOX_SETTINGS = `<openbox_config xmlns="http://openbox.org/3.4/rc">
<theme><name>Clearlooks</name><animateIconify>no</animateIconify></theme>
<keyboard>
<keybind key="W-F1"><action name="Maximize"/></keybind>
<keybind key="W-F2"><action name="Unmaximize"/></keybind>
</keyboard></openbox_config>`;

/** The fields are those of XWDFileHeader in X11/XWDFile.h. A colour table follows the header. */
function parseXwd(file: Buffer): Frame {
  const field = (index: number): number => file.readUInt32BE(4 * index);
  return { width: field(4), height: field(5), data: file.subarray(field(0) + 12 * field(19)) };
}

export function pngOf({ width, height, data }: Frame): Promise<Buffer> {
  const rgb = Buffer.allocUnsafe(3 * width * height);
  for (let from = 0, to = 0; to < rgb.length; from += 4, to += 3) {
    rgb[to] = data[from + 2];
    rgb[to + 1] = data[from + 1];
    rgb[to + 2] = data[from];
  }
  return sharp(rgb, { raw: { width, height, channels: 3 } })
    .png({ compressionLevel: 2 })
    .toBuffer();
}

/** An X screen with a window manager. `folder` is the home of every program on it. */
export async function openDisplay({ width, height }: Size, folder: string) {
  const flags = `-displayfd 1 -nolisten tcp -noreset -nocursor -screen 0 ${width}x${height}x24`;
  const server = spawn("Xvfb", [...flags.split(" "), "-fbdir", folder], {
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const stops = [supervise(server, "SIGTERM")];
  let said = "";
  server.stdout.on("data", (text) => {
    said += text;
  });
  await until("Xvfb", () => said.endsWith("\n"));
  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    TMPDIR: folder,
    LANG: "C.UTF-8",
    DISPLAY: `:${said.trim()}`,
    DBUS_SESSION_BUS_ADDRESS: "disabled:",
    NO_AT_BRIDGE: "1",
  };
  const start = (program: string, args: string[], more = {}): void => {
    const child = spawn(program, args, {
      detached: true,
      stdio: "ignore",
      env: { ...env, ...more },
    });
    stops.unshift(supervise(child, "SIGKILL"));
  };
  const xdotool = async (...args: (string | number)[]): Promise<string> =>
    (await run("xdotool", args.map(String), { env })).stdout.trim();

  const [settings, started] = [join(folder, "openbox.xml"), join(folder, "openbox-started")];
  await writeFile(settings, OPENBOX_SETTINGS);
  start("openbox", ["--sm-disable", "--config-file", settings, "--startup", `touch ${started}`]);
  await until("openbox", () => existsSync(started));
  await xdotool("mousemove", width - 1, height - 1);

  return {
    folder,
    start,
    xdotool,
    frame: async () => parseXwd(await readFile(join(folder, "Xvfb_screen0"))),
    /** xdotool fails while no window has the focus. */
    activeWindow: () => xdotool("getactivewindow").catch(() => ""),
    /** Moves the active window. */
    async place(box: Box | "maximised"): Promise<void> {
      await xdotool("key", box === "maximised" ? "super+F1" : "super+F2");
      if (box === "maximised") return;
      const size = ["windowsize", box.width, box.height];
      await xdotool("sleep", 0.2, "getactivewindow", ...size, "windowmove", box.left, box.top);
    },
    async close(): Promise<void> {
      for (const stop of stops) await stop();
    },
  };
}

export type Display = Awaited<ReturnType<typeof openDisplay>>;
