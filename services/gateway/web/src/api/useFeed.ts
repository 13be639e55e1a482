import { useEffect, useEffectEvent } from "react";

export function openSocket(url: string): WebSocket {
  return new WebSocket(new URL(url, location.href).href.replace(/^http/, "ws"));
}

/** Hears the topics of /ws. After each connection, every state is told again. */
export function useFeed(onMessage: (topic: string, payload: unknown) => void): void {
  const hear = useEffectEvent(onMessage);

  useEffect(() => {
    let socket: WebSocket;
    let retry: number | undefined;
    function connect() {
      socket = openSocket("ws");
      socket.onmessage = ({ data }: MessageEvent<string>) => {
        const { topic, payload } = JSON.parse(data) as { topic: string; payload: unknown };
        hear(topic, payload);
      };
      socket.onclose = () => (retry = setTimeout(connect, 3000));
    }
    connect();
    return () => {
      clearTimeout(retry);
      closeSocket(socket);
    };
  }, []);
}

/** Closing a socket that is still connecting would put a warning on the console. */
export function closeSocket(socket: WebSocket): void {
  socket.onmessage = socket.onclose = null;
  if (socket.readyState === WebSocket.CONNECTING) socket.onopen = () => socket.close();
  else socket.close();
}
