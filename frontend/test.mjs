// Runs every *.test.ts under frontend with Node's test runner, which cannot load TypeScript unbundled.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const frontend = fileURLToPath(new URL(".", import.meta.url));
const outdir = mkdtempSync(join(tmpdir(), "parkett-"));
const bundles = readdirSync(frontend, { recursive: true })
  .filter((file) => file.endsWith(".test.ts"))
  .map((file, index) => {
    const outfile = join(outdir, `${index}-${basename(file, ".ts")}.mjs`);
    buildSync({
      entryPoints: [join(frontend, file)],
      outfile,
      bundle: true,
      platform: "node",
      format: "esm",
    });
    return outfile;
  });
const { status } = spawnSync(process.execPath, ["--test", ...bundles], { stdio: "inherit" });
rmSync(outdir, { recursive: true });
process.exit(status ?? 1);
