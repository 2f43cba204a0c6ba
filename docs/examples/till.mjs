// Takes one payment through Grainpass. It needs Node 20 or later, and no package.
//
//   GRAINPASS_KEY=… node till.mjs receipt-key.json ACCOUNT AMOUNT_MINOR CURRENCY REFERENCE [ATTEMPT]
//
// Exits with 0 if the sale is paid, 1 if it is not, and 2 after an error. For 24 hours, running it
// again with the same arguments never charges twice. After a 1, raise ATTEMPT for another try.
import { createHash, createPublicKey, verify } from "node:crypto";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const { GRAINPASS_KEY, GRAINPASS_URL = "http://127.0.0.1:8470", GRAINPASS_LANE } = process.env;
const FINAL = ["approved", "enrolled", "rejected", "cancelled", "expired"];
const TRIES = 5;

/** Every call below is safe to repeat, so one that got no answer is sent again. */
async function call(method, path, { body, headers } = {}) {
  for (let tries = 1; ; tries++) {
    let reply;
    try {
      const response = await fetch(`${GRAINPASS_URL}/api/v1${path}`, {
        method,
        headers: { authorization: `Bearer ${GRAINPASS_KEY}`, ...headers },
        body,
        // A long poll answers within 20 seconds.
        signal: AbortSignal.timeout(30_000),
      });
      reply = { status: response.status, json: await response.json() };
    } catch (error) {
      if (tries === TRIES) throw new Error(`No answer (${error.message}). Run this again.`);
    }
    if (reply?.status < 300) return reply.json;
    if (reply && (reply.status < 500 || tries === TRIES)) throw new Error(reply.json.message);
    await sleep(250 * 2 ** tries);
  }
}

function checkReceipt(receipt, pinnedKey, expected) {
  const [header, payload, signature] = receipt.split(".");
  const signed = Buffer.from(`${header}.${payload}`);
  // The pinned key decides the algorithm. The receipt's own header has no say.
  if (!verify(null, signed, pinnedKey, Buffer.from(signature, "base64url")))
    throw new Error("The receipt is not signed with the pinned key. Do not accept it.");
  const claims = JSON.parse(Buffer.from(payload, "base64url"));
  for (const [field, value] of Object.entries(expected)) {
    if (claims[field] !== value) throw new Error(`The receipt is for another ${field}.`);
  }
  return claims;
}

async function pay([keyFile, account, amount, currency, reference, attempt = "1"]) {
  if (!GRAINPASS_KEY || !reference || !/^\d+$/.test(amount))
    throw new Error("Set GRAINPASS_KEY, and give KEY_FILE ACCOUNT AMOUNT_MINOR CURRENCY REFERENCE.");
  const pinnedKey = createPublicKey({ key: JSON.parse(readFileSync(keyFile)), format: "jwk" });
  // The terminal trims and normalises text, and signs it in that form.
  const tidy = (text) => text.trim().normalize("NFC");
  const sale = {
    account: tidy(account),
    amountMinor: Number(amount),
    currency,
    reference: tidy(reference),
  };
  const key = createHash("sha256").update(`${attempt} ${sale.reference}`).digest("hex");

  const interrupted = new Promise((resolve) => process.once("SIGINT", () => resolve(null)));
  let session = await call("POST", "/sessions", {
    headers: { "idempotency-key": key, "content-type": "application/json" },
    body: JSON.stringify({ kind: "verify", ...sale, lane: GRAINPASS_LANE }),
  });
  const path = `/sessions/${session.id}`;
  while (!FINAL.includes(session.state)) {
    console.log(`${session.state}: ${session.hint ?? session.reason ?? "Ctrl-C cancels"}`);
    const next = await Promise.race([interrupted, call("GET", `${path}?after=${session.version}`)]);
    // A cancel can come too late. Its reply then says `approved`, and the customer has paid.
    session = next ?? (await call("POST", `${path}/cancel`));
  }

  if (session.state !== "approved") {
    console.log(`Not paid: ${session.state} (${session.reason})`);
    return 1;
  }
  const { reason } = checkReceipt(session.receipt, pinnedKey, { ...sale, sessionId: session.id });
  console.log(`Paid (${reason}). Keep this receipt with the sale:\n${session.receipt}`);
  return 0;
}

process.exitCode = await pay(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  return 2;
});
