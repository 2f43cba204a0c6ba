import { MANAGER, OFFICE, type Rows } from "./roles.ts";

export const CHAIN_ROUTES: Rows = {
  "GET /api/v1/office/audit/integrity": [OFFICE, 200],
  "POST /api/v1/office/audit/integrity/check": [OFFICE, 200],
  "POST /api/v1/office/audit/integrity/acknowledge": [MANAGER, 400],
  "GET /api/v1/office/audit/key": [OFFICE, 200],
  "POST /api/v1/office/audit/exports": [OFFICE, 400],
  "GET /api/v1/office/audit/exports/:exportId": [OFFICE, 404],
  "GET /api/v1/office/audit/exports/:exportId/file": [OFFICE, 404],
  "POST /api/v1/office/audit/exports/:exportId/cancel": [OFFICE, 404],
};
