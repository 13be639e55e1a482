import { LoaderCircle, Video } from "lucide-react";
import { Notice } from "../kit";
import type { ConnectionTest, ProbeResult } from "./connectionTest";
import { t } from "./strings";

export function Preview({ test }: { test?: ConnectionTest }) {
  const jpeg = test?.main?.stream?.jpeg;
  return (
    <>
      <div className="add-camera-picture dark">
        {jpeg ? (
          <img src={`data:image/jpeg;base64,${jpeg}`} alt={t("picture")} />
        ) : (
          <>
            {test?.busy ? <LoaderCircle className="spin" /> : <Video />}
            <span role="status">{t(test?.busy ? "connecting" : "noPicture")}</span>
          </>
        )}
      </div>
      {test?.main && <Result title={test.sub && t("main")} result={test.main} />}
      {test?.sub && <Result title={t("sub")} result={test.sub} />}
    </>
  );
}

function Result({ title, result: { stream, error } }: { title?: string; result: ProbeResult }) {
  const facts =
    stream &&
    [`${stream.width}×${stream.height}`, stream.codec.toUpperCase(), stream.audio && t("withSound")].filter(Boolean).join(", ");
  return (
    <Notice tone={error ? "bad" : stream ? "good" : "accent"}>
      {title && `${title}: `}
      {error ?? facts ?? t("untried")}
    </Notice>
  );
}
