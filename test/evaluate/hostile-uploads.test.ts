import { expect, it } from "vitest";
import { runHostileUploads } from "./hostile-uploads.ts";
import { KINDS } from "./hostile-uploads-kinds.ts";

it("refuses each cheap kind of hostile upload clearly, and approves a customer meanwhile", async () => {
  const kinds = KINDS.filter(({ costly }) => !costly);
  const { answers, purchases, violations } = await runHostileUploads(kinds, 20, "test");
  expect(violations).toEqual([]);
  expect(new Set(answers.map(({ kind }) => kind))).toEqual(new Set(kinds));
  expect(purchases.at(-1)).toMatchObject({ during: false, state: "approved" });
});
