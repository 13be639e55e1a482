import { TriangleAlert } from "lucide-react";
import { Component, type ReactNode } from "react";
import { messageOf } from "../api/client";
import { Button, Empty } from "../kit";
import { t } from "./strings";

interface Props {
  /** Whether Egret cannot be reached. */
  away: boolean;
  children: ReactNode;
}

/** Keeps the navigation on screen when a page fails, or its code cannot be fetched. */
export class PageBoundary extends Component<Props, { failure?: string }> {
  override state: { failure?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { failure: messageOf(error) };
  }

  // A browser remembers that a module failed to load, so only a reload fetches it.
  override componentDidUpdate(before: Props) {
    if (this.state.failure !== undefined && before.away && !this.props.away) location.reload();
  }

  override render() {
    if (this.state.failure === undefined) return this.props.children;
    const reload = !this.props.away && <Button onClick={() => location.reload()}>{t("reload")}</Button>;
    return (
      <Empty icon={TriangleAlert} title={t("broken")} action={reload}>
        {!this.props.away && this.state.failure}
      </Empty>
    );
  }
}
