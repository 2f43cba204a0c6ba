// The entry of the thread that asks PostgreSQL while the test's own thread waits.
import { workerData } from "node:worker_threads";
import { askShop } from "./shop-query.ts";

const { port, answered } = workerData;

port.on("message", async ({ place, sql, values }) => {
  const reply = await askShop(place, sql, values).then(
    (rows) => ({ rows }),
    (error: Error) => ({ error: error.message }),
  );
  port.postMessage(reply);
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
});
