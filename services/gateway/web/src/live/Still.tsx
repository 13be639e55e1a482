import { useEffect, useState } from "react";
import { path, request } from "../api/client";
import { BlobImage } from "../video/BlobImage";

/** The camera's latest picture: once, to show until video starts, or each second in place of video. */
export function Still({ camera, repeat }: { camera: string; repeat: boolean }) {
  const [picture, setPicture] = useState<Blob>();

  useEffect(() => {
    let timer: number | undefined;
    let wanted = true;
    async function load() {
      const latest = await request(path`api/${camera}/latest.jpg?h=540&bbox=${Number(repeat)}`)
        .then((response) => response.blob())
        .catch(() => undefined);
      if (!wanted) return;
      // After a failure there is no picture: an old one would pass for the present.
      setPicture(latest);
      if (repeat) timer = setTimeout(() => void load(), 1000);
    }
    void load();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [camera, repeat]);

  return picture && <BlobImage picture={picture} />;
}
