import { defineConfig } from "vite";

export default defineConfig({
  resolve: { tsconfigPaths: true },
  build: {
    target: "safari16",
    // The content security policy allows no inlined font.
    assetsInlineLimit: 0,
    // The pages come from the program itself, not over a network.
    chunkSizeWarningLimit: 2000,
    reportCompressedSize: false,
    // Libraries mark modules "use client" for servers, which means nothing here.
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
});
