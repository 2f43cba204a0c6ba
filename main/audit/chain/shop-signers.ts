import { inShop } from "../../store/shop-scope.ts";
import { findUnsignedShops, readLogStamps } from "./due-shops.ts";
import { applyRetention, mayHaveOldRows } from "./retention.ts";
import { Signer, type SignerOptions } from "./signer.ts";

/** Each takes a connection of the pool. With several, one long signing does not hold up the rest. */
const AT_ONCE = 3;
const DAY_MS = 86_400_000;

interface Options extends SignerOptions {
  /** After a failure the shop is left alone for so long. */
  readonly retryMs: number;
  /** Called in the shop that it concerns. */
  onFailure(task: "checkpoint" | "retention", error: unknown): void;
}

/** One verifier's share in the upkeep of all shops' logs on PostgreSQL. Any other can take it over. */
export class ShopSigners {
  readonly #options: Options;
  readonly #signers = new Map<string, Signer>();
  readonly #signing = new Map<string, Promise<void>>();
  readonly #retryAtMs = new Map<string, number>();
  /** Each shop's stamp and the day, when it was last tidied. */
  readonly #tidied = new Map<string, string>();

  constructor(options: Options) {
    this.#options = options;
  }

  /** Use it only inside that shop. */
  of(shop: string): Signer {
    const signer = this.#signers.get(shop) ?? Signer.amongOthers(this.#options);
    this.#signers.set(shop, signer);
    return signer;
  }

  /** Starts on the shops that have new rows, and leaves those that another verifier is signing. */
  async signNewRows(): Promise<void> {
    for (const shop of await findUnsignedShops(this.#options.store.db)) {
      if (this.#signing.has(shop) || performance.now() < (this.#retryAtMs.get(shop) ?? 0)) continue;
      await this.#start(shop, (signer) => signer.trySign());
    }
  }

  /** Signs what is left, since this may be the last verifier to stop. */
  async finish(): Promise<void> {
    await Promise.all(this.#signing.values());
    for (const shop of await findUnsignedShops(this.#options.store.db))
      await this.#start(shop, (signer) => signer.sign());
    await Promise.all(this.#signing.values());
  }

  /**
   * Visits each shop that has changed since its last visit, and every shop once a day. That also
   * shows this verifier where each log stands, and finds a cut that no new row would bring to light.
   */
  async tidy(signal: AbortSignal): Promise<void> {
    const { store, now } = this.#options;
    for (const { shop, stamp, empty } of await readLogStamps(store.db)) {
      if (signal.aborted) return;
      const state = `${stamp} ${Math.floor(now() / DAY_MS)}`;
      if (this.#tidied.get(shop) === state || (empty && !this.#signers.has(shop))) continue;
      await inShop(shop, async () => {
        try {
          await store.formerKeys?.meet(shop);
          if (await this.#tidyShop(shop, signal)) this.#tidied.set(shop, state);
        } catch (error) {
          this.#options.onFailure("retention", error);
        }
      });
    }
  }

  /** False if another verifier is at it. */
  async #tidyShop(shop: string, signal: AbortSignal): Promise<boolean> {
    const [signer, { store, now }] = [this.of(shop), this.#options];
    if (await mayHaveOldRows(store, now())) {
      const hold = await store.cluster?.link.tryLock(`retention ${shop}`);
      if (!hold) return false;
      await applyRetention(signer, { ...this.#options, signal }).finally(hold.release);
    }
    return signer.tryCompact();
  }

  /** Waits for room, but not for `work`. */
  async #start(shop: string, work: (signer: Signer) => Promise<unknown>): Promise<void> {
    while (this.#signing.size >= AT_ONCE) await Promise.race(this.#signing.values());
    if (this.#options.signal?.aborted) return;
    const signing = inShop(shop, async () => {
      try {
        await this.#options.store.formerKeys?.meet(shop);
        await work(this.of(shop));
      } catch (error) {
        this.#retryAtMs.set(shop, performance.now() + this.#options.retryMs);
        this.#options.onFailure("checkpoint", error);
      }
      this.#signing.delete(shop);
    });
    this.#signing.set(shop, signing);
  }
}
