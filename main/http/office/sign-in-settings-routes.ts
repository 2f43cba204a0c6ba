import type { FastifyInstance } from "fastify";
import {
  type SignInOverview,
  SignInSettingsChange,
  TestMail,
} from "../../contract/sign-in-settings.ts";
import { mailFailure, sendMail, testMail } from "../../sign-in/mail.ts";
import { listLanes } from "../../store/kiosks.ts";
import { readShop } from "../../store/shop.ts";
import { findStaffPhone, listOfficeStaff } from "../../store/sign-in/phones.ts";
import { countRecoveryCodes } from "../../store/sign-in/recovery-codes.ts";
import {
  readMailAccount,
  readSignInSettings,
  reviseSignInSettings,
} from "../../store/sign-in/settings.ts";
import { requireOfficeMember } from "../access.ts";
import { errorsOf, parse } from "../errors.ts";
import { reconfirm } from "../passwords.ts";
import { BOOKMARK_PATH } from "../sign-in/phone-routes.ts";
import type { Terminal } from "../terminal.ts";
import { staffPhoneRoutes } from "./staff-phone-routes.ts";

const refusal = errorsOf({
  "hosts-in-use": [409, "People sign in by photo, so the office needs at least one address."],
  "own-phone-needed": [409, "Set up your own phone first, or you would lock yourself out."],
  "no-mail-server": [409, "No mail server is set up."],
  "mail-failed": [502, "The e-mail could not be sent."],
});

const SIGN_IN = "/api/v1/office/sign-in";

export function signInSettingsRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, network, now } = terminal;
  const { db } = store;

  async function overview(id: string): Promise<SignInOverview> {
    const phone = await findStaffPhone(db, id);
    const staffUrl = terminal.networkStaffUrl();
    return {
      settings: await readSignInSettings(db),
      suggestedHost: staffUrl && new URL(staffUrl).hostname,
      bookmarkUrl: network.status.phone.url + BOOKMARK_PATH,
      lanes: await listLanes(db),
      own: {
        id,
        phone: phone && { enrolledAtMs: phone.enrolledAtMs, email: phone.email },
        recoveryCodesLeft: await countRecoveryCodes(db, id),
      },
      staff: await listOfficeStaff(db),
    };
  }

  app.get(SIGN_IN, async (request) =>
    overview((await requireOfficeMember(terminal, request, "read")).id),
  );

  app.patch(SIGN_IN, async (request) => {
    const manager = await requireOfficeMember(terminal, request, "manage");
    const { password, ...change } = parse(SignInSettingsChange, request.body);
    await reconfirm(terminal, manager, password, "sign-in-change-refused");
    const outcome = await reviseSignInSettings(store, change, manager.id, now());
    if (outcome !== "saved") throw refusal(outcome);
    return overview(manager.id);
  });

  app.post(`${SIGN_IN}/test-mail`, async (request, reply) => {
    await requireOfficeMember(terminal, request, "manage");
    const { to } = parse(TestMail, request.body);
    const account = await readMailAccount(store);
    if (!account) throw refusal("no-mail-server");
    const mail = testMail(to, (await readShop(db)).name);
    await sendMail(account, mail, terminal.stopping).catch((error: unknown) => {
      throw refusal("mail-failed", { message: mailFailure(error) });
    });
    return reply.code(204).send();
  });

  staffPhoneRoutes(app, terminal);
}
