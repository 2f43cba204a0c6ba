import { randomBytes, randomUUID } from "node:crypto";
import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { addAccount } from "../../main/store/accounts.ts";
import { addFingerprint } from "../../main/store/fingerprints.ts";
import { openStore } from "../../main/store/open.ts";
import { addPhone, rememberBrowser } from "../../main/store/phones.ts";
import { FRAME_12MP, simulatedCamera } from "./camera.ts";
import { figure, heading, target } from "./output.ts";
import { withPostgres } from "./postgres.ts";
import { withServerIn } from "./served.ts";
import { Shopper, type Verdict } from "./shopper.ts";
import { median } from "./timing.ts";

const [FEW, MANY, BATCH, WARM_UP, PURCHASES] = [10, 10_000, 200, 2, 24];
const MAX_DIFFERENCE = 0.2;
/** Whole fingerprints would take 35 GB. A purchase reads only its own account's. */
const FILLER_BYTES = 32 * 1024;

/** Enrolled phones of the buyer's frame size, each with an account and a browser. */
async function addPhones(dataDir: string, phones: number): Promise<void> {
  const { db } = await openStore(dataDir);
  for (let done = 0; done < phones; done += BATCH) {
    await db.transaction().execute(async (tx) => {
      for (let n = done; n < Math.min(phones, done + BATCH); n++) {
        const place = { id: randomUUID(), phoneId: randomUUID(), accountId: randomUUID() };
        await addAccount(tx, { id: place.accountId, name: `customer ${n}`, pinHash: "none" }, n);
        await addPhone(tx, place.phoneId, place.accountId, n);
        await rememberBrowser(tx, place.phoneId, randomBytes(32).toString("hex"), n);
        const data = { size: FRAME_12MP, sealed: randomBytes(FILLER_BYTES), lookalikeIds: [] };
        await addFingerprint(tx, { ...place, ...data }, n);
      }
    });
  }
  await db.destroy();
}

/** The two verifiers' purchases take turns, so that a change in the machine's speed meets both. */
function compare(name: string, few: string, many: string): Promise<void> {
  return withServerIn(few, [], (small) =>
    withServerIn(many, [], async (large) => {
      const shoppers = [small, large].map((at) => new Shopper(at, simulatedCamera(FRAME_12MP)));
      // The buyer comes first: an enrolment compares with the newest fingerprints, which must be real.
      for (const shopper of shoppers) await shopper.enrol();
      await addPhones(few, FEW - 1);
      await addPhones(many, MANY - 1);
      const verdicts: Verdict[][] = [[], []];
      for (let round = 0; round < WARM_UP + PURCHASES; round++) {
        for (const side of round % 2 ? [0, 1] : [1, 0])
          verdicts[side].push(...(await shoppers[side].buy(1)));
      }
      const approved = verdicts.flat().every(({ reply }) => reply.state === "approved");
      const [fewMs, manyMs] = verdicts.map((own) => median(own.slice(WARM_UP).map(({ ms }) => ms)));
      figure(`${name}, ${FEW} phones`, `${fewMs.toFixed(0)} ms`);
      figure(`${name}, ${MANY.toLocaleString("en")} phones`, `${manyMs.toFixed(0)} ms`);
      const met = approved && Math.abs(manyMs / fewMs - 1) <= MAX_DIFFERENCE;
      target(
        "  the one against the other",
        `${(manyMs / fewMs).toFixed(2)} times`,
        "within 20 %",
        met,
      );
    }),
  );
}

export async function benchCrowd(scratch: string): Promise<void> {
  heading(`The median verdict of ${PURCHASES} purchases, among few phones and many`);
  const folder = () => mkdtemp(join(scratch, "data-"));
  await compare("SQLite", await folder(), await folder());
  await withPostgres(scratch, (few) =>
    withPostgres(scratch, (many) => compare("PostgreSQL", few, many)),
  );
}
