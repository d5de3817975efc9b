import { Suspense } from 'react'
import { hold } from './gate'
import { SessionProvider, User } from './session'
import { Theme } from './theme'

type Query = Promise<{ user?: string; held?: string }>

async function Late({ held }: { held?: string }) {
  if (held) await hold()
  return <User id="late" />
}

export default async function Page({ searchParams }: { searchParams: Query }) {
  const { user = 'guest', held } = await searchParams
  return (
    <SessionProvider user={user}>
      <Theme />
      <User id="early" />
      <Suspense>
        <Late held={held} />
      </Suspense>
    </SessionProvider>
  )
}
