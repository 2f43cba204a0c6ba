import { spawnSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { HostName } from "../../main/contract/settings.ts";
import { unfitness } from "../../main/network/certificate-problems.ts";
import { daysLeftToWarnOf } from "../../main/network/certificate-status.ts";
import { DAY_MS } from "../../main/network/identity.ts";
import { readOwnCertificate } from "../../main/network/own-certificate.ts";
import { planNetwork } from "../../main/network/plan.ts";
import { DEFAULT_NETWORK } from "../../main/store/network.ts";
import { removeFolder, temporaryFolder } from "../support/verifier.ts";
import { certificateFor, INTERMEDIATE, issue, ROOT, rsa } from "./authority.ts";
import { interfacesAt } from "./machine.ts";

const HOST = "pay.shop.example";
const ec = await certificateFor(HOST);
const withRsa = await certificateFor(HOST, { algorithm: rsa(2048) });
const stranger = await issue("Another Root", null);
const derOf = (pem: string): Buffer => new X509Certificate(pem).raw;
const lock = { cipher: "aes-256-cbc", passphrase: "grüne Tür" };

/** The chain and key that would be served, or the refusal's code. */
function read(files: (string | Buffer)[], passphrase?: string) {
  const reading = readOwnCertificate(
    files.map((file) => Buffer.from(file)),
    passphrase,
  );
  return reading.ok ? reading.own.identity : reading.problem.code;
}

describe("a certificate's files", () => {
  const clean = { cert: ec.cert + INTERMEDIATE.cert, key: ec.key };

  it("give the same result in any order, split and encoding", async () => {
    const savings = [
      (text: string) => text,
      (text: string) => `\uFEFF${text.replaceAll("\n", "\r\n")}`,
      (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le"),
      (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
      (text: string) => text.replaceAll("\n", " "),
      (text: string) => text.replaceAll("-----\n-----", "----------").trimEnd(),
      (text: string) => `Bag Attributes\n    friendlyName: shop\n${text.replace(/^/gm, "  ")}`,
    ];
    const blocks = [ec.cert, ec.cert, INTERMEDIATE.cert, stranger.cert, ec.key];
    await fc.assert(
      fc.property(
        fc.shuffledSubarray(blocks, { minLength: blocks.length }),
        fc.nat(blocks.length),
        fc.constantFrom(...savings),
        (order, cut, save) => {
          const files = [order.slice(0, cut), order.slice(cut)].map((part) => save(part.join("")));
          expect(read(files)).toEqual(clean);
        },
      ),
      { seed: 1, numRuns: 30 },
    );
  });

  it.each([
    ["sec1", ec],
    ["pkcs8", ec],
    ["pkcs1", withRsa],
  ] as const)(
    "may hold a %s key: in PEM or DER, open or locked",
    (type, { cert, key, keyObject }) => {
      expect(read([cert, keyObject.export({ type, format: "pem" })])).toEqual({ cert, key });
      expect(read([derOf(cert), keyObject.export({ type, format: "der" })])).toEqual({ cert, key });
      for (const format of type === "pkcs8" ? ["pem", "der"] : ["pem"]) {
        const locked = keyObject.export({ type, format, ...lock });
        expect(read([cert, locked], lock.passphrase)).toEqual({ cert, key });
        expect(read([cert, locked])).toBe("passphrase-needed");
        expect(read([cert, locked], "another")).toBe("wrong-passphrase");
      }
    },
  );

  it.skipIf(spawnSync("openssl", ["version"]).status !== 0)("may be .pfx or .p7b", async () => {
    const folder = await temporaryFolder();
    onTestFinished(() => removeFolder(folder));
    await writeFile(join(folder, "all.pem"), clean.key + clean.cert);
    const openssl = (line: string): Buffer =>
      spawnSync("openssl", line.split(" "), { cwd: folder }).stdout;
    const pfx = openssl(
      "pkcs12 -export -in all.pem -passout pass:rye -keypbe AES-256-CBC -certpbe AES-256-CBC",
    );
    const reading = readOwnCertificate([pfx], "rye");
    expect(reading.ok && reading.own.leaf.fingerprint256).toBe(ec.fingerprint);
    expect(read([pfx])).toBe("passphrase-needed");
    expect(read([pfx], "oat")).toBe("wrong-passphrase");
    expect(read([pfx.subarray(0, 300)], "rye")).toBe("unreadable-pfx");
    for (const form of ["pem", "der"])
      expect(
        read([openssl(`crl2pkcs7 -nocrl -certfile all.pem -outform ${form}`), ec.key]),
      ).toEqual(clean);
  });

  it("mean the later of two certificates for one key", async () => {
    const renewed = await certificateFor(HOST, { keys: ec.keys, toDays: 400 });
    expect(read([ec.cert + renewed.cert, ec.key])).toEqual({ cert: renewed.cert, key: ec.key });
  });

  it("are refused with their cause", async () => {
    const weak = await certificateFor(HOST, { algorithm: rsa(1024) });
    const forClients = await certificateFor(HOST, { usage: "1.3.6.1.5.5.7.3.2" });
    expect(read([ec.cert, withRsa.key])).toBe("key-mismatch");
    expect(read([ec.cert])).toBe("no-key");
    expect(read([ec.key, "", "hello"])).toBe("no-certificate");
    expect(read([clean.cert.slice(0, -40), ec.key])).toBe("damaged-file");
    expect(read([ROOT.cert.repeat(13), ec.key])).toBe("too-many-certificates");
    expect(read([weak.cert, weak.key])).toBe("unsuitable-certificate");
    expect(read([forClients.cert, forClients.key])).toBe("unsuitable-certificate");
  });

  it("never throw, whatever byte is wrong or missing", async () => {
    const wholes = [Buffer.from(clean.cert), derOf(ec.cert)];
    await fc.assert(
      fc.property(fc.constantFrom(...wholes), fc.nat(), fc.nat(255), (whole, at, byte) => {
        const changed = Buffer.from(whole).fill(byte, at % whole.length, (at % whole.length) + 1);
        for (const file of [changed, whole.subarray(0, at % whole.length)])
          expect(read([file, ec.key])).toBeTruthy();
      }),
      { seed: 2, numRuns: 60 },
    );
  });
});

describe("a certificate", () => {
  it("serves the hosts that browsers take it for, while it is valid", async () => {
    const leaf = new X509Certificate((await certificateFor("*.shop.example")).cert);
    const cause = (host: string, days = 0) =>
      unfitness(leaf, host, Date.now() + days * DAY_MS)?.code;
    expect(cause(HOST)).toBeUndefined();
    for (const host of ["shop.example", `a.${HOST}`, "192.168.1.20"])
      expect(cause(host)).toBe("certificate-wrong-host");
    expect(cause(HOST, 366)).toBe("certificate-expired");
    expect(cause(HOST, -2)).toBe("certificate-not-yet-valid");
  });

  it("is warned of 30 days ahead, or in its last quarter if a tool renews it often", async () => {
    const leaf = new X509Certificate((await certificateFor(HOST, { toDays: 43 })).cert);
    const warning = (source: string, daysLeft: number) =>
      daysLeftToWarnOf({ leaf, source }, +leaf.validToDate - daysLeft * DAY_MS);
    expect([31, 30, 0.5].map((days) => warning("upload", days))).toEqual([null, 30, 0]);
    expect([12, 10].map((days) => warning("files", days))).toEqual([null, 10]);
  });
});

it("takes a host name as a browser would write it, and nothing else", () => {
  const typed = [" Pay.Shop.Example. ", "kasse.bäckerei.example", "till"];
  expect(typed.map((name) => HostName.parse(name))).toEqual([
    HOST,
    "kasse.xn--bckerei-5wa.example",
    "till",
  ]);
  const wrong = `https://${HOST} ${HOST}:443 ${HOST}/a a@${HOST} *.example 10.0.0.1 0x7f.1 a..b -a.b a_b`;
  for (const name of [...wrong.split(" "), "", "a b"])
    expect(HostName.safeParse(name).success, name).toBe(false);
});

describe("the listeners' addresses", () => {
  const up = interfacesAt({ wan: "203.0.113.9", eth0: "192.168.1.20", wlan0: "10.0.0.5" });

  it("stay on the private network that they began on", () => {
    expect(planNetwork(DEFAULT_NETWORK, null, up).phoneAddress).toBe("192.168.1.20");
    expect(planNetwork(DEFAULT_NETWORK, null, up, "10.0.0.5").phoneAddress).toBe("10.0.0.5");
  });

  it("fall back for phones, but never for the staff routes", () => {
    const setting = { ...DEFAULT_NETWORK, interface: "eth9", staffOpen: true };
    expect(planNetwork(setting, null, up)).toMatchObject({
      phoneAddress: "192.168.1.20",
      phoneProblem: { code: "interface-gone" },
      staffAddress: null,
    });
    expect(planNetwork(setting, "10.0.0.5", up)).toMatchObject({
      phoneAddress: "10.0.0.5",
      phoneProblem: null,
    });
  });
});
