import { MANAGER, OFFICE, type Rows } from "./roles.ts";

export const BACKUP_ROUTES: Rows = {
  "GET /api/v1/office/backups": [OFFICE, 200],
  "POST /api/v1/office/backups": [MANAGER, 202],
  "PUT /api/v1/office/backups/schedule": [MANAGER, 400],
  "POST /api/v1/office/backups/accept-folder": [MANAGER, 204],
  "PUT /api/v1/office/backups/encryption": [MANAGER, 400],
};
