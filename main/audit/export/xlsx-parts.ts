// The parts of a workbook, after ECMA-376, part 1, section 18.
import { type Cell, COLUMNS, decimalText, FORMULA_START } from "./columns.ts";

const XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml";

const DAY_MS = 86_400_000;
/** 1 January 1970 in a spreadsheet's count of days. */
const EPOCH_DAY = 25_569;
const MAX_CELL_LENGTH = 32_767;

/** Places in `cellXfs`. Money's is `money` plus its number of decimals. */
const STYLE = { title: 1, keptAsText: 2, time: 3, money: 4 } as const;
const NUMBER_FORMATS = ["yyyy\\-mm\\-dd\\ hh:mm:ss", "0", "0.0", "0.00", "0.000", "0.0000"];
const FIRST_OWN_FORMAT = 164;

const LOOKS_LIKE_FORMULA = new RegExp(`^${FORMULA_START}`, "u");
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };
/** What XML cannot hold is written as `_xHHHH_`, and so is an underscore that would read as that. */
const UNSAFE = /[&<>\ufffe\uffff]|[^\P{Cc}\t\n]|_(?=x[\da-fA-F]{4}_)/gu;

function escaped(text: string): string {
  const code = (sign: string): string => sign.charCodeAt(0).toString(16).padStart(4, "0");
  return text.replace(UNSAFE, (sign) => ENTITIES[sign] ?? `_x${code(sign).toUpperCase()}_`);
}

function cellXml(place: string, cell: Cell, textStyle?: number): string {
  if (cell === null) return "";
  if (typeof cell === "number") return `<c r="${place}"><v>${cell}</v></c>`;
  if (typeof cell === "string") {
    // A string is never a formula. The style keeps it so after someone has edited the cell.
    const style = textStyle ?? (LOOKS_LIKE_FORMULA.test(cell) ? STYLE.keptAsText : 0);
    const text = `<t xml:space="preserve">${escaped(cell.slice(0, MAX_CELL_LENGTH))}</t>`;
    return `<c r="${place}"${style ? ` s="${style}"` : ""} t="inlineStr"><is>${text}</is></c>`;
  }
  if ("minor" in cell)
    return `<c r="${place}" s="${STYLE.money + cell.digits}"><v>${decimalText(cell, ".")}</v></c>`;
  return `<c r="${place}" s="${STYLE.time}"><v>${EPOCH_DAY + cell.wallMs / DAY_MS}</v></c>`;
}

export function rowXml(number: number, cells: readonly Cell[], textStyle?: number): string {
  const xml = cells.map((cell, column) =>
    cellXml(String.fromCharCode(0x41 + column) + number, cell, textStyle),
  );
  return `<row r="${number}">${xml.join("")}</row>`;
}

/** Up to and with the titles, which stay in view. */
export function sheetStart(): string {
  const pane = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  const widths = COLUMNS.map(
    ({ width }, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`,
  );
  const titles = COLUMNS.map(({ title }) => title);
  return (
    `${XML}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">${pane}</sheetView>` +
    `</sheetViews><cols>${widths.join("")}</cols><sheetData>${rowXml(1, titles, STYLE.title)}`
  );
}

export const SHEET_END = "</sheetData></worksheet>";

function styles(): string {
  const list = (tag: string, items: readonly string[]): string =>
    `<${tag} count="${items.length}">${items.join("")}</${tag}>`;
  const xf = (format: number, font: number, more: string): string =>
    `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" ${more}/>`;
  const font = (weight: string): string =>
    `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const fill = (pattern: string): string => `<fill><patternFill patternType="${pattern}"/></fill>`;
  const formats = NUMBER_FORMATS.map(
    (code, at) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + at}" formatCode="${code}"/>`,
  );
  return [
    `<styleSheet ${MAIN}>`,
    list("numFmts", formats),
    list("fonts", [font(""), font("<b/>")]),
    list("fills", [fill("none"), fill("gray125")]),
    list("borders", ["<border><left/><right/><top/><bottom/><diagonal/></border>"]),
    list("cellStyleXfs", [xf(0, 0, "")]),
    list("cellXfs", [
      xf(0, 0, 'xfId="0"'),
      xf(0, 1, 'xfId="0" applyFont="1"'),
      xf(0, 0, 'xfId="0" quotePrefix="1"'),
      ...formats.map((_, at) => xf(FIRST_OWN_FORMAT + at, 0, 'xfId="0" applyNumberFormat="1"')),
    ]),
    list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    "</styleSheet>",
  ].join("");
}

function relationships(targets: readonly (readonly [type: string, path: string])[]): string {
  const items = targets.map(
    ([type, path], at) =>
      `<Relationship Id="rId${at + 1}" Type="${RELATIONSHIPS}/${type}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

export function sheetPath(number: number): string {
  return `worksheets/sheet${number}.xml`;
}

/** All but the sheets themselves, by path. */
export function otherParts(sheetCount: number): [path: string, xml: string][] {
  const numbers = Array.from({ length: sheetCount }, (_, at) => at + 1);
  const targets = [
    ...numbers.map((number) => ["worksheet", sheetPath(number)] as const),
    ["styles", "styles.xml"] as const,
  ];
  const sheets = numbers.map(
    (n) => `<sheet name="Audit log${n > 1 ? ` ${n}` : ""}" sheetId="${n}" r:id="rId${n}"/>`,
  );
  const overrides = [["sheet.main", "workbook.xml"], ...targets].map(
    ([type, path]) => `<Override PartName="/xl/${path}" ContentType="${TYPES}.${type}+xml"/>`,
  );
  return Object.entries({
    "[Content_Types].xml":
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      `<Default Extension="xml" ContentType="application/xml"/>${overrides.join("")}</Types>`,
    "_rels/.rels": relationships([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml":
      `<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews>` +
      `<sheets>${sheets.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationships(targets),
    "xl/styles.xml": styles(),
  }).map(([path, xml]) => [path, XML + xml]);
}
