import { mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { Signer } from "../../main/audit/chain/signer.ts";
import type { AuditPage, AuditSummary, LoggedSession } from "../../main/contract/audit.ts";
import type { AuditFilter } from "../../main/contract/audit-filter.ts";
import { openStore } from "../../main/store/open.ts";
import { createKey, serving, spawnServe } from "../support/serve-process.ts";
import { FIRST_RUN, removeFolder, StaffClient } from "../support/verifier.ts";
import { type AuditFixture, buildAuditFixture } from "./audit-fixture.ts";
import { figure, heading, target } from "./output.ts";
import { median } from "./timing.ts";

const [LARGE_ROWS, SMALL_ROWS] = [1_000_000, 10_000];
const PAGE_TARGET_MS = 200;
const VIEWS = {
  Sessions: ["sessions", {}],
  Events: ["events", { routine: false }],
  "Events with routine steps": ["events", { routine: true }],
} as const;

type Labelled = { readonly label: string; readonly filter: AuditFilter };
type Times = { readonly label: string; readonly ms: number }[];

/** Every combination of no value, a common one and a rare one. Most of them find nothing. */
function filtersFor({ lanes, cashiers, accounts, firstMs, lastMs }: AuditFixture): Labelled[] {
  const day = (share: number) =>
    new Date(firstMs + share * (lastMs - firstMs)).toISOString().slice(0, 10);
  const values: Record<string, AuditFilter>[] = [
    { "most days": { from: day(0), to: day(0.9) }, "one day": { from: day(0.3), to: day(0.3) } },
    { "busy lane": { lane: lanes[0] }, "rare lane": { lane: lanes.at(-1) } },
    {
      "busy cashier": { cashier: cashiers[1].actor },
      "rare cashier": { cashier: cashiers.at(-1).actor },
    },
    { regular: { account: accounts[0] }, "unknown account": { account: "nobody" } },
    { approved: { outcome: "approved" }, cancelled: { outcome: "cancelled" } },
  ];
  const filters: Labelled[] = [{ label: "", filter: {} }];
  for (const choices of values) {
    for (const { label, filter } of [...filters]) {
      for (const [name, fields] of Object.entries(choices))
        filters.push({
          label: label ? `${label}, ${name}` : name,
          filter: { ...filter, ...fields },
        });
    }
  }
  return filters;
}

async function timed<Reply>(call: () => Promise<Reply>): Promise<[number, Reply]> {
  const startMs = performance.now();
  const reply = await call();
  return [performance.now() - startMs, reply];
}

/** Each filter's first page, and its second if it has one. Nothing is asked twice. */
async function timePages(office: StaffClient, filters: Labelled[], view: string): Promise<Times> {
  const [route, more] = VIEWS[view];
  const times: Times = [];
  for (const { label, filter } of filters) {
    const page = (before?: number) =>
      office.call<AuditPage<unknown>>("POST", `/office/audit/${route}`, {
        filter,
        before,
        ...more,
      });
    const [firstMs, { next }] = await timed(page);
    const [secondMs] = next ? await timed(() => page(next)) : [0];
    times.push({ label: label || "no filter", ms: Math.max(firstMs, secondMs) });
  }
  return times;
}

/** Draws the charts of the whole log, while a till asks for a session again and again. */
async function timeCharts(office: StaffClient, till: StaffClient, { sessions }: AuditFixture) {
  const { items } = await office.call<AuditPage<LoggedSession>>("POST", "/office/audit/sessions");
  const id = items[0].id;
  const [storyMs] = await timed(() => office.call("GET", `/office/audit/sessions/${id}`));
  const summary = () => office.call<AuditSummary>("POST", "/office/audit/summary");
  const [chartsMs, { periods }] = await timed(summary);
  const counted = periods
    .flatMap(({ outcomes }) => Object.values(outcomes))
    .reduce((a, b) => a + b);
  if (counted !== sessions) throw new Error(`The charts show ${counted} of ${sessions} sessions.`);
  await till.session(id);
  const tillMs: number[] = [];
  let drawing = true;
  const drawn = summary().finally(() => (drawing = false));
  while (drawing) tillMs.push((await timed(() => till.session(id)))[0]);
  await drawn;
  return { storyMs, chartsMs, tillMs: Math.max(...tillMs) };
}

/** A shop's log is signed as it grows. Left unsigned, this one would be signed during the timing. */
async function signLog(dataDir: string): Promise<void> {
  const store = await openStore(dataDir);
  try {
    const signer = await Signer.open({ store, dataDir, now: Date.now });
    await signer.sign();
    await signer.finish();
  } finally {
    await store.db.destroy();
  }
}

async function measure(scratch: string, rows: number) {
  const dataDir = await mkdtemp(join(scratch, "audit-"));
  const fixture = await buildAuditFixture(dataDir, { rows });
  await signLog(dataDir);
  const server = spawnServe(dataDir, await createKey(dataDir));
  try {
    const { staff: till } = await serving(server);
    const office = new StaffClient(till.url);
    await office.call("POST", "/sign-in", FIRST_RUN.manager);
    const pages: Record<string, Times> = {};
    for (const view of Object.keys(VIEWS))
      pages[view] = await timePages(office, filtersFor(fixture), view);
    return { fixture, pages, ...(await timeCharts(office, till, fixture)) };
  } finally {
    await server.kill();
    await removeFolder(dataDir);
  }
}

export async function benchAuditPage(scratch: string): Promise<void> {
  const small = await measure(scratch, SMALL_ROWS);
  const large = await measure(scratch, LARGE_ROWS);
  const { rows, sessions } = large.fixture;
  heading(`The audit log in the office: ${rows} rows, ${sessions} sessions`);
  const versus = (ms: number, smallMs: number) =>
    `${ms.toFixed(0).padStart(4)} ms  ${(ms / smallMs).toFixed(1)} x small`;
  for (const [view, times] of Object.entries(large.pages)) {
    const [largeMs, smallMs] = [times, small.pages[view]].map((each) => each.map(({ ms }) => ms));
    const slowest = largeMs.indexOf(Math.max(...largeMs));
    const { label, ms } = times[slowest];
    const wanted = `${PAGE_TARGET_MS} ms`;
    target(`${view}, slowest page`, versus(ms, smallMs[slowest]), wanted, ms <= PAGE_TARGET_MS);
    figure("  its filter", label);
    figure(`  median of ${times.length} filters`, versus(median(largeMs), median(smallMs)));
  }
  figure("One session with its checks", versus(large.storyMs, small.storyMs));
  figure("Charts of the whole log", versus(large.chartsMs, small.chartsMs));
  figure("  a till's slowest request meanwhile", versus(large.tillMs, small.tillMs));
  figure("Small is the same request on", `${small.fixture.rows} rows`);
}
