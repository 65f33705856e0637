declare module "*.css";

/** Every `*.panel.tsx` under `frontend/`, gathered by `build.mjs`. */
declare module "all-panels";
