import { createRequire } from "node:module";
import sharp from "sharp";
import { createWorker, OEM, PSM } from "tesseract.js";

/** tesseract.js as a reader of one line of dark text, from its installed data and with no cache. */
export async function startTesseract() {
  const { langPath } = createRequire(import.meta.url)("@tesseract.js-data/eng");
  // Its dictionaries would pull a look-alike towards a real word.
  const noDictionaries = { load_system_dawg: "0", load_freq_dawg: "0" };
  const worker = await createWorker(
    "eng",
    OEM.LSTM_ONLY,
    { langPath: `${langPath}_best_int`, cacheMethod: "none" },
    noDictionaries,
  );
  await worker.setParameters({ tessedit_pageseg_mode: PSM.SINGLE_LINE, user_defined_dpi: "200" });
  return {
    async read({ width, height, data }): Promise<string> {
      const png = await sharp(data, { raw: { width, height, channels: 1 } })
        .resize(2 * width)
        .png()
        .toBuffer();
      return (await worker.recognize(png)).data.text;
    },
    stop: () => worker.terminate(),
  };
}
