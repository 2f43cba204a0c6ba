import { randomUUID } from "node:crypto";
import { readShop } from "../store/shop.ts";
import type { StaffMember } from "../store/staff.ts";
import { cancel } from "./answers.ts";
import { newSession, type SessionRecord } from "./record.ts";
import type { Registry } from "./registry.ts";
import { yieldToTill } from "./self-service.ts";
import { emptyWorkspace } from "./workspace.ts";

/** A sign-in is judged by one photo, so the fingerprint must have been tested against single ones. */
const MIN_STAFF_PHOTOS = 3;

/** Enrols the phone with which a member of staff signs in. It is the customers' walk, without a PIN. */
export async function startStaffEnrolment(
  registry: Registry,
  { id, name, revision }: StaffMember,
  signInHash: string,
  lane: string,
): Promise<SessionRecord> {
  const { store, now } = registry.context;
  const shop = await readShop(store.db);
  const [account, actor] = [`Sign-in phone: ${name}`, `staff:${id}` as const];
  const session = newSession(
    {
      id: randomUUID(),
      kind: "enrol",
      account,
      accountId: null,
      amountMinor: null,
      currency: shop.currency,
      reference: null,
      lane,
      withinLimit: false,
      minPhotos: Math.max(shop.enrolmentPhotos, MIN_STAFF_PHOTOS),
      staff: { id, revision, signInHash },
    },
    now(),
  );
  const earlier = await registry.withAccount(account, async ({ open, add }) => {
    await add({ session, workspace: emptyWorkspace() }, actor);
    return open.filter((other) => other.session.staff?.id === id);
  });
  for (const other of earlier)
    await cancel(registry, other.session.id, "cancelled-by-staff", actor);
  await yieldToTill(registry, lane, actor);
  return session;
}
