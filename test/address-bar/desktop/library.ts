import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { capture, type Facts } from "./capture.ts";
import type { Scene, Sitting } from "./plan.ts";

export interface Kept {
  readonly pngPath: string;
  readonly facts: Facts;
}

function stemOf(folder: string, { kind, name }: Scene | Facts): string {
  return join(folder, kind === "genuine" ? "genuine" : "phishing", name);
}

/** A sitting's screenshots in `folder`, as NAME.png and NAME.json. It takes those that are missing. */
export async function screenshotsOf(sitting: Sitting, folder: string): Promise<Kept[]> {
  const scenes = sitting.scenes.filter((scene) => !existsSync(`${stemOf(folder, scene)}.json`));
  if (scenes.length > 0) {
    for await (const { png, facts } of capture({ ...sitting, scenes })) {
      const stem = stemOf(folder, facts);
      await mkdir(dirname(stem), { recursive: true });
      await writeFile(`${stem}.png`, png);
      await writeFile(`${stem}.json`, JSON.stringify(facts, null, 1));
    }
  }
  return Promise.all(
    sitting.scenes.map(async (scene) => {
      const stem = stemOf(folder, scene);
      return { pngPath: `${stem}.png`, facts: JSON.parse(await readFile(`${stem}.json`, "utf8")) };
    }),
  );
}
