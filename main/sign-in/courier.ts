import type { Registry } from "../sessions/registry.ts";
import { readShop } from "../store/shop.ts";
import type { SignInRecord } from "../store/sign-in/records.ts";
import { readMailAccount } from "../store/sign-in/settings.ts";
import { linkMail, mailFailure, sendMail } from "./mail.ts";
import { linkPath } from "./secrets.ts";
import { step } from "./step.ts";

/** Sends links by e-mail after the reply, so that a slow mail server holds up no sign-in. */
export class Courier {
  readonly #registry: Registry;
  readonly #phoneOrigin: () => string;
  readonly #underWay = new Set<Promise<void>>();
  readonly #stop = new AbortController();

  /** The origin comes from the settings, never from a request. */
  constructor(registry: Registry, phoneOrigin: () => string) {
    this.#registry = registry;
    this.#phoneOrigin = phoneOrigin;
  }

  deliver({ id, mail }: SignInRecord, to: string | null): void {
    if (mail !== "sending" || to === null) return;
    const { log } = this.#registry.context;
    const delivery = this.#send(id, to)
      .then((sent) => step(this.#registry, id, { type: "mailed", sent }, "verifier"))
      .then(
        () => undefined,
        (error: unknown) => log({ type: "task-failed", task: "mail", error }),
      )
      .finally(() => this.#underWay.delete(delivery));
    this.#underWay.add(delivery);
  }

  /** Breaks off what is under way, so that a silent server cannot hold up the verifier's stop. */
  async finish(): Promise<void> {
    this.#stop.abort();
    await Promise.all(this.#underWay);
  }

  async #send(id: string, to: string): Promise<boolean> {
    const { store, log } = this.#registry.context;
    const url = this.#phoneOrigin() + linkPath(store.keys, id);
    try {
      const account = await readMailAccount(store);
      const mail = linkMail(to, (await readShop(store.db)).name, url);
      if (account) await sendMail(account, mail, this.#stop.signal);
      return account !== null;
    } catch (error) {
      log({ type: "task-failed", task: "mail", error: new Error(mailFailure(error)) });
      return false;
    }
  }
}
