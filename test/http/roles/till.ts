import { MANAGER, OFFICE, type Rows, STAFF } from "./roles.ts";

export const TILL_ROUTES: Rows = {
  "GET /api/v1/openapi.json": [STAFF, 200],
  "POST /api/v1/sessions/:id/override": [STAFF, 400],
  "POST /api/v1/sessions/:id/bypass": [STAFF, 400],
  "GET /api/v1/office/customers/:accountId/bypass-codes": [OFFICE, 404],
  "POST /api/v1/office/customers/:accountId/bypass-codes": [MANAGER, 404],
  "DELETE /api/v1/office/customers/:accountId/bypass-codes/:codeId": [MANAGER, 404],
};
