import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

import own from "../vscode/eslint.rules.mjs";

export default defineConfig(js.configs.recommended, ts.configs.strictTypeChecked, own);
