import { afterEach, expect, test, vi } from "vitest";
import { parseReply, UNREACHABLE } from "../../renderer/net/request.ts";
import { watch } from "../../renderer/net/watch.ts";

afterEach(() => {
  vi.unstubAllGlobals();
  vi.useRealTimers();
});

test("a poll waits for the next version, and forgets it after a failure", async () => {
  vi.useFakeTimers();
  const versions = [7, null, 1, 2];
  const asked: string[] = [];
  vi.stubGlobal("fetch", async (url: string): Promise<Response> => {
    asked.push(url);
    const version = versions.shift();
    if (!version) throw new TypeError("Failed to fetch");
    return Response.json({ version });
  });
  const watching = watch("/kiosk?window=own", new AbortController().signal, {
    onState: ({ version }) => (version === 2 ? "stop" : "wait"),
    onFailure: () => "wait",
  });
  await vi.runAllTimersAsync();
  await watching;
  expect(asked.map((url) => url.replace("/kiosk?window=own", ""))).toEqual([
    "",
    "&after=7",
    "",
    "&after=1",
  ]);
});

test("a hint is preferred to a message, and a foreign page counts as no answer", () => {
  const tooLarge = JSON.stringify({ code: "too-large", message: "413", hint: "Use normal mode." });
  expect(parseReply(413, tooLarge)).toMatchObject({ ok: false, message: "Use normal mode." });
  expect(parseReply(200, "<html>Guest Wi-Fi</html>")).toBe(UNREACHABLE);
});
