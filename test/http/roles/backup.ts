import { MANAGER, OFFICE, type Rows, unlessInChain } from "./roles.ts";

export const BACKUP_ROUTES: Rows = {
  "GET /api/v1/office/backups": [OFFICE, unlessInChain(200)],
  "POST /api/v1/office/backups": [MANAGER, unlessInChain(202)],
  "PUT /api/v1/office/backups/schedule": [MANAGER, unlessInChain(400)],
  "POST /api/v1/office/backups/accept-folder": [MANAGER, unlessInChain(204)],
  "PUT /api/v1/office/backups/encryption": [MANAGER, unlessInChain(400)],
};
