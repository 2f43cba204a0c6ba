import {
  type FileReading,
  type ImportChoices,
  MAX_IMPORT_BYTES,
  MAX_IMPORT_ROWS,
  TOO_LARGE,
} from "../../contract/customer-import.ts";
import { digestCard } from "../../store/cards.ts";
import { readCsv } from "./csv.ts";
import { decodeText } from "./decode.ts";
import { findHeader, noHeader, readColumns } from "./header.ts";
import { markRoundedCards } from "./rounded-cards.ts";
import { readRows } from "./rows.ts";
import { type Cell, type TableRow, tooManyRows } from "./table.ts";
import { type Question, Unreadable } from "./unreadable.ts";
import { readXlsx } from "./xlsx.ts";

/** As many as one transaction writes while the tills wait. */
const BATCH_ROWS = 50;

export interface ReadTask extends ImportChoices {
  readonly bytes: Uint8Array;
  readonly cardKey: Uint8Array;
}

export interface CustomerFile extends FileReading {
  readonly rows: number;
  /** Each is a list of `FileRow` in JSON. As objects, they would stall the thread that receives them. */
  readonly batches: readonly string[];
}

export type ReadResult =
  | { readonly ok: true; readonly file: CustomerFile }
  | { readonly ok: false; readonly message: string; readonly question: Question | null };

type Table = Omit<FileReading, "columns"> & { readonly rows: readonly TableRow[] };

const RESAVE = "Open it, and save the list as xlsx or CSV.";
/** How Office's older container starts. It also wraps an xlsx file that has a password. */
const COMPOUND_FILE = "d0cf11e0";
/** PDF, gzip, PNG and JPEG. */
const OTHER_FILES = /^(25504446|1f8b|89504e47|ffd8ff)/;

/** By the content, since a file's name often misleads. */
async function readTable(file: Buffer, choices: ImportChoices): Promise<Table> {
  const start = file.toString("hex", 0, 4);
  if (start === "504b0304") return { encoding: null, ...(await readXlsx(file, choices.sheet)) };
  if (start === COMPOUND_FILE) {
    throw new Unreadable(
      file.includes("EncryptedPackage", 0, "utf16le")
        ? "The workbook is protected by a password. Save a copy without one."
        : `This is an old Excel file (.xls). ${RESAVE}`,
    );
  }
  if (OTHER_FILES.test(start)) throw new Unreadable("This is neither a CSV nor an xlsx file.");
  const { text, encoding } = decodeText(file, choices.encoding);
  if (/^\s*<[!?a-z]/i.test(text.slice(0, 100)))
    throw new Unreadable(`This is a web page or XML, whatever its name says. ${RESAVE}`);
  return { encoding, sheet: null, rows: readCsv(text) };
}

async function readFile({ bytes, cardKey, ...choices }: ReadTask): Promise<CustomerFile> {
  if (bytes.length > MAX_IMPORT_BYTES) throw new Unreadable(TOO_LARGE);
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const { rows: table, ...reading } = await readTable(file, choices);
  const header = findHeader(table);
  if (!header) throw noHeader(table);
  const columns = readColumns(header);
  // Files that were joined, and reports with pages, repeat the column names.
  const accountAt = columns.findIndex(({ field }) => field === "account");
  const body = table
    .slice(table.indexOf(header.row) + 1)
    .filter(({ cells }) => !sameText(cells[accountAt], header.row.cells[accountAt]));
  if (body.length === 0) throw new Unreadable("There are no customers below the column names.");
  if (body.length > MAX_IMPORT_ROWS) throw tooManyRows();
  const rows = readRows(markRoundedCards(body, columns), columns, (number) =>
    digestCard({ cards: cardKey }, number),
  );
  const batches = Array.from({ length: Math.ceil(rows.length / BATCH_ROWS) }, (_, index) =>
    JSON.stringify(rows.slice(index * BATCH_ROWS, (index + 1) * BATCH_ROWS)),
  );
  const named = columns.filter(({ title }) => title !== "");
  return { ...reading, columns: named, rows: rows.length, batches };
}

function sameText(a: Cell | undefined, b: Cell | undefined): boolean {
  return typeof a === "string" && typeof b === "string" && a.trim() === b.trim();
}

/** Reads a CSV or xlsx file of customers. It is also the entry of the thread that does so. */
export default async function readCustomerFile(task: ReadTask): Promise<ReadResult> {
  try {
    return { ok: true, file: await readFile(task) };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { ok: false, message: error.message, question: error.question };
  }
}
