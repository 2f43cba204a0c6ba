import * as fc from "fast-check";
import { expect, test } from "vitest";
import { findHost } from "../../main/address-bar/host.ts";

const SEEDED = { seed: 8, numRuns: 300 };

function hostIn(text: string): string {
  const found = findHost(text);
  return typeof found === "string" ? `(${found})` : found.host;
}

test.each([
  ["www.shop.example", "www.shop.example"],
  ["HTTPS://Shop.Example.:8443/office/", "shop.example"],
  ["localhost:8080", "localhost"],
  ["192.168.1.20/office", "192.168.1.20"],
  ["xn--bcher-kva.example", "xn--bcher-kva.example"],
  ["https://shop.example:8443@evil.test/", "evil.test"],
  ["evil.test/@shop.example", "evil.test"],
  ["evil.test\\@shop.example", "evil.test"],
  ["evil.test/?https://shop.example/", "evil.test"],
  ["evil.test/   shop.example", "evil.test"],
  ["shöp.example", "(doubtful)"],
  ["\u212Aiosk.example", "(doubtful)"],
  ["…shop.example", "(elided)"],
  [".shop.example", "(elided)"],
  ["shop.example...", "(elided)"],
  ["", "(no-host)"],
  ["Search or type shop.example", "(no-host)"],
  ["file://shop.example/", "(no-host)"],
  ["blob:https://shop.example/1", "(no-host)"],
  ["mailto:ada@shop.example", "(no-host)"],
  ["about:blank#shop.example", "(no-host)"],
  ["shop.example:evil.test", "(no-host)"],
  ["shop.example:65536", "(no-host)"],
  ["127.1", "(no-host)"],
  [`${"a".repeat(64)}.example`, "(no-host)"],
])("%j gives %s", (text, host) => {
  expect(hostIn(text)).toBe(host);
});

test("no user name, port or path changes the host, or where it is said to stand", async () => {
  const parts = fc.record({
    host: fc.domain().filter((host) => URL.canParse(`http://${host}`)),
    user: fc.oneof(
      fc.constant(""),
      fc.domain().map((name) => `${name}@`),
    ),
    port: fc.oneof(
      fc.constant(""),
      fc.nat(65_535).map((port) => `:${port}`),
    ),
    path: fc.string({ unit: "grapheme" }),
  });
  await fc.assert(
    fc.property(parts, ({ host, user, port, path }) => {
      const start = `https://${user}`.length;
      expect(findHost(`https://${user}${host}${port}/${path}`)).toEqual({
        host,
        start,
        end: start + host.length,
      });
    }),
    SEEDED,
  );
});

test("whatever host is found in a jumble is the one that a browser would go to", async () => {
  const pieces = fc.constantFrom(..."a B shop .test 1 0x . - : / \\ @ ? # % é".split(" "), " ");
  let found = 0;
  await fc.assert(
    fc.property(fc.array(pieces, { maxLength: 6 }), (jumble) => {
      const text = `https://${jumble.join("")}`;
      if (hostIn(text).startsWith("(")) return;
      found++;
      expect(hostIn(text)).toBe(new URL(text).hostname.replace(/\.$/, ""));
    }),
    { ...SEEDED, numRuns: 1000 },
  );
  expect(found).toBeGreaterThan(50);
});
