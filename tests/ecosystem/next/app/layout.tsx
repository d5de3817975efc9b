import type { ReactNode } from 'react'
import { preloadScript } from 'zustand/middleware'

export const metadata = { icons: 'data:,' }

const applyTheme = preloadScript({ name: 'settings', key: 'theme', fallback: 'light' })

export default function Layout({ children }: { children: ReactNode }) {
  return (
    // The script adds an attribute that the server did not render.
    <html lang="en" suppressHydrationWarning>
      <head>
        <script dangerouslySetInnerHTML={{ __html: applyTheme }} />
        <style>{'[data-theme=dark] body { background: black }'}</style>
      </head>
      <body>{children}</body>
    </html>
  )
}
