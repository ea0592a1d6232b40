import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

export default ts.config(
  {
    ignores: [
      "**/dist",
      ".tmp",
      ".test-nodes",
      ".test-frameworks",
      ".test-kerberos",
      ".test-dotnet",
      "**/generated",
    ],
  },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
      eqeqeq: "error",
      "no-eval": "error",
      "no-new-func": "error",
    },
  },
  { files: ["test/**"], languageOptions: { globals: globals.jest } },
);
