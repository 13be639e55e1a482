import { useState } from "react";
import { path } from "../api/client";
import { momentOf } from "../format";
import { Badge } from "../kit";
import { linkTo } from "../shell/route";
import { amountOf, type Node, seriesTitle } from "./node";
import { t } from "./strings";

/** How a node is now. With `href`, it has the node's name as a link. */
export function Summary({ node, href }: { node: Node; href?: string }) {
  const states = node.latest.filter(({ type }) => type !== "Restart");
  return (
    <article className="card stack nodes-summary" aria-label={node.name}>
      <header>
        <div>
          {href && (
            <h2>
              <a href={href}>{node.name}</a>
            </h2>
          )}
          <p className="muted">{node.last_heard === null ? t("neverHeard") : t("heard", { time: momentOf(node.last_heard) })}</p>
        </div>
        <Badge tone={node.silent ? "bad" : "good"}>{t(node.silent ? "silent" : "online")}</Badge>
      </header>
      {states.length > 0 && (
        <dl className="nodes-states">
          {states.map((state) => (
            <div key={state.series} title={momentOf(state.time)}>
              <dt className="muted">{seriesTitle(state)}</dt>
              <dd>{state.value === null ? state.text.split("|")[0] : amountOf(state.value, state.unit)}</dd>
            </div>
          ))}
        </dl>
      )}
      {node.views.some(({ camera }) => camera) && (
        <div className="nodes-views">
          {node.views.map(
            ({ id, name, camera, last_picture }) =>
              camera && <View key={id} camera={camera} name={name || t("mainView")} time={last_picture} silent={node.silent} />,
          )}
        </div>
      )}
    </article>
  );
}

function View({ camera, name, time, silent }: { camera: string; name: string; time: number | null; silent: boolean }) {
  const url = path`api/${camera}/latest.jpg?h=240&t=${time ?? 0}`;
  const [failed, setFailed] = useState<string>();
  return (
    <a href={linkTo("live", { camera })}>
      {silent || failed === url ? (
        <span className="nodes-picture muted">{t("noPicture")}</span>
      ) : (
        <img className="nodes-picture" src={url} alt={t("picture", { camera })} loading="lazy" onError={() => setFailed(url)} />
      )}
      <span>{name}</span>
      {time !== null && <span className="muted">{momentOf(time)}</span>}
    </a>
  );
}
