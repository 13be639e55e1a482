import { Download, ScrollText } from "lucide-react";
import { type Reply, urlOf } from "../api/client";
import { useApiQuery } from "../api/queries";
import { lengthOf, momentOf, sizeOf } from "../format";
import { Button, Card, type Column, Empty, Field, LinkButton, Loaded, SearchBox, Select, Table } from "../kit";
import { type Query, setQuery, useRoute } from "../shell/route";
import { secondsOf, utcOf } from "./dates";
import type { Store } from "./StoreDialog";
import { t } from "./strings";

type Row = Reply<"/api/stores/{id}/audit">[number];

const pageRows = 50;
const actions = (["issue", "view", "snapshot", "download", "cameras", "key_created", "key_revoked"] as const).map((value) => ({
  value,
  label: t(`audit.actions.${value}`),
}));

const columns: Column<Row>[] = [
  { title: t("audit.time"), cell: (row) => momentOf(secondsOf(row.atUtc)) },
  { title: t("audit.action"), cell: (row) => actions.find(({ value }) => value === row.action)?.label ?? row.action },
  { title: t("audit.caller"), cell: (row) => <Pair first={row.caller} second={row.address} /> },
  { title: t("audit.video"), cell: (row) => <Pair first={row.cameraName} second={windowOf(row)} /> },
  { title: t("audit.details"), cell: (row) => <Pair first={detailsOf(row)} second={row.sha256 && `SHA-256 ${row.sha256}`} /> },
];

export function Audit() {
  return <Loaded from={useApiQuery("/api/stores")}>{(stores) => <Log stores={stores} />}</Loaded>;
}

function Log({ stores }: { stores: Store[] }) {
  const { query } = useRoute();
  const id = (stores.find((store) => store.id === query.store) ?? stores[0])?.id ?? "";
  const filters = { q: query.q, action: query.action, fromUtc: utcOf(query.from), toUtc: utcOf(query.to) };
  const rows = useApiQuery("/api/stores/{id}/audit", {
    path: { id },
    query: { ...filters, before: query.before, limit: `${pageRows + 1}` },
    pollSeconds: 10,
  });
  const older = rows.data?.[pageRows] && rows.data[pageRows - 1]?.id;
  const filter = (changes: Query) => setQuery({ ...changes, before: undefined });

  const csv = (
    <LinkButton icon={Download} href={urlOf("/api/stores/{id}/audit.csv", { path: { id }, query: filters })} download>
      {t("audit.csv")}
    </LinkButton>
  );
  const empty = (
    <Empty icon={ScrollText} title={t("audit.none")}>
      {t("audit.noneHint")}
    </Empty>
  );

  return (
    <Card title={t("tabs.audit")} actions={csv}>
      <div className="access-filters">
        <Field label={t("audit.store")}>
          <Select value={id} options={stores.map((store) => ({ value: store.id ?? "", label: store.name ?? "" }))} onChange={(store) => filter({ store })} />
        </Field>
        <Field label={t("audit.search")}>
          <SearchBox value={query.q ?? ""} placeholder={t("audit.searchHint")} onSearch={(q) => filter({ q })} />
        </Field>
        <Field label={t("audit.action")}>
          <Select value={query.action ?? ""} options={[{ value: "", label: t("all") }, ...actions]} onChange={(action) => filter({ action })} />
        </Field>
        {(["from", "to"] as const).map((end) => (
          <Field key={end} label={t(`audit.${end}`)}>
            <input type="datetime-local" value={query[end] ?? ""} onChange={({ target }) => filter({ [end]: target.value })} />
          </Field>
        ))}
      </div>
      <Loaded from={rows}>{(all) => <Table label={t("tabs.audit")} columns={columns} rows={all.slice(0, pageRows)} keyOf={(row) => row.id} empty={empty} />}</Loaded>
      {(query.before ?? older) && (
        <div className="row">
          <Button disabled={!query.before} onClick={() => filter({})}>
            {t("audit.newest")}
          </Button>
          <Button disabled={!older} onClick={() => setQuery({ before: older }, { replace: false })}>
            {t("audit.older")}
          </Button>
        </div>
      )}
    </Card>
  );
}

function Pair({ first, second }: { first: string | null; second: string | null }) {
  return (
    <span className="access-pair">
      {first || "–"}
      {second && <span className="muted access-line">{second}</span>}
    </span>
  );
}

function windowOf({ fromUtc, toUtc }: Row) {
  return fromUtc && toUtc && `${momentOf(secondsOf(fromUtc))}, ${lengthOf(secondsOf(toUtc) - secondsOf(fromUtc))}`;
}

function detailsOf(row: Row) {
  const receipt = row.receiptId && t("audit.receipt", { id: row.receiptId });
  return [receipt, row.reasonCode, row.userName, row.userId, row.detail, row.sizeBytes && sizeOf(row.sizeBytes)].filter(Boolean).join(" · ");
}
