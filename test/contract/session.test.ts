import { expect, it } from "vitest";
import { StartSession } from "../../main/contract/session.ts";

const REQUIRED = { kind: "enrol", account: "ada" };

it.each([null, ""])("takes %j in an optional field as absent", (nothing) => {
  const fields = ["amountMinor", "currency", "reference", "lane", "pin"];
  const request = { ...REQUIRED, ...Object.fromEntries(fields.map((name) => [name, nothing])) };
  expect(StartSession.parse(request)).toEqual(REQUIRED);
});

it("takes a lane as a number, but not a PIN, which would lose its leading zeros", () => {
  expect(StartSession.parse({ ...REQUIRED, lane: 2 }).lane).toBe("2");
  expect(StartSession.safeParse({ ...REQUIRED, pin: 1234 }).success).toBe(false);
});
