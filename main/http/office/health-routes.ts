import type { FastifyInstance } from "fastify";
import type { Finding, Health, RecordsHealth } from "../../contract/health.ts";
import { withDatabase } from "../../doctor/database.ts";
import { examine, urgentFindings } from "../../doctor/examine.ts";
import { check } from "../../doctor/finding.ts";
import { checkRecords, judgeShopLog } from "../../doctor/records.ts";
import type { Situation } from "../../doctor/situation.ts";
import { THIS_SYSTEM } from "../../doctor/system.ts";
import { currentShop } from "../../store/shop-scope.ts";
import { requireOffice } from "../access.ts";
import { signerOf } from "../chain-upkeep.ts";
import type { Terminal } from "../terminal.ts";

const BROKEN_LOG: Finding = {
  area: "records",
  name: "audit-log",
  outcome: "fail",
  summary: "The audit log has been damaged or tampered with.",
  remedy: "Keep a copy of the data folder as it is, then press Check the log under Audit log.",
};

/** Below the 30 s after which a page gives up on a silent request. */
const PATIENCE_MS = 20_000;
/** Long enough for a page that has just given up waiting to ask again. */
const KEEP_RESULT_MS = 5_000;

/** By shop, the reading of its records that each verifier has under way, for all who ask. */
const readings = new WeakMap<Terminal, Map<string | undefined, Promise<Finding[]>>>();

function beginReading({ store, dataDir, keysFile, stopping }: Terminal): Promise<Finding[]> {
  if (store.cluster)
    return check("records", "audit-log", () => judgeShopLog(store, dataDir, stopping));
  return withDatabase(dataDir, (opening) => checkRecords(dataDir, opening, stopping, keysFile));
}

function readRecords(terminal: Terminal): Promise<Finding[] | null> {
  const [shop, byShop] = [currentShop(), readings.get(terminal) ?? new Map()];
  const forget = (): void => void setTimeout(() => byShop.delete(shop), KEEP_RESULT_MS).unref();
  const reading = byShop.get(shop) ?? beginReading(terminal).finally(forget);
  readings.set(terminal, byShop.set(shop, reading));
  const late = Promise.withResolvers<null>();
  const timer = setTimeout(() => late.resolve(null), PATIENCE_MS).unref();
  return Promise.race([reading, late.promise]).finally(() => clearTimeout(timer));
}

export function healthRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { dataDir, store, network, now } = terminal;

  async function situation(): Promise<Situation> {
    return {
      dataDir,
      db: store.db,
      onPostgres: store.cluster !== undefined,
      keysFile: terminal.keysFile,
      nowMs: now(),
      running: true,
      run: await terminal.describeRun(),
      certificate: network.certificateStatus,
      served: network.certificates.servedTo(network.host).identity,
      machine: network.machine,
      system: THIS_SYSTEM,
    };
  }

  app.get("/api/v1/office/health", async (request): Promise<Health> => {
    await requireOffice(terminal, request, "read");
    if (!store.cluster) return { checks: await examine(await situation()) };
    const { examineShop } = await import("../../doctor/examine-chain.ts");
    const onOwnMachine = !terminal.proxy && currentShop() === store.cluster.homeShop;
    return { checks: await examineShop(await situation(), onOwnMachine) };
  });

  app.get("/api/v1/office/health/records", async (request): Promise<RecordsHealth> => {
    await requireOffice(terminal, request, "read");
    return { checks: await readRecords(terminal) };
  });

  app.get("/api/v1/office/warnings", async (request): Promise<Health> => {
    await requireOffice(terminal, request, "read");
    const damage = (await signerOf(terminal).openBreaks()).length > 0 ? [BROKEN_LOG] : [];
    return { checks: [...damage, ...(await urgentFindings(await situation()))] };
  });
}
