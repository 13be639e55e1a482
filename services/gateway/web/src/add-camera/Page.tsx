import { useState } from "react";
import { useApiQuery } from "../api/queries";
import { Card, Loaded, Notice, Page, Segmented } from "../kit";
import { FileNotice } from "../settings/FileNotice";
import { useCameras } from "../shell/context";
import { setQuery, useRoute } from "../shell/route";
import "./add-camera.css";
import { ByOnvif } from "./ByOnvif";
import { ByUrl } from "./ByUrl";
import { type Streams, useConnectionTest } from "./connectionTest";
import { NameForm } from "./NameForm";
import { Preview } from "./Preview";
import { t } from "./strings";

export default function AddCamera() {
  const file = useApiQuery("/api/config/file");
  const way = useRoute().query.by === "onvif" ? "onvif" : "url";
  const [streams, setStreams] = useState<Streams>({ main: "", sub: "" });
  const { test, start } = useConnectionTest(streams);
  const isFirst = useCameras().length === 0;
  const ways = [
    { value: "url", label: t("byUrl") },
    { value: "onvif", label: t("byOnvif") },
  ];

  function choose(chosen: Streams) {
    setStreams(chosen);
    start(chosen);
  }

  function changeWay(by: string) {
    setStreams({ main: "", sub: "" });
    setQuery({ by: by === "url" ? undefined : by });
  }

  return (
    <Page title={t("title")}>
      <Loaded from={file}>
        {(data) => (
          <>
            {isFirst && <Notice>{t("welcome")}</Notice>}
            <FileNotice file={data} />
            {data.syntax === "native" && (
              <div className="add-camera">
                <Card>
                  <Segmented label={t("how")} value={way} options={ways} onChange={changeWay} />
                  {way === "url" ? (
                    <ByUrl streams={streams} busy={test?.busy} onChange={setStreams} onTry={choose} />
                  ) : (
                    <ByOnvif onChoose={choose} />
                  )}
                </Card>
                <Card>
                  <Preview test={test} />
                  <NameForm file={data} streams={streams} failed={Boolean(test?.main?.error ?? test?.sub?.error)} />
                </Card>
              </div>
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
