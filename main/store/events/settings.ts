export type SettingsEvent = { readonly type: "settings-changed"; readonly changes: object };
