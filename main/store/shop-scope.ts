import { AsyncLocalStorage } from "node:async_hooks";

/** The shop that a new chain has. */
export const FIRST_SHOP = "main";

const scope = new AsyncLocalStorage<string>();

/**
 * On PostgreSQL, all that `task` reads and writes of a shop is this shop's, however long it runs.
 * A transaction stays in the shop in which it began. SQLite has one shop, and takes no notice.
 */
export function inShop<T>(shop: string, task: () => T): T {
  return scope.run(shop, task);
}

/** For what outlives its caller and serves every shop, such as a listener. */
export function outsideShops<T>(task: () => T): T {
  return scope.exit(task);
}

export function currentShop(): string | undefined {
  return scope.getStore();
}

/** Keeps a name that is unique in one shop, such as a lane's, apart from other shops'. */
export function shopKey(name: string): string {
  const shop = currentShop();
  return shop === undefined ? name : `${shop}/${name}`;
}

/** For a stream's source. A generator goes on in the shop of whoever pulls, which may be a socket. */
export function stayingInShop<T>(source: AsyncGenerator<T>): AsyncIterable<T> {
  const here = AsyncLocalStorage.snapshot();
  return {
    [Symbol.asyncIterator]: () => ({
      next: () => here(() => source.next()),
      return: (value) => here(() => source.return(value)),
      throw: (error) => here(() => source.throw(error)),
    }),
  };
}

interface Homed {
  readonly cluster?: { readonly homeShop: string };
}

/** What a verifier does of its own accord is in its home shop, unless it says otherwise. */
export function inHomeShop<T>({ cluster }: Homed, task: () => T): T {
  return cluster ? inShop(cluster.homeShop, task) : task();
}

export function isHomeShop({ cluster }: Homed): boolean {
  return !cluster || currentShop() === cluster.homeShop;
}

/** The first shop's office also looks after what the whole chain shares. */
export function isFirstShop(): boolean {
  return (currentShop() ?? FIRST_SHOP) === FIRST_SHOP;
}
