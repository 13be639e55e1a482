import { LoaderCircle, Video } from "lucide-react";
import { Notice } from "../kit";
import { t } from "./strings";
import type { Trial, Tried } from "./trial";

export function Preview({ trial }: { trial?: Trial }) {
  const jpeg = trial?.main?.stream?.jpeg;
  return (
    <>
      <div className="add-camera-picture dark">
        {jpeg ? (
          <img src={`data:image/jpeg;base64,${jpeg}`} alt={t("picture")} />
        ) : (
          <>
            {trial?.busy ? <LoaderCircle className="spin" /> : <Video />}
            <span role="status">{t(trial?.busy ? "connecting" : "noPicture")}</span>
          </>
        )}
      </div>
      {trial?.main && <Result title={trial.sub && t("main")} tried={trial.main} />}
      {trial?.sub && <Result title={t("sub")} tried={trial.sub} />}
    </>
  );
}

function Result({ title, tried: { stream, error } }: { title?: string; tried: Tried }) {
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
