import { ScrollText } from "lucide-react";
import { useState } from "react";
import { statusOf } from "../api/client";
import { useApiQuery } from "../api/queries";
import { momentOf } from "../format";
import { Button, Card, Empty, Loaded, Notice, SearchBox, Segmented, Switch } from "../kit";
import { setQuery, useRoute } from "../shell/route";
import { t } from "./strings";

const firstLines = 200;
const levels = (["debug", "warning", "error"] as const).map((value) => ({ value, label: t(`log.levels.${value}`) }));
const tones: Partial<Record<string, string>> = { warning: "warn", error: "bad", fatal: "bad" };

export function Log() {
  const { query } = useRoute();
  const level = levels.find(({ value }) => value === query.level)?.value ?? "debug";
  const [following, setFollowing] = useState(true);
  const [limit, setLimit] = useState(firstLines);
  const log = useApiQuery("/api/system/log", {
    query: { level, q: query.q, limit },
    pollSeconds: following ? 2 : undefined,
    keepPrevious: true,
  });

  return (
    <Card>
      <div className="row">
        <Segmented label={t("log.level")} value={level} options={levels} onChange={(chosen) => setQuery({ level: chosen })} />
        <SearchBox className="system-search" aria-label={t("log.search")} placeholder={t("log.search")} value={query.q ?? ""} onSearch={(q) => setQuery({ q })} />
        <Switch label={t("log.follow")} checked={following} onChange={setFollowing} />
      </div>
      {log.data && log.error && statusOf(log.error) === 400 && <Notice tone="bad">{log.error.message}</Notice>}
      <Loaded from={log}>
        {({ lines, whole, most_lines: count }) => (
          <>
            {whole ? <p className="muted">{t("log.whole", { count })}</p> : <Notice>{t("log.part", { count })}</Notice>}
            {lines.length === 0 && <Empty icon={ScrollText} title={t("log.none")} />}
            <ol className="system-log">
              {lines.map((line) => (
                <li key={line.id}>
                  <time className="muted">{momentOf(line.time)}</time>
                  <span className={tones[line.level] ?? "muted"}>{line.level}</span>
                  <span className="muted">{line.source}</span>
                  <p>{line.message}</p>
                </li>
              ))}
            </ol>
            {lines.length === limit && limit < count && <Button onClick={() => setLimit(count)}>{t("log.more")}</Button>}
          </>
        )}
      </Loaded>
    </Card>
  );
}
