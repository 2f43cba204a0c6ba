// npm runs this to build a checkout, and a clone that it installs from. It is plain JavaScript, so
// that Node 20 can say what the build lacks.
import { existsSync } from "node:fs";

function obstacle() {
  if (!existsSync("node_modules/typescript")) {
    // npm passes -g on to its own installation in the clone, which then installs nothing there.
    return process.env.npm_config_global === "true"
      ? 'npm cannot build a package while it installs it with -g. Run "npm pack" with the same ' +
          'address or folder, and then "npm install -g" with the file that it makes. ' +
          'A folder needs "npm ci" first.'
      : 'The build needs the development packages. Run "npm ci" first, without --omit=dev.';
  }
  if (process.features.typescript) return null;
  return (
    `The build needs Node 24 and is running on ${process.versions.node}. The "node" package ` +
    'fetches it in an install script, which npm has not run. Run "npm rebuild node", ' +
    "or install Node 24."
  );
}

const message = obstacle();
if (message) {
  process.stderr.write(`grainpass: ${message}\n`);
  process.exitCode = 1;
} else {
  await import("../build.ts");
}
