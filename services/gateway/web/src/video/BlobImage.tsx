import { useLayoutEffect, useRef } from "react";

export function BlobImage({ picture, onShape }: { picture: Blob; onShape?: (shape: number) => void }) {
  const image = useRef<HTMLImageElement>(null);

  useLayoutEffect(() => {
    const url = URL.createObjectURL(picture);
    image.current?.setAttribute("src", url);
    return () => URL.revokeObjectURL(url);
  }, [picture]);

  return (
    <img
      ref={image}
      alt=""
      draggable={false}
      onLoad={({ currentTarget }) => onShape?.(currentTarget.naturalWidth / currentTarget.naturalHeight)}
    />
  );
}
