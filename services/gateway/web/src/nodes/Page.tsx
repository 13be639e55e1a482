import { RadioTower } from "lucide-react";
import { useApiQuery } from "../api/queries";
import { Empty, LinkButton, Loaded, Notice, Page } from "../kit";
import { linkTo, useRoute } from "../shell/route";
import { Detail } from "./Detail";
import type { Hub } from "./node";
import "./nodes.css";
import { t } from "./strings";
import { Summary } from "./Summary";

export default function Nodes() {
  const hub = useApiQuery("/api/nodes", { pollSeconds: 5 });
  const [id] = useRoute().parts;
  const node = hub.data?.nodes.find((each) => each.id === id);
  if (node) return <Detail key={node.id} node={node} />;

  return (
    <Page title={t("title")} layout="wide">
      {hub.data && hub.error && <Notice tone="warn">{hub.error.message}</Notice>}
      <Loaded from={hub}>
        {(data) =>
          id === undefined ? (
            <List hub={data} />
          ) : (
            <Empty icon={RadioTower} title={t("unknown")} action={<LinkButton href={linkTo("nodes")}>{t("all")}</LinkButton>} />
          )
        }
      </Loaded>
    </Page>
  );
}

function List({ hub: { enabled, addresses, faults, nodes } }: { hub: Hub }) {
  if (!enabled) {
    return (
      <Empty icon={RadioTower} title={t("off")} action={<LinkButton href={linkTo(["settings", "hub"])}>{t("setUp")}</LinkButton>}>
        {t("offHint")}
      </Empty>
    );
  }

  const reachable = addresses.map((address) => address.replace(/0\.0\.0\.0|\[::\]/, location.hostname)).join(", ");
  return (
    <>
      {faults.map((fault) => (
        <Notice key={fault} tone="bad">
          {fault}
        </Notice>
      ))}
      {nodes.length === 0 && faults.length === 0 && (
        <Empty icon={RadioTower} title={t("none")}>
          {reachable ? t("listening", { addresses: reachable }) : t("notListening")}
        </Empty>
      )}
      <div className="nodes-grid">
        {nodes
          .toSorted((a, b) => Number(b.silent) - Number(a.silent))
          .map((node) => (
            <Summary key={node.id} node={node} href={linkTo(["nodes", node.id])} />
          ))}
      </div>
    </>
  );
}
