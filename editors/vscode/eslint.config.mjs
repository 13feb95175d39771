import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

import own from "./eslint.rules.mjs";

export default defineConfig({ ignores: ["out"] }, js.configs.recommended, ts.configs.strictTypeChecked, own);
