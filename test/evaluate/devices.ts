import { readdirSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { frameSize } from "../../main/prnu/layout.ts";
import { shuffled } from "../support/seeded.ts";

/** The filter's constants were chosen on these phones, so their rows are not held-out results. */
export const TUNING_DEVICES = ["galaxy-s8", "iphone-13-pro", "iphone-7", "redmi-note-12-pro"];
/** The first photos of this set, by name, were also used for that, and are left out. */
const TUNING_PHOTOS = { "iphone-13-pro-max": 12 };

const GROUP_PHOTOS = 6;
/** The peer takes about a minute for each. */
const MAX_GROUPS = 3;

export interface Device {
  name: string;
  photos: string[];
}

/** Six photos of one device. Each fold has two of them as the query and the rest as references. */
export interface Group {
  device: string;
  photos: string[];
  folds: { references: number[]; queries: number[] }[];
}

/** Each subfolder is one device. Only its photos of the most common pixel size are used. */
export async function listDevices(folders: string[]): Promise<Device[]> {
  const devices = [];
  for (const folder of folders) {
    for (const name of readdirSync(folder).sort()) {
      // "name (1).jpg" is a second download of the same photo.
      const files = readdirSync(join(folder, name))
        .filter((file) => /\.(jpe?g|heic)$/i.test(file) && !/\(\d\)/.test(file))
        .sort()
        .slice(TUNING_PHOTOS[name] ?? 0);
      const sized = [];
      for (const path of files.map((file) => join(folder, name, file))) {
        const header = await sharp(path, { unlimited: true }).metadata();
        sized.push({ path, size: JSON.stringify(frameSize(header)) });
      }
      const [commonest = []] = [...Map.groupBy(sized, ({ size }) => size).values()].sort(
        (a, b) => b.length - a.length,
      );
      devices.push({ name, photos: commonest.map(({ path }) => path) });
    }
  }
  return devices;
}

/** A device with fewer than six photos gets one group with fewer references. */
export function groupsOf({ name, photos }: Device): Group[] {
  const order = shuffled(photos, `groups:${name}`);
  const count = Math.max(1, Math.min(MAX_GROUPS, Math.floor(order.length / GROUP_PHOTOS)));
  return Array.from({ length: count }, (_, group) => {
    const own = order.slice(group * GROUP_PHOTOS, (group + 1) * GROUP_PHOTOS);
    const folds = Array.from({ length: own.length >> 1 }, (_, fold) => ({
      queries: [2 * fold, 2 * fold + 1],
      references: [...own.keys()].filter((i) => i >> 1 !== fold),
    }));
    return { device: name, photos: own, folds };
  });
}
