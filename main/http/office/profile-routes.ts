import type { FastifyInstance } from "fastify";
import type { ProfileOverview } from "../../contract/device-profile.ts";
import { FEATURE_NAMES, FEATURES } from "../../device-profile/features.ts";
import { STARTING_WEIGHTS } from "../../device-profile/weights.ts";
import { readProfileState } from "../../store/profile-state.ts";
import { isFirstShop } from "../../store/shop-scope.ts";
import { requireChainManager, requireOffice } from "../access.ts";
import { profileUpkeep } from "../profile-upkeep.ts";
import type { Terminal } from "../terminal.ts";

export function profileRoutes(app: FastifyInstance, terminal: Terminal): void {
  const upkeep = profileUpkeep(terminal);

  app.get("/api/v1/office/profiles", async (request): Promise<ProfileOverview> => {
    await requireOffice(terminal, request, "read");
    const { reviewing, failed } = await upkeep.status();
    const { current, measures, findings } = await readProfileState(terminal.store.db);
    const weights = FEATURE_NAMES.map((feature) => ({
      feature,
      ...FEATURES[feature],
      ...measures[feature],
      weight: current.weights.byFeature[feature],
      startingWeight: STARTING_WEIGHTS.byFeature[feature],
    }));
    // The findings count the phones of all shops.
    return { reviewing, failed, findings: isFirstShop() ? findings : null, weights };
  });

  app.post("/api/v1/office/profiles/review", async (request, reply) => {
    const actor = await requireChainManager(terminal, request);
    await new Promise<void>((begun) => void upkeep.review(actor, begun));
    return reply.code(202).send({ reviewing: true });
  });
}
