'use client'

import { useEffect } from 'react'
import { create, useField, useHydration } from 'zustand'
import { persist } from 'zustand/middleware'

const useSettings = create(persist(() => ({ theme: 'light' }), { name: 'settings' }))

export function Theme() {
  const [theme, setTheme] = useField(useSettings, 'theme')
  const hydrated = useHydration(useSettings)

  useEffect(() => {
    if (hydrated) document.documentElement.dataset.theme = theme
  }, [hydrated, theme])

  return (
    <button id="theme" disabled={!hydrated} onClick={() => setTheme('dark')}>
      {theme}
    </button>
  )
}
