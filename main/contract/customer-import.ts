import type { CustomerDetails } from "./customers.ts";

export const MAX_IMPORT_BYTES = 20_000_000;
export const MAX_IMPORT_ROWS = 100_000;
export const TOO_LARGE = `The file is larger than ${MAX_IMPORT_BYTES / 1e6} MB. Delete the columns that are not needed, or split it.`;

/** The code pages in which spreadsheets save CSV, by their names in the Encoding Standard. */
export const ENCODINGS = {
  "windows-1252": "Western European",
  "windows-1250": "Central European",
  "windows-1257": "Baltic",
  "windows-1254": "Turkish",
  "windows-1253": "Greek",
  "windows-1251": "Cyrillic",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  "windows-874": "Thai",
  "windows-1258": "Vietnamese",
  gbk: "Simplified Chinese",
  big5: "Traditional Chinese",
  shift_jis: "Japanese",
  "euc-kr": "Korean",
  macintosh: "Western European, old Mac",
} as const;

/** What a file may leave open. */
export interface ImportChoices {
  readonly encoding?: string | undefined;
  readonly sheet?: string | undefined;
}

export interface RowPlace {
  /** As a spreadsheet numbers it. */
  readonly row: number;
  /** As a text editor numbers it. Null in a workbook. */
  readonly line: number | null;
}

export function placeName({ row, line }: RowPlace): string {
  return line === null || line === row ? `row ${row}` : `row ${row} (line ${line})`;
}

export type RowOutcome = "new" | "update" | "unchanged" | "error";
export type RowCounts = Readonly<Record<RowOutcome, number>>;

export interface PreviewRow extends RowPlace, CustomerDetails {
  readonly outcome: RowOutcome;
  readonly account: string;
  /** The last four digits of each. */
  readonly cards: readonly string[];
  /** What an update changes. */
  readonly changes: readonly (keyof CustomerDetails | "cards")[];
  readonly error: string | null;
}

export type ImportField = "account" | keyof CustomerDetails | "firstName" | "lastName" | "card";

/** How a file was understood. */
export interface FileReading {
  readonly encoding: string | null;
  readonly sheet: string | null;
  /** A column whose `field` is null is left out. */
  readonly columns: readonly { readonly title: string; readonly field: ImportField | null }[];
}

export interface ImportState extends FileReading {
  readonly id: string;
  readonly state: "preview" | "importing" | "done" | "failed";
  readonly rows: number;
  readonly rowsDone: number;
  /** What would happen, and once the import has begun, what has happened. */
  readonly counts: RowCounts;
}

export interface PreviewPage {
  readonly rows: readonly PreviewRow[];
  readonly pages: number;
}

/** The reply to an upload. A question is answered by sending the file again, with that choice. */
export type ImportReply =
  | ImportState
  | {
      readonly state: "question";
      readonly choose: keyof ImportChoices;
      readonly options: readonly string[];
      readonly message: string;
    };
