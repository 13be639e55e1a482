import react from "@vitejs/plugin-react";
import { defineConfig, loadEnv } from "vite";

export default defineConfig(({ mode }) => {
  // For `npm run dev`.
  const egret = { target: loadEnv(mode, ".", "EGRET_").EGRET_URL ?? "http://127.0.0.1:8971", ws: true };
  return {
    // Every link is relative, so the pages work under any path of a reverse proxy.
    base: "./",
    plugins: [react()],
    build: { outDir: "../../../artifacts/web", emptyOutDir: true },
    server: { host: "127.0.0.1", proxy: { "^/(api|vod|vod-transcoded|clips|exports|ws)\\b": egret } },
  };
});
