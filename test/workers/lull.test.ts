import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { Lull } from "../../main/workers/lull.ts";

it("comes only after a customer's work, also when that fails", async () => {
  const lull = new Lull();
  const order: string[] = [];
  const work = lull.during(sleep(150).then(() => Promise.reject(new Error("crashed"))));
  await Promise.all([
    work.catch(() => order.push("work")),
    lull.next(() => false).then(() => order.push("lull")),
  ]);
  expect(order).toEqual(["work", "lull"]);
});

it("is not waited for once that is overdue", async () => {
  const lull = new Lull();
  void lull.during(new Promise(() => {}));
  let asked = 0;
  await lull.next(() => ++asked === 3);
  expect(asked).toBe(3);
});
