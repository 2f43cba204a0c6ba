import { pino } from "pino";
import type { Page } from "playwright-core";
import { afterAll, describe, expect, it } from "vitest";
import { proxySettingsOf } from "../../../main/cli/proxy-options.ts";
import { startVerifier, type Verifier } from "../../../main/http/verifier.ts";
import { openStore } from "../../../main/store/open.ts";
import { completeFirstRun } from "../../../main/store/staff.ts";
import { DrawingAnalyst } from "../../browser/drawing-analyst.ts";
import { choosePhoto, fill, keepPicture, press, sees, shownSerial } from "../../browser/people.ts";
import { FULL_HD, launchChromium, PATIENT } from "../../browser/shop.ts";
import { scriptedPhoto } from "../../http/scripted-analyst.ts";
import { freePort, startPostgres } from "../../support/postgres.ts";
import { lacksChromium, lacksNginx, lacksPostgres } from "../../support/requirements.ts";
import { emptyFolder, FIRST_RUN, removeFolder } from "../../support/verifier.ts";
import { type Ports, startNginx } from "./nginx.ts";

describe.skipIf(lacksPostgres() || lacksNginx() || lacksChromium())(
  "the pages behind nginx",
  () => {
    const undo: (() => Promise<unknown>)[] = [];
    afterAll(async () => {
      for (const step of undo.toReversed()) await step();
    });

    it("get over the loss of all verifiers and of the database, in one session", {
      timeout: 600_000,
    }, async () => {
      const [dataDir, proxyDir] = [await emptyFolder(), await emptyFolder()];
      undo.push(() => Promise.all([dataDir, proxyDir].map(removeFolder)));
      const postgres = await startPostgres(["fsync=off"]);
      undo.push(postgres.close);
      const free = async (): Promise<Ports> => ({
        staff: await freePort(),
        phone: await freePort(),
      });
      const [front, ...ports] = [await free(), await free(), await free()];
      const [publicUrl, phoneUrl] = [front.staff, front.phone].map(
        (port) => `https://127.0.0.1:${port}`,
      );
      const analyst = new DrawingAnalyst();
      const options = {
        dataDir,
        analyst,
        database: postgres.url,
        port: 0,
        proxy: proxySettingsOf({ trustedProxy: "127.0.0.1", publicUrl, phoneUrl }),
        logger: pino({ level: "silent" }),
      };
      let verifiers: Verifier[] = [];
      async function start(): Promise<void> {
        verifiers = await Promise.all(
          ports.map(({ staff, phone }) =>
            startVerifier({ ...options, networkPort: staff, phonePort: phone }),
          ),
        );
      }
      const stop = () => Promise.all(verifiers.map((verifier) => verifier.close()));
      undo.push(stop);
      const { db } = await openStore(dataDir, options);
      await completeFirstRun(db, FIRST_RUN, Date.now()).finally(() => db.destroy());
      await start();
      const nginx = await startNginx(proxyDir, front, ports, [verifiers[0].certificate]);
      undo.push(nginx.close);
      const browser = await launchChromium();
      undo.push(() => browser.close());

      async function profile() {
        const context = await browser.newContext({ ...FULL_HD, ignoreHTTPSErrors: true });
        context.setDefaultTimeout(2 * PATIENT.timeout);
        return context;
      }
      const till = await profile();
      async function open(path: string): Promise<Page> {
        const page = await till.newPage();
        await page.goto(publicUrl + path);
        return page;
      }
      const cashier = await open("/cashier/");
      await fill(cashier, { Name: FIRST_RUN.manager.name, Password: FIRST_RUN.manager.password });
      await Promise.all([cashier.waitForResponse(/lanes/), press(cashier, "Sign in")]);
      const kiosk = await open("/kiosk/");
      await cashier.getByText("Kiosk connected").waitFor();
      const started = await till.request.post(`${publicUrl}/api/v1/sessions`, {
        headers: { origin: publicUrl },
        data: { kind: "enrol", account: "ada", pin: "47110815" },
      });
      const phone = await (await profile()).newPage();
      await phone.goto((await started.json()).phoneUrl);
      await press(phone, "Agree and enrol");
      const photo = (): Buffer => scriptedPhoto(analyst.shown, { sensor: "ada's" });

      for (const [status, fail, mend] of [
        [502, stop, start],
        [503, () => postgres.stop("fast"), postgres.start],
      ] as const) {
        const serial = await shownSerial(kiosk);
        await fail();
        const [refused] = await Promise.all([
          phone.waitForResponse(/photos$/),
          choosePhoto(phone, photo()),
        ]);
        expect(refused.status()).toBe(status);
        for (const page of [kiosk, cashier]) await sees(page, "Reconnecting");
        const latecomer = await open("/office/?shop=main");
        await mend();
        await latecomer.getByRole("link", { name: "Backups" }).waitFor();
        await latecomer.close();
        expect(await shownSerial(kiosk)).toBe(serial);
        await expect
          .poll(async () => (await phone.request.get(`${phone.url()}/status`)).status(), PATIENT)
          .toBe(200);
        await press(phone, "Send again");
        await kiosk.locator(`canvas[data-serial="${serial}"]`).waitFor({ state: "detached" });
      }
      await shownSerial(kiosk);
      await choosePhoto(phone, photo());
      for (const page of [phone, kiosk, cashier]) await sees(page, "Phone enrolled");

      const office = await open("/office/");
      await office.getByRole("link", { name: "Backups" }).click();
      await office.getByText("pg_dump").waitFor();
      await keepPicture(office, "office-chain-backups");
      await office.getByRole("link", { name: "Settings" }).click();
      await office.getByText(phoneUrl).waitFor();
      expect(await office.getByRole("button", { name: /network|certificate/ }).count()).toBe(0);
      await keepPicture(office, "office-chain-settings");
    });
  },
);
