/** @type {import("eslint").Linter.Config} */
export default {
  languageOptions: { parserOptions: { projectService: true } },
  rules: {
    // tsc knows the globals of each folder.
    "no-undef": "off",
    "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    // A user's names must stay text.
    "no-restricted-properties": [
      "error",
      { property: "innerHTML" },
      { property: "outerHTML" },
      { property: "insertAdjacentHTML" },
    ],
  },
};
