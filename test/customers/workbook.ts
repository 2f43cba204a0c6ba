import { buffer } from "node:stream/consumers";
import { ZipFile } from "yazl";

/** A text is a shared string, a number a plain one, and anything else the cell's own XML. */
export type TestCell = string | number | { attributes?: string; xml: string };

const OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
/** The cell styles 1, 2 and so on. Excel's own date is the last. */
const FORMATS = ["00000", "&quot;C-&quot;0000", "#,##0.00"];
export const STYLE = { zeros: 1, prefixed: 2, money: 3, date: 4 };

export function styled(style: number, value: number): TestCell {
  return { attributes: `s="${style}"`, xml: `<v>${value}</v>` };
}

export function zipped(parts: Record<string, string>): Promise<Buffer> {
  const zip = new ZipFile();
  for (const [name, text] of Object.entries(parts)) zip.addBuffer(Buffer.from(text), name);
  zip.end();
  return buffer(zip.outputStream);
}

function links(targets: [kind: string, path: string][]): string {
  const items = targets.map(
    ([kind, path], at) => `<Relationship Id="r${at}" Type="${OFFICE}/${kind}" Target="${path}"/>`,
  );
  return `<Relationships>${items.join("")}</Relationships>`;
}

/** A sheet whose name starts with "hidden" is hidden. Empty rows and cells are left out, as Excel does. */
export function workbook(sheets: Record<string, TestCell[][]>): Promise<Buffer> {
  const strings: string[] = [];
  function cellXml(cell: TestCell, place: string): string {
    if (cell === "") return "";
    if (typeof cell === "number") return `<c r="${place}"><v>${cell}</v></c>`;
    if (typeof cell === "object") return `<c r="${place}" ${cell.attributes ?? ""}>${cell.xml}</c>`;
    const text = cell.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    return `<c r="${place}" t="s"><v>${strings.push(`<si><t>${text}</t></si>`) - 1}</v></c>`;
  }
  const parts: Record<string, string> = {};
  const names = Object.keys(sheets);
  for (const [index, name] of names.entries()) {
    const rows = sheets[name].map((cells, at) => {
      const xml = cells.map((cell, column) => cellXml(cell, `${"ABCDEFGH"[column]}${at + 1}`));
      return cells.length > 0 ? `<row r="${at + 1}">${xml.join("")}</row>` : "";
    });
    parts[`xl/sheet${index}.xml`] =
      `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`;
  }
  const listed = names.map((name, at) => {
    const state = name.startsWith("hidden") ? 'state="hidden"' : "";
    return `<x:sheet name="${name}" ${state} r:id="r${at}"/>`;
  });
  const formats = FORMATS.map(
    (code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${code}"/>`,
  );
  const styles = [0, 164, 165, 166, 14].map((id) => `<xf numFmtId="${id}"/>`);
  return zipped({
    ...parts,
    "_rels/.rels": links([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<x:workbook><x:sheets>${listed.join("")}</x:sheets></x:workbook>`,
    "xl/_rels/workbook.xml.rels": links([
      ...names.map((_, at): [string, string] => ["worksheet", `sheet${at}.xml`]),
      ["sharedStrings", "/xl/sharedStrings.xml"],
      ["styles", "styles.xml"],
    ]),
    "xl/sharedStrings.xml": `<sst>${strings.join("")}</sst>`,
    "xl/styles.xml": `<styleSheet><numFmts>${formats.join("")}</numFmts><cellStyleXfs><xf/></cellStyleXfs><cellXfs>${styles.join("")}</cellXfs></styleSheet>`,
  });
}
