import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { foldGutter, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Transaction } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Problem } from "../file";

const colours = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--accent)" },
  { tag: tags.string, color: "var(--good)" },
  { tag: tags.comment, color: "var(--quiet)", fontStyle: "italic" },
  { tag: [tags.labelName, tags.typeName, tags.meta], color: "var(--warn)" },
]);

const panel = { background: "var(--raised)", color: "var(--text)", border: "0" };

const theme = EditorView.theme({
  "&": { height: "100%" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6" },
  "&.cm-editor .cm-content": { caretColor: "var(--text)" },
  "&.cm-editor .cm-activeLine": { background: "color-mix(in srgb, var(--text) 4%, transparent)" },
  "&.cm-editor .cm-gutters": { ...panel, background: "var(--panel)", color: "var(--quiet)" },
  "&.cm-editor :is(.cm-tooltip, .cm-panels, .cm-foldPlaceholder)": panel,
  "&.cm-editor :is(.cm-textfield, .cm-button)": { ...panel, background: "var(--panel)", fontSize: "inherit" },
  ".cm-tooltip": { maxWidth: "70ch" },
});

/** CodeMirror, in a shadow root: there it adopts its style sheets, where in the page it would add a style element that the policy forbids. */
export class Editor {
  private readonly view: EditorView;

  constructor(host: HTMLElement, label: string, onType: (text: string) => void) {
    const root = host.shadowRoot ?? host.attachShadow({ mode: "open" });
    this.view = new EditorView({
      root,
      parent: root,
      extensions: [
        yaml(),
        history(),
        lineNumbers(),
        lintGutter(),
        foldGutter(),
        highlightActiveLine(),
        syntaxHighlighting(colours),
        theme,
        keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, indentWithTab]),
        EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((each) => each.isUserEvent("load"))) onType(state.doc.toString());
        }),
      ],
    });
  }

  show(text: string): void {
    const { doc, selection } = this.view.state;
    if (text === doc.toString()) return;
    this.view.dispatch({
      changes: { from: 0, to: doc.length, insert: text },
      selection: { anchor: Math.min(selection.main.anchor, text.length) },
      annotations: Transaction.addToHistory.of(false),
      userEvent: "load",
    });
  }

  mark(problems: Problem[]): void {
    const marks = problems
      .filter(({ line }) => line > 0)
      .map(({ line, severity, message }): Diagnostic => {
        const { to, text } = this.line(line);
        return { from: to - text.trimStart().length, to, severity: severity === "error" ? "error" : "warning", message };
      });
    this.view.dispatch(setDiagnostics(this.view.state, marks));
  }

  goTo(line: number): void {
    const anchor = this.line(line).to;
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }

  private line(number: number) {
    const { doc } = this.view.state;
    return doc.line(Math.min(Math.max(number, 1), doc.lines));
  }
}
