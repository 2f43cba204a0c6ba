import type { FastifyInstance, FastifyRequest } from "fastify";
import {
  CertificateUpload,
  ENROLMENT_PHOTOS,
  MAX_CERTIFICATE_FILE_BYTES,
  MAX_CERTIFICATE_FILES,
  NetworkChange,
  type OperatedSettingsView,
  type Problem,
  RETENTION_DAYS,
  type SettingsView,
  ShopChange,
} from "../../contract/settings.ts";
import { certificateFolder } from "../../network/certificate-folder.ts";
import { interfaceChoices } from "../../network/interfaces.ts";
import type { Actor } from "../../store/events.ts";
import { readShop, reviseShop } from "../../store/shop.ts";
import { requireOffice } from "../access.ts";
import { errorsOf, HttpError, parse } from "../errors.ts";
import { refreshKiosks } from "../network-upkeep.ts";
import type { Terminal } from "../terminal.ts";
import { healthRoutes } from "./health-routes.ts";

const SETTINGS = "/api/v1/office/settings";
/** Base64 makes four bytes of three. The rest is room for the passphrase. */
const UPLOAD_BYTES = MAX_CERTIFICATE_FILES * MAX_CERTIFICATE_FILE_BYTES * 1.4;

export const settingsRefusal = errorsOf({
  "changed-meanwhile": [
    409,
    "Someone else has just changed this setting. Check what it says now, and try again.",
  ],
  "set-by-operator": [
    409,
    "The network and the certificates are set where the verifiers are started, by the flags of `grainpass serve`.",
  ],
  "limit-required": [400, "limitMinor: A new currency needs the amount for the PIN again."],
  "liveness-amount-required": [
    400,
    "livenessAboveMinor: A new currency needs the amount for the video again, or null.",
  ],
});

function refusalFor(status: number, { code, summary, remedy }: Problem): HttpError {
  return new HttpError(code, undefined, { [code]: [status, `${summary} ${remedy}`] });
}

export function settingsRoutes(app: FastifyInstance, terminal: Terminal): void {
  const { store, network, now } = terminal;

  async function view(): Promise<SettingsView | OperatedSettingsView> {
    const { setUp: _setUp, ...shop } = await readShop(store.db);
    const bounds = { retentionDays: RETENTION_DAYS, enrolmentPhotos: ENROLMENT_PHOTOS };
    if (network.setByFlags) {
      const links = { phoneUrl: network.status.phone.url, staffUrl: terminal.networkStaffUrl() };
      return { shop, bounds, links };
    }
    return {
      shop,
      bounds,
      network: network.setting,
      networkStatus: network.status,
      interfaces: interfaceChoices(network.machine.interfaces()),
      certificate: network.certificateStatus,
      certificateFolder: certificateFolder(terminal.dataDir),
    };
  }

  async function requireNetwork(
    request: FastifyRequest,
    access: "read" | "manage",
  ): Promise<Actor> {
    const actor = await requireOffice(terminal, request, access);
    if (network.setByFlags) throw settingsRefusal("set-by-operator");
    return actor;
  }

  async function saved(): Promise<SettingsView | OperatedSettingsView> {
    await refreshKiosks(terminal);
    return view();
  }

  app.get(SETTINGS, async (request) => {
    await requireOffice(terminal, request, "read");
    return view();
  });

  app.patch(`${SETTINGS}/shop`, async (request) => {
    const actor = await requireOffice(terminal, request, "manage");
    const outcome = await reviseShop(store.db, parse(ShopChange, request.body), actor, now());
    if (outcome !== "saved") throw settingsRefusal(outcome);
    return saved();
  });

  app.patch(`${SETTINGS}/network`, async (request) => {
    const actor = await requireNetwork(request, "manage");
    const problem = await network.change(parse(NetworkChange, request.body), actor);
    if (problem)
      throw problem === "changed-meanwhile" ? settingsRefusal(problem) : refusalFor(409, problem);
    return saved();
  });

  app.put(`${SETTINGS}/certificate`, { bodyLimit: Math.ceil(UPLOAD_BYTES) }, async (request) => {
    const actor = await requireNetwork(request, "manage");
    const { files, passphrase } = parse(CertificateUpload, request.body);
    const bytes = files.map((file) => Buffer.from(file, "base64"));
    const problem = await network.installCertificate(bytes, passphrase, actor);
    if (problem) throw refusalFor(400, problem);
    return saved();
  });

  app.delete(`${SETTINGS}/certificate`, async (request) => {
    await network.removeCertificate(await requireNetwork(request, "manage"));
    return saved();
  });

  app.get(`${SETTINGS}/self-signed.crt`, async (request, reply) => {
    await requireNetwork(request, "read");
    return reply
      .type("application/x-pem-file")
      .header("content-disposition", 'attachment; filename="grainpass-terminal.crt"')
      .send(network.certificates.selfSigned.leaf.toString());
  });

  healthRoutes(app, terminal);
}
