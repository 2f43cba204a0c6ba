import { OFFICE, type Rows } from "./roles.ts";

export const AUDIT_ROUTES: Rows = {
  "GET /api/v1/office/audit/choices": [OFFICE, 200],
  "POST /api/v1/office/audit/sessions": [OFFICE, 200],
  "GET /api/v1/office/audit/sessions/:id": [OFFICE, 200],
  "POST /api/v1/office/audit/events": [OFFICE, 200],
  "POST /api/v1/office/audit/summary": [OFFICE, 200],
};
