import react from '@vitejs/plugin-react'
import { preloadScript } from 'stapel/storage'
import { defineConfig } from 'vite'

// Sets <html data-theme> from the saved theme before the first paint, so that it never flashes.
const applyTheme = preloadScript({ name: 'board-look', key: 'theme', fallback: 'light' })

export default defineConfig({
  plugins: [
    react(),
    {
      name: 'preload-theme',
      transformIndexHtml: () => [{ tag: 'script', children: applyTheme, injectTo: 'head' }],
    },
  ],
})
