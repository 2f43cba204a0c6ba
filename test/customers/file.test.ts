import { stringify } from "csv-stringify/sync";
import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type ImportChoices, MAX_IMPORT_BYTES } from "../../main/contract/customer-import.ts";
import readCustomerFile from "../../main/customers/import/read.ts";
import type { FileRow } from "../../main/customers/import/rows.ts";
import { STYLE, styled, type TestCell, workbook, zipped } from "./workbook.ts";

const CARD = "4111111111111111";
const TABLE = [
  ["Account", "Name", "Email", "Telephone", "Card"],
  ["00123", "Müller, Zoë", "zoe@example.com", "+49 30 901820", CARD],
  ["1042", 'Šárka "Sha" O’Neill', "", "020 7946 0000", ""],
];
const CSV = stringify(TABLE);
const CLEAN = [
  ["00123", "Müller, Zoë", "zoe@example.com", "+49 30 901820", "1111"],
  ["1042", 'Šárka "Sha" O’Neill', null, "020 7946 0000"],
];

function read(file: string | Buffer, choices: ImportChoices = {}) {
  return readCustomerFile({ bytes: Buffer.from(file), cardKey: Buffer.alloc(32), ...choices });
}

async function rowsOf(file: string | Buffer, choices?: ImportChoices): Promise<FileRow[]> {
  const result = await read(file, choices);
  if (!result.ok) throw new Error(result.message);
  return result.file.batches.flatMap((batch) => JSON.parse(batch));
}

async function valuesOf(file: string | Buffer, choices?: ImportChoices) {
  return (await rowsOf(file, choices)).map(
    ({ account, fullName, email, telephone, cards, error }) =>
      error ?? [account, fullName, email, telephone, ...cards.map(({ lastFour }) => lastFour)],
  );
}

const utf16 = (text: string): Buffer => Buffer.from(text, "utf16le");

describe("a text file", () => {
  it.each(
    Object.entries({
      "as it is": CSV,
      "with a byte-order mark": `\uFEFF${CSV}`,
      "in UTF-16 with tabs": utf16(`\uFEFF${stringify(TABLE, { delimiter: "\t" })}`),
      "in UTF-16 without a mark": utf16(CSV),
      "in big-endian UTF-16": utf16(CSV).swap16(),
      "with semicolons": stringify(TABLE, { delimiter: ";" }),
      "with pipes": stringify(TABLE, { delimiter: "|", quoted: true }),
      "with a sep= line": `sep=~\r\n${stringify(TABLE, { delimiter: "~" })}`,
      "with spaces round the commas": stringify(TABLE, { delimiter: " , ", quoted: true }),
      "with old Mac line ends": CSV.replaceAll("\n", "\r"),
      "below a title": `Customer\nExported today, by Mara\n\n${CSV}`,
      "with blank rows": `${CSV.replace("\n1042", "\n,,,,\n  \n\n1042")},,,,\n\x1A`,
      "with the column names repeated": CSV.replace("\n1042", `\n${TABLE[0]}\n1042`),
      "with other column names": CSV.replace(
        /.*/,
        "CUSTOMER_NUMBER,Customer, E-Mail ,Tel.,Card #1",
      ),
      "with a column more": stringify(TABLE.map((row, at) => [at ? "a\nb" : "Notes", ...row])),
      "with separate accents": CSV.normalize("NFD"),
      "with no-break spaces": CSV.replaceAll(" ", "\u00A0").replace("1042", "\u200E1042\u00A0"),
      "with protected numbers": CSV.replace("00123", '="00123"').replace(CARD, `'${CARD}`),
      "with a spaced card": CSV.replace(CARD, "4111 1111-1111 1111"),
      "with an exponent that lost nothing": CSV.replace("1042", "1.042E+03").replace(
        CARD,
        "4.111111111111111E+15",
      ),
    }),
  )("reads the same %s", async (_how, file) => {
    expect(await valuesOf(file)).toEqual(CLEAN);
  });

  it("asks for a code page, and never guesses one", async () => {
    const file = Buffer.from("Account,Name\r\n1,Ada\r\n2,\x8A\xE8", "latin1");
    expect(await read(file)).toMatchObject({
      message: expect.stringContaining("Line 3"),
      question: { choose: "encoding" },
    });
    const nameIn = async (encoding: string) => (await rowsOf(file, { encoding }))[1].fullName;
    expect([await nameIn("windows-1252"), await nameIn("windows-1250")]).toEqual(["Šè", "Šč"]);
    expect(await valuesOf(CSV, { encoding: "windows-1252" })).toEqual(CLEAN);
  });

  it.each([
    ["Account,Last name,First name\n1,'t Hooft,Gerard", "Gerard 't Hooft"],
    ["Kunden-Nr.;Name;Vorname\n1;Null;Ada", "Ada Null"],
  ])("joins the names in %j", async (file, fullName) => {
    expect(await rowsOf(file)).toMatchObject([{ account: "1", fullName }]);
  });

  it.each([
    ["7,Ada,,,4.11111E+15", /^Card: .*rounded.*Format the column as Text/],
    ["7,Ada,,,4.111111111111110E+15", /^Card: .*rounded/],
    ["7,Ada,,,old 77001234", /^Card: .*without words/],
    ["1.23457E+11,Ada,,,", /^Account: .*rounded/],
    ["1042.0,Ada,,,", /^Account: .*decimal or thousands mark/],
    ["1-Mar,Ada,,,", /^Account: .*date/],
    ["#N/A,Ada,,,", /^Account: .*spreadsheet's error/],
    ["7,=A1&B1,,,", /^Name: .*formula/],
    ["7,ZoÃ«,,,", /^Name: .*garbled/],
    [`7,Ada ${CARD},,,`, /^Name: .*card/],
    [`7,Ada,${CARD},${CARD},`, /^Email: .*Telephone: /],
    ["7,Ada,,,XXXX XXXX XXXX 1111", /^Card: .*whole number/],
    ["77001234,Ada,,,7700 1234", /account is the card's number/],
    [`${CARD},Ada,,,`, /^Account: .*payment card/],
    ["7,Ada,,378282246310005,", /^Telephone: /],
    ["7,Ada,,,4006381333931 4006381333948", /^Card: .*not several/],
    [`${CARD.slice(0, 12)},Lovelace, Ada,,,x`, /more cells than there are columns/],
    [`7,"Ada,,,${CARD}\n8,"Bob, B",,,`, /quotation mark is not closed/],
    [",Ada,,,", /account is missing/],
    ["2 customers listed", /one cell where 5/],
    ["Total,2,,,", /total/],
    ["1042,Ada,,,", /also in row 3/],
    [`7,Ada,,,${CARD}`, /card is also in row 2/],
  ])("refuses the row %j, and shows no card's number", async (line, cause) => {
    const rows = await rowsOf(CSV + line);
    expect(rows.map(({ error }) => error)).toEqual([null, null, expect.stringMatching(cause)]);
    expect(rows[2]).toMatchObject({ row: 4, line: 4 });
    expect(JSON.stringify(rows)).not.toContain(CARD.slice(0, 8));
  });

  it("does not take a customer's row for the column names", async () => {
    const file = "ID,Name,Kind,Offers,Reach by\n1,Ada,Member,No,Email\n2,Bob,Guest,Yes,Post";
    expect(await rowsOf(file)).toMatchObject([{ account: "1" }, { account: "2" }]);
  });

  it("notices a column of cards that all end in a rounded digit", async () => {
    const file = (last: string) =>
      `Account,Card\n${[1, 2, 3, 4].map((n) => `${n},41111111111111${n}${n < 4 ? 0 : last}`).join("\n")}`;
    expect(await valuesOf(file("0"))).toEqual(Array(4).fill(expect.stringContaining("rounded")));
    expect((await rowsOf(file("7"))).filter(({ error }) => error)).toEqual([]);
  });

  it("numbers rows as a spreadsheet does, and lines as an editor does", async () => {
    const rows = await rowsOf('sep=,\r\nAccount,Notes\r\n\r\n1,"a\r\nb"\r\n2,\r\n');
    expect(rows.map(({ row, line }) => [row, line])).toEqual([
      [3, 4],
      [4, 6],
    ]);
  });

  it("reads back any names, however they are written", async () => {
    const letters = fc.constantFrom(...'aZé表😀,;|"%<&\\ ');
    const name = fc.string({ unit: letters, maxLength: 12 }).map((text) => `A${text}z`);
    await fc.assert(
      fc.asyncProperty(
        fc.array(name, { minLength: 1, maxLength: 4 }),
        fc.constantFrom(",", ";", "\t", "|", "xlsx"),
        fc.constantFrom<BufferEncoding>("utf8", "utf16le"),
        async (names, delimiter, encoding) => {
          const table = [["Name", "Account"], ...names.map((text, at) => [text, `00${at}`])];
          const file =
            delimiter === "xlsx"
              ? await workbook({ List: table })
              : Buffer.from(stringify(table, { delimiter }), encoding);
          expect(await valuesOf(file)).toEqual(
            names.map((text, at) => [`00${at}`, text.replace(/ +/g, " "), null, null]),
          );
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });
});

describe("a workbook", () => {
  it("is read from its one visible list, wherever that starts", async () => {
    const offset = [["Customers"], [], ...TABLE.map((row) => ["", ...row])];
    const file = await workbook({ Notes: [["Read me"]], "hidden copy": TABLE, List: offset });
    expect(await valuesOf(file)).toEqual(CLEAN);
    expect((await rowsOf(file))[0]).toMatchObject({ row: 4, line: null });
  });

  it("asks which of several lists is meant", async () => {
    const file = await workbook({ North: TABLE, South: [["Account"], ["9"]] });
    const question = { choose: "sheet", options: ["North", "South"] };
    expect(await read(file)).toMatchObject({ question });
    expect(await read(file, { sheet: "West" })).toMatchObject({ question });
    expect(await rowsOf(file, { sheet: "South" })).toMatchObject([{ account: "9" }]);
  });

  it.each<[TestCell, string | RegExp]>([
    [styled(STYLE.zeros, 123), "00123"],
    [styled(STYLE.prefixed, 42), "C-0042"],
    [styled(STYLE.money, 1042), "1042"],
    [400638133393199, "400638133393199"],
    [{ xml: "<f>A1+1</f><v>8</v>" }, "8"],
    [{ attributes: 't="str"', xml: '<f>"0"&amp;7</f><v>07</v>' }, "07"],
    [
      {
        attributes: 't="inlineStr"',
        xml: "<is><r><t>山</t></r><r><t>田_x0031_</t></r><rPh><t>ヤマダ</t></rPh></is>",
      },
      "山田1",
    ],
    [4111111111111110, /rounded/],
    [12.5, /fraction/],
    [styled(STYLE.date, 45000), /date/],
    [{ xml: "<f>A1+1</f>" }, /no result/],
    [{ attributes: 't="e"', xml: "<v>#REF!</v>" }, /error/],
    [{ attributes: 't="b"', xml: "<v>1</v>" }, /true or false/],
  ])("takes the cell %j for %s", async (cell, meaning) => {
    const joined = styled(STYLE.date, 45000);
    const file = await workbook({
      List: [
        ["Account", "Joined"],
        [cell, joined],
      ],
    });
    const [{ account, error }] = await rowsOf(file);
    if (typeof meaning === "string") expect([account, error]).toEqual([meaning, null]);
    else expect(error).toMatch(meaning);
  });
});

describe("a file that cannot be used", () => {
  const compound = Buffer.from("d0cf11e0a1b11ae1", "hex");

  async function claimingSize(bytes: number): Promise<Buffer> {
    const file = await workbook({ List: TABLE });
    // The first entry of the zip file's directory is the sheet, whose unpacked size is at 24.
    file.writeUInt32LE(bytes, file.indexOf("PK\x01\x02") + 24);
    return file;
  }

  it.each<[RegExp, () => string | Buffer | Promise<Buffer>]>([
    [/is empty/, () => " \n"],
    [/no customers below/, () => "Account,Name\n"],
    [/No column is named “Account”. Row 1 has “#{16}”, “Ada”/, () => `${CARD},Ada`],
    [/“Account” and “Acct” .* mean the same/, () => "Account,Acct\n1,2"],
    [/quotation mark .* line 4 is never closed/, () => `${CSV}7,"Ada,,,${CARD}\n`],
    [/old Excel file/, () => compound],
    [/password/, () => Buffer.concat([compound, utf16("EncryptedPackage")])],
    [/OpenDocument/, () => zipped({ "content.xml": "<a/>" })],
    [/web page/, () => "<html><table></table></html>"],
    [/neither/, () => "%PDF-1.7"],
    [/damaged/, async () => (await workbook({ List: TABLE })).subarray(0, 900)],
    [/unpacks to more than 150 MB/, () => claimingSize(2e9)],
    [/damaged/, () => claimingSize(10)],
    [/larger than 20 MB/, () => Buffer.alloc(MAX_IMPORT_BYTES + 1)],
    [/Line 2 has more than 50,000/, () => `Account\n${",".repeat(60_000)}`],
    [/more than 100,000 customers/, () => `Account\n${"1\n".repeat(100_001)}`],
  ])("is refused with %s", async (cause, file) => {
    expect(await read(await file())).toEqual({
      ok: false,
      message: expect.stringMatching(cause),
      question: null,
    });
  });

  it("never throws, whichever byte is changed", async () => {
    const files = [Buffer.from(CSV), await workbook({ List: TABLE })];
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...files), fc.nat(), fc.nat(255), async (file, at, byte) => {
        const changed = Buffer.from(file);
        changed[at % file.length] = byte;
        expect(JSON.stringify(await read(changed))).not.toContain(CARD);
      }),
      { seed: 2, numRuns: 100 },
    );
  });
});
