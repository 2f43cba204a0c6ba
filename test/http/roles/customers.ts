import { MANAGER, OFFICE, type Rows } from "./roles.ts";

const CUSTOMER = "/api/v1/office/customers/:accountId";
const IMPORTS = "/api/v1/office/customer-imports";

export const CUSTOMERS_ROUTES: Rows = {
  "POST /api/v1/office/customers/search": [OFFICE, 200],
  "POST /api/v1/office/customers": [MANAGER, 400],
  "GET /api/v1/office/enrolment-lanes": [MANAGER, 200],
  [`GET ${CUSTOMER}`]: [OFFICE, 404],
  [`PUT ${CUSTOMER}`]: [MANAGER, 404],
  [`DELETE ${CUSTOMER}`]: [MANAGER, 404],
  [`POST ${CUSTOMER}/export`]: [MANAGER, 404],
  [`PUT ${CUSTOMER}/pin`]: [MANAGER, 404],
  [`POST ${CUSTOMER}/unlock`]: [MANAGER, 404],
  [`POST ${CUSTOMER}/cards`]: [MANAGER, 404],
  [`DELETE ${CUSTOMER}/cards/:cardId`]: [MANAGER, 404],
  [`DELETE ${CUSTOMER}/phones/:phoneId`]: [MANAGER, 404],
  [`DELETE ${CUSTOMER}/phones/:phoneId/lookalikes/:otherId`]: [MANAGER, 404],
  [`POST ${IMPORTS}`]: [MANAGER, 400],
  [`GET ${IMPORTS}/:importId`]: [MANAGER, 404],
  [`GET ${IMPORTS}/:importId/rows`]: [MANAGER, 404],
  [`POST ${IMPORTS}/:importId/confirm`]: [MANAGER, 404],
};
