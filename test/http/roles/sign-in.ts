import { MANAGER, OFFICE, ROLES, type Rows } from "./roles.ts";

// No role here holds a waiting sign-in, a staff phone's enrolment or a link. The tests of signing in
// show what those open.

export const SIGN_IN_ROUTES: Rows = {
  "POST /terminal-window": [ROLES, 303],
  "GET /api/v1/sign-in/photo": [[], 200],
  "POST /api/v1/sign-in/photo/finish": [[], 200],
  "POST /api/v1/sign-in/photo/recovery-code": [[], 400],
  "POST /api/v1/sign-in/photo/cancel": [[], 200],
  "GET /api/v1/office/sign-in": [OFFICE, 200],
  "PATCH /api/v1/office/sign-in": [MANAGER, 400],
  "POST /api/v1/office/sign-in/test-mail": [MANAGER, 400],
  "POST /api/v1/office/sign-in/enrolments": [OFFICE, 400],
  "GET /api/v1/office/sign-in/enrolments/:id": [[], 200],
  "POST /api/v1/office/sign-in/enrolments/:id/cancel": [[], 200],
  "PUT /api/v1/office/sign-in/email": [OFFICE, 400],
  "POST /api/v1/office/sign-in/recovery-codes": [OFFICE, 400],
  "POST /api/v1/office/sign-in/staff/:staffId/remove-phone": [MANAGER, 400],
  "POST /api/v1/site-sign-ins": [["key"], 400],
  "GET /api/v1/site-sign-ins/:id": [["key"], 404],
  "GET /api/v1/site-sign-ins/:id/code.png": [["key"], 404],
  "POST /api/v1/site-sign-ins/:id/cancel": [["key"], 404],
};

export const SIGN_IN_PHONE_ROUTES: Rows = {
  "GET /sign-in": [ROLES, 200],
  "GET /sign-in/waiting": [[], 200],
  "GET /p/:token": [ROLES, 200],
  "GET /p/:token/status": [ROLES, 404],
  "POST /p/:token/decline": [ROLES, 404],
  "POST /p/:token/photos": [ROLES, 404],
};
