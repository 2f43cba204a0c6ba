import { once } from "node:events";
import { PassThrough } from "node:stream";
import { ZipFile } from "yazl";
import type { DescribedRow } from "../browse/rows.ts";
import { COLUMNS } from "./columns.ts";
import type { ShopClock } from "./shop-clock.ts";
import { otherParts, rowXml, SHEET_END, sheetPath, sheetStart } from "./xlsx-parts.ts";

/** Excel's limit, with the titles. */
const SHEET_ROWS = 1_048_576;
/** Higher levels take much longer over this text, for little gain. */
const COMPRESSION_LEVEL = 3;

type Batches = AsyncIterable<readonly DescribedRow[]>;

async function fill(
  zip: ZipFile,
  batches: Batches,
  clock: ShopClock,
  sheetRows: number,
  signal: AbortSignal,
): Promise<void> {
  let [sheets, number] = [0, 0];
  function addSheet(): PassThrough {
    const added = new PassThrough();
    zip.addReadStream(added, `xl/${sheetPath(++sheets)}`, { compressionLevel: COMPRESSION_LEVEL });
    added.write(sheetStart());
    number = 1;
    return added;
  }
  let sheet = addSheet();
  for await (const rows of batches) {
    signal.throwIfAborted();
    let xml = "";
    for (const row of rows) {
      if (number === sheetRows) {
        sheet.end(xml + SHEET_END);
        [sheet, xml] = [addSheet(), ""];
      }
      const cells = COLUMNS.map(({ cell }) => cell(row, clock));
      xml += rowXml(++number, cells);
    }
    if (!sheet.write(xml)) await once(sheet, "drain", { signal });
  }
  sheet.end(SHEET_END);
  for (const [path, xml] of otherParts(sheets)) zip.addBuffer(Buffer.from(xml), path);
  zip.end();
}

/** Reads rows only as fast as the result is read. */
export async function* xlsxChunks(
  batches: Batches,
  clock: ShopClock,
  sheetRows: number = SHEET_ROWS,
): AsyncGenerator<Buffer> {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const fail = (error: Error): void => void output.destroy(error);
  zip.on("error", fail);
  const left = new AbortController();
  const filling = fill(zip, batches, clock, sheetRows, left.signal).catch(fail);
  try {
    yield* output;
  } finally {
    left.abort();
    await filling;
  }
}
