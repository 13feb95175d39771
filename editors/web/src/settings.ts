// The user's settings, and the help that has them.

import { Dialog } from "./dialogs";
import { store, stored } from "./files";

const defaults = { theme: "light dark", timeout: "10" };
type Name = keyof typeof defaults;

export const settings: Record<Name, string> = {
  theme: stored("parikh.theme") ?? defaults.theme,
  timeout: stored("parikh.timeout") ?? defaults.timeout,
};

export async function showHelp(manual: HTMLTemplateElement, onChange: () => void): Promise<void> {
  const content = document.importNode(manual.content, true);
  for (const select of content.querySelectorAll("select")) {
    const name = select.name as Name;
    select.value = settings[name];
    select.addEventListener("change", () => {
      settings[name] = select.value;
      store(`parikh.${name}`, select.value);
      onChange();
    });
  }
  await new Dialog("Help and settings", "Close").showText(content);
}
