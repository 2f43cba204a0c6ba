import type { Finding } from "../contract/health.ts";
import { check, fail, pass, unavailable, type Verdicts, warn } from "./finding.ts";
import type { Situation } from "./situation.ts";
import type { Screen } from "./system.ts";

/** The least that a kiosk reports. It reports this too when it has less, and cuts the challenge off. */
const LEAST_ROOM_PX = 480;
/** The smallest display on which the screens are tested. */
const TESTED_SHORT_SIDE_PX = 768;

const sizeOf = ({ width, height }: Screen): string => `${width} × ${height}`;
const shortSide = ({ width, height }: Screen): number => Math.min(width, height);

async function judgeScreens({ system }: Situation): Promise<Verdicts> {
  const screens = await system.screens();
  if (!screens) {
    return unavailable(
      "The system does not list its displays.",
      "Open the kiosk's page. It reports its size, which is then checked here.",
    );
  }
  if (screens.length === 0) {
    return warn(
      "No display is connected to this machine.",
      "Connect one, unless all tills and kiosks are other machines.",
    );
  }
  const summary = `Displays: ${screens.map(sizeOf).join(", ")}.`;
  return screens.some((screen) => shortSide(screen) >= TESTED_SHORT_SIDE_PX)
    ? pass(summary)
    : warn(`${summary} None has 1024 × 768 pixels.`, "Use a larger display for the kiosk.");
}

function judgeKiosks({ running, run }: Situation): Verdicts {
  if (!running || run.displays.length === 0) {
    return unavailable(
      "No kiosk has reported its size.",
      "With the terminal running, open each lane's kiosk, and check again.",
    );
  }
  return run.displays.map((room) =>
    shortSide(room) > LEAST_ROOM_PX
      ? pass(`The kiosk of lane ${room.lane} has ${sizeOf(room)} pixels for the challenge.`)
      : warn(
          `The kiosk of lane ${room.lane} may be too small to show the whole challenge.`,
          "Make its window full screen, or use a larger display.",
        ),
  );
}

async function judgeReaders({ system }: Situation): Promise<Verdicts> {
  const readers = await system.readers();
  const meanwhile = "A scanner in keyboard mode, and typing, work all the same.";
  if (!readers) return unavailable("This machine's USB devices cannot be listed.", meanwhile);
  if (readers.length === 0) {
    return warn(
      "No barcode scanner or swipe reader was found.",
      `If this till has one, plug it in. ${meanwhile}`,
    );
  }
  return readers.map(({ name, remedy }) =>
    remedy === null ? pass(`${name} is ready.`) : fail(`${name} cannot be opened.`, remedy),
  );
}

export function checkKiosks(situation: Situation): Promise<Finding[]> {
  return check("display", "kiosks", () => judgeKiosks(situation));
}

export async function checkDevices(situation: Situation): Promise<Finding[]> {
  return [
    ...(await check("display", "displays", () => judgeScreens(situation))),
    ...(await checkKiosks(situation)),
    ...(await check("readers", "readers", () => judgeReaders(situation))),
  ];
}
