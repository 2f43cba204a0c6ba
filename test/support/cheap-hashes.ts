import { vi } from "vitest";

// Hundreds of PINs and passwords at their real cost would take a fifth of the run. Verifiers in child
// processes, and test/store/hashing.test.ts, use the real one.
vi.mock("node:crypto", async (original) => {
  const crypto = await original();
  const scrypt = (secret, salt, length, _cost, done) =>
    crypto.scrypt(secret, salt, length, { N: 1024 }, done);
  return { ...crypto, scrypt };
});
