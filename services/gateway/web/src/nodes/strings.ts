import { translator } from "../i18n";
import strings from "../locales/en/nodes.json";

export const t = translator(strings);
