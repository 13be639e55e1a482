import { useQueryClient } from "@tanstack/react-query";
import { Lock, MapPinOff, TriangleAlert } from "lucide-react";
import { Suspense, useEffect, useRef } from "react";
import { useApiQuery } from "../api/queries";
import { Empty, LinkButton, Loading } from "../kit";
import { configKey, StatsContext, useConfig, useProfile } from "./context";
import { Navigation } from "./Navigation";
import { PageBoundary } from "./PageBoundary";
import { pages } from "./pages";
import { linkTo, useRoute } from "./route";
import { t } from "./strings";
import { useBrowserHints } from "./useBrowserHints";

/** The navigation, any fault of the server, and the page that the URL names. */
export function AppLayout() {
  const route = useRoute();
  const { admin } = useProfile();
  const config = useConfig();
  const client = useQueryClient();
  const main = useRef<HTMLElement>(null);
  const stats = useApiQuery("/api/stats", { pollSeconds: 3 });
  const page = pages.find(({ id }) => id === route.page);
  const faults = stats.error
    ? [t("tryingAgain", { reason: stats.error.message })]
    : Object.values(stats.data?.services ?? {}).flatMap((service) => service.error ?? []);

  const held = useApiQuery("/api/system/held", { pollSeconds: 10, enabled: admin && route.page !== "system" });
  const deletionWaits = route.page !== "system" && !held.error && (held.data?.length ?? 0) > 0;

  useBrowserHints(admin);

  const title = [page?.title ?? [], config.ui.title].flat().join(" · ");
  useEffect(() => void (document.title = title), [title]);

  // A camera that was added or removed shows in the stats long before the config is asked for again.
  const outdated = stats.data && Object.keys(stats.data.cameras).sort().join() !== Object.keys(config.cameras).sort().join();
  useEffect(() => (outdated ? void client.invalidateQueries({ queryKey: configKey }) : undefined), [outdated, client]);

  const toLive = <LinkButton href={linkTo("live")}>{t("toLive")}</LinkButton>;
  return (
    <div className="frame">
      <button className="button skip" onClick={() => main.current?.focus()}>
        {t("skip")}
      </button>
      <Navigation current={page} />
      <main ref={main} tabIndex={-1}>
        <div className="banner" role="status">
          {(faults.length > 0 || deletionWaits) && (
            <>
              <TriangleAlert /> {faults.join(" ")} {deletionWaits && <a href={linkTo("system")}>{t("deletionWaits")}</a>}
            </>
          )}
        </div>
        <StatsContext value={stats.error ? undefined : stats.data}>
          <PageBoundary key={route.page} away={Boolean(stats.error)}>
            <Suspense fallback={<Loading />}>
              {!page && <Empty icon={MapPinOff} title={t("noPage")} action={toLive} />}
              {page && (page.admin && !admin ? <Empty icon={Lock} title={t("adminsOnly")} action={toLive} /> : <page.View />)}
            </Suspense>
          </PageBoundary>
        </StatsContext>
      </main>
    </div>
  );
}
