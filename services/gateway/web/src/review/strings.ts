import { translator } from "../i18n";
import strings from "../locales/en/review.json";

export const t = translator(strings);
