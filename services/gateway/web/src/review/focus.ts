function links(): HTMLElement[] {
  return [...document.querySelectorAll<HTMLElement>(".review-card > a")];
}

/** The id of the incident whose card has the focus. */
export function focusedId(): string | undefined {
  return document.activeElement?.closest<HTMLElement>(".review-card")?.dataset.id;
}

export function focusCard(id: string | undefined): void {
  links()
    .find((link) => link.parentElement?.dataset.id === id)
    ?.focus();
}

/** Up and down go by where the cards are on screen, since the days break the rows. */
export function moveFocus({ key }: KeyboardEvent): void {
  const all = links();
  const at = all.findIndex((link) => link.parentElement?.contains(document.activeElement));
  const here = all[at]?.getBoundingClientRect();
  const onward = ["ArrowRight", "ArrowDown", "j"].includes(key) ? all.slice(at + 1) : all.slice(0, at).reverse();
  if (!here) all[0]?.focus();
  else if (key !== "ArrowUp" && key !== "ArrowDown") onward[0]?.focus();
  else nearestInNextRow(onward, here)?.focus();
}

function nearestInNextRow(onward: HTMLElement[], here: DOMRect): HTMLElement | undefined {
  const others = onward.map((link) => ({ link, at: link.getBoundingClientRect() })).filter(({ at }) => at.top !== here.top);
  const row = others.filter(({ at }) => at.top === others[0]?.at.top);
  return row.sort((a, b) => Math.abs(a.at.left - here.left) - Math.abs(b.at.left - here.left))[0]?.link;
}
