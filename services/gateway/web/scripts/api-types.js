// Writes src/api/generated from the OpenAPI document of a running Egret: the types of each route that the source names, in a
// file for each area of the API. The files are committed, because the pages are built before the program that embeds them.
//
//   npm run api [-- AREA…]    rewrites every area, or those named
//   npm run api -- --check    fails if any is stale
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import openapiTS, { astToString } from "openapi-typescript";

const source = join(import.meta.dirname, "../src");
const output = join(source, "api/generated");
const { values, positionals: named } = parseArgs({ options: { check: { type: "boolean" } }, allowPositionals: true });

async function fetchDocument() {
  const url = new URL("api/openapi.json", process.env.EGRET_URL ?? "http://127.0.0.1:8971");
  const password = process.env.EGRET_ADMIN_PASSWORD;
  const headers = password ? { authorization: `Basic ${Buffer.from(`admin:${password}`).toString("base64")}` } : {};
  const response = await fetch(url, { headers }).catch(() => undefined);
  if (response?.ok) return response.json();
  console.error(`${url} gave ${response?.status ?? "no answer"}. Start Egret, and set EGRET_URL and EGRET_ADMIN_PASSWORD.`);
  process.exit(2);
}

function readSource() {
  return readdirSync(source, { recursive: true })
    .filter((file) => /\.tsx?$/.test(file) && !file.includes("generated"))
    .map((file) => readFileSync(join(source, file), "utf8"))
    .join("\n");
}

/** The first fixed word of a route: /api/{camera}/recordings/gaps is in "recordings". */
function areaOf(route) {
  return route.replace(/^\/api|\{\w+\}/g, "").match(/\w+/)?.[0] ?? "camera";
}

function sorted(entries) {
  return Object.fromEntries([...entries].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function schemasOf(part, all, found = new Map()) {
  for (const [, name] of JSON.stringify(part).matchAll(/"#\/components\/schemas\/([^"]+)"/g)) {
    if (!found.has(name)) schemasOf(all[name], all, found.set(name, all[name]));
  }
  return found;
}

async function typesOf(routes, document) {
  const paths = sorted(routes.map((route) => [route, document.paths[route]]));
  for (const operation of Object.values(paths).flatMap(Object.values)) {
    // Refusals all look alike, and the client throws them.
    delete operation.responses?.default;
    delete operation.operationId;
  }
  const schemas = sorted(schemasOf(paths, document.components.schemas));
  const part = { openapi: document.openapi, info: document.info, paths, components: { schemas } };
  const types = astToString(await openapiTS(part, { emptyObjectsUnknown: true, silent: true }));
  return [
    "// Written by `npm run api`.",
    types.replace(/^ *\w+\?: never;\n/gm, "").trim(),
    "declare global {\n    interface ApiRoutes extends paths {}\n}\n",
  ].join("\n");
}

const document = await fetchDocument();
const code = readSource();
const used = Object.keys(document.paths).filter((route) => code.includes(`"${route}"`));
mkdirSync(output, { recursive: true });
const written = readdirSync(output).map((file) => file.replace(".d.ts", ""));

for (const area of named.length > 0 ? named : new Set([...used.map(areaOf), ...written])) {
  const file = join(output, `${area}.d.ts`);
  const routes = used.filter((route) => areaOf(route) === area);
  const types = routes.length > 0 ? await typesOf(routes, document) : "";
  if (types === (written.includes(area) ? readFileSync(file, "utf8") : "")) continue;
  console.log(`src/api/generated/${area}.d.ts ${values.check ? "is stale. Run: npm run api" : "is rewritten."}`);
  if (values.check) process.exitCode = 1;
  else if (types) writeFileSync(file, types);
  else rmSync(file);
}
