export function toggleFullscreen(element: Element | null | undefined): void {
  if (document.fullscreenElement) void document.exitFullscreen();
  else if (document.fullscreenEnabled) void element?.requestFullscreen();
  // An iPhone lets only a video fill the screen.
  else (element?.querySelector("video") as { webkitEnterFullscreen?: () => void } | null | undefined)?.webkitEnterFullscreen?.();
}
