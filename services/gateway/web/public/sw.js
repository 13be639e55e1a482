// When the app is opened while Egret is away, this says so and tries again, in place of the browser's error page.
// It stores nothing: a cached picture could pass for live.
const away = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="dark light">
<title>Egret</title>
<p role="status" style="margin-top: 45vh; font: 16px system-ui, sans-serif; text-align: center">Egret cannot be reached. Trying again.</p>
<script>setTimeout(() => location.reload(), 3000)</script>`;

self.addEventListener("install", () => self.skipWaiting());

self.addEventListener("fetch", (event) => {
  const { mode, url } = event.request;
  if (mode !== "navigate" || url.split(/[?#]/)[0] !== self.registration.scope) return;
  event.respondWith(
    fetch(event.request).catch(() => new Response(away, { status: 503, headers: { "Content-Type": "text/html" } })),
  );
});
