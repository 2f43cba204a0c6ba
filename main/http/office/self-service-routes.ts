import type { FastifyInstance } from "fastify";
import { selfServiceFigures } from "../../audit/browse/self-service-figures.ts";
import type { Finding } from "../../contract/health.ts";
import {
  RADIUS_METRES,
  SelfServiceChange,
  type SelfServiceSettings,
  type SelfServiceView,
} from "../../contract/self-service.ts";
import { type Provisions, selfServiceProblems } from "../../doctor/self-service.ts";
import { parseSubnet } from "../../screening/location/subnet.ts";
import { countUndigested } from "../../store/digests.ts";
import { readSelfService, reviseSelfService } from "../../store/self-service.ts";
import { readShop } from "../../store/shop.ts";
import { readTacTable } from "../../store/tacs.ts";
import { requireOffice } from "../access.ts";
import { HttpError, parse } from "../errors.ts";
import type { Terminal } from "../terminal.ts";
import { settingsRefusal } from "./settings-routes.ts";

const SELF_SERVICE = "/api/v1/office/self-service";

function canonicalSubnet(typed: string): string {
  const subnet = parseSubnet(typed);
  if (subnet) return subnet;
  const message = `subnets: “${typed}” is not a subnet. Write one like 192.168.1.0/24.`;
  throw new HttpError("invalid-request", { message });
}

function faultsOf(settings: SelfServiceSettings, has: Provisions): Finding[] {
  const problems = settings.enabled ? selfServiceProblems(settings, has) : [];
  return problems.filter(({ outcome }) => outcome === "fail");
}

/** A fault that came by itself, as with a certificate's expiry, must not block other changes. */
function newFault(
  before: SelfServiceSettings,
  after: SelfServiceSettings,
  has: Provisions,
): Finding | null {
  const known = faultsOf(before, has).map(({ name }) => name);
  return faultsOf(after, has).find(({ name }) => !known.includes(name)) ?? null;
}

export function selfServiceRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, network, registry, now } = terminal;

  async function provisions(): Promise<Provisions> {
    return {
      phoneUrl: network.status.phone.url,
      selfSigned: terminal.selfSigned(),
      proxied: terminal.proxy !== null,
      hasModelTable: (await readTacTable(store.db)) !== null,
      undigested: await countUndigested(store.db),
    };
  }

  async function view(): Promise<SelfServiceView> {
    const settings = await readSelfService(store.db);
    const problems = selfServiceProblems(settings, await provisions());
    return { settings, problems, radiusMetres: RADIUS_METRES };
  }

  app.get(SELF_SERVICE, async (request) => {
    await requireOffice(terminal, request, "read");
    return view();
  });

  app.put(SELF_SERVICE, async (request) => {
    const actor = await requireOffice(terminal, request, "manage");
    const change = parse(SelfServiceChange, request.body);
    change.subnets &&= [...new Set(change.subnets.map(canonicalSubnet))];
    const has = await provisions();
    const outcome = await reviseSelfService(store.db, change, { actor, atMs: now() }, (from, to) =>
      newFault(from, to, has),
    );
    if (outcome === "changed-meanwhile") throw settingsRefusal(outcome);
    if (outcome !== "saved") {
      const message = `Not saved. ${outcome.summary} ${outcome.remedy}`;
      throw new HttpError("nobody-could-enrol", undefined, {
        "nobody-could-enrol": [409, message],
      });
    }
    await registry.lanes.allChanged();
    return view();
  });

  app.get(`${SELF_SERVICE}/figures`, async (request) => {
    await requireOffice(terminal, request, "read");
    return selfServiceFigures(store.db, now(), (await readShop(store.db)).timeZone);
  });
}
