export function openSocket(url: string): WebSocket {
  return new WebSocket(new URL(url, location.href).href.replace(/^http/, "ws"));
}

/** Closing a socket that is still connecting would put a warning on the console. */
export function closeSocket(socket: WebSocket): void {
  socket.onopen = socket.onmessage = socket.onclose = null;
  if (socket.readyState === WebSocket.CONNECTING) socket.onopen = () => socket.close();
  else socket.close();
}
