import react from "@vitejs/plugin-react";
import { loadEnv } from "vite";
import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => {
  // For `npm run dev`.
  const egret = { target: loadEnv(mode, ".", "EGRET_").EGRET_URL ?? "http://127.0.0.1:8971", ws: true };
  return {
    // Every link is relative, so the pages work under any path of a reverse proxy.
    base: "./",
    plugins: [react()],
    build: { outDir: "../../../artifacts/web", emptyOutDir: true },
    server: { host: "127.0.0.1", proxy: { "^/(api|vod|vod-transcoded|clips|exports|ws)\\b": egret } },
    // The tests assert numbers and dates as they are shown, whatever the machine's language and zone.
    test: { env: { LC_ALL: "en_US.UTF-8", TZ: "UTC" }, unstubEnvs: true },
  };
});
