import { Plus } from "lucide-react";
import { lazy, Suspense } from "react";
import { getUrl } from "../api/client";
import { useApiQuery, useSteadyQuery } from "../api/queries";
import { LinkButton, Loaded, Loading, Page, Tabs } from "../kit";
import { linkTo, useRoute } from "../shell/route";
import { FileNotice } from "./FileNotice";
import { Forms } from "./Forms";
import type { Schema } from "./schema";
import "./settings.css";
import { t } from "./strings";

const YamlPage = lazy(() => import("./yaml/YamlPage"));

export default function Settings() {
  const [first = "cameras", ...rest] = useRoute().parts;
  const tab = first === "cameras" || first === "yaml" ? first : "global";
  const file = useApiQuery("/api/config/file", { pollSeconds: 15 });
  const schema = useSteadyQuery({ queryKey: ["config schema"], queryFn: () => getUrl<Schema>("api/config/schema.json") });

  const tabs = (["cameras", "global", "yaml"] as const).map((id) => ({
    id,
    label: t(`tabs.${id}`),
    href: linkTo(["settings", id]),
  }));
  const add = (
    <LinkButton icon={Plus} href={linkTo("add-camera")}>
      {t("cameras.add")}
    </LinkButton>
  );
  return (
    <Page
      title={t("title")}
      layout={tab === "yaml" ? "fill" : "column"}
      tools={<Tabs label={t("title")} current={tab} tabs={tabs} />}
      actions={add}
    >
      <Loaded from={file}>
        {(data) => (
          <>
            <FileNotice file={data} inEditor={tab === "yaml"} />
            {tab === "yaml" ? (
              <Suspense fallback={<Loading />}>
                <YamlPage file={data} />
              </Suspense>
            ) : (
              data.syntax === "native" && (
                <Loaded from={schema}>{(root) => <Forms file={data} schema={root} place={[first, ...rest]} />}</Loaded>
              )
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
