import { MANAGER, OFFICE, type Rows, unlessInChain } from "./roles.ts";

export const SETTINGS_ROUTES: Rows = {
  "GET /api/v1/office/settings": [OFFICE, 200],
  "PATCH /api/v1/office/settings/shop": [MANAGER, 400],
  "PATCH /api/v1/office/settings/network": [MANAGER, unlessInChain(400)],
  "PUT /api/v1/office/settings/certificate": [MANAGER, unlessInChain(400)],
  "DELETE /api/v1/office/settings/certificate": [MANAGER, unlessInChain(200)],
  "GET /api/v1/office/settings/self-signed.crt": [OFFICE, unlessInChain(200)],
  "GET /api/v1/office/health": [OFFICE, 200],
  "GET /api/v1/office/health/records": [OFFICE, 200],
  "GET /api/v1/office/warnings": [OFFICE, 200],
};
