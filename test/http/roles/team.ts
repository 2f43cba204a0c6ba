import { MANAGER, OFFICE, ROLES, type Rows } from "./roles.ts";

export const TEAM_ROUTES: Rows = {
  "POST /api/v1/password": [["manager", "cashier", "auditor"], 400],
  "POST /api/v1/kiosk/pair-by-code": [ROLES, 400],
  "GET /api/v1/office/staff": [OFFICE, 200],
  "POST /api/v1/office/staff": [MANAGER, 400],
  "PATCH /api/v1/office/staff/:id": [MANAGER, 400],
  "PUT /api/v1/office/staff/:id/password": [MANAGER, 400],
  "GET /api/v1/office/keys": [OFFICE, 200],
  "POST /api/v1/office/keys": [MANAGER, 400],
  "DELETE /api/v1/office/keys/:id": [MANAGER, 404],
  "GET /api/v1/office/kiosks": [OFFICE, 200],
  "DELETE /api/v1/office/kiosks/:id": [MANAGER, 404],
  "POST /api/v1/office/pairing-codes": [MANAGER, 400],
};
