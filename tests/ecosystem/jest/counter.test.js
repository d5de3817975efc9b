/* global test, expect */
/* eslint-disable @typescript-eslint/no-require-imports -- Jest runs this without a transform */
const { fireEvent, render, screen } = require('@testing-library/react')
const { createElement } = require('react')
const { create } = require('zustand')
const { persist } = require('zustand/middleware')

const useCounter = create(
  persist((set) => ({ count: 0, inc: () => set(({ count }) => ({ count: count + 1 })) }), {
    name: 'clicks',
  }),
)

function Counter() {
  const { count, inc } = useCounter()
  return createElement('button', { onClick: inc }, count)
}

test.each(['first', 'second'])('the %s test starts from zero', () => {
  render(createElement(Counter))
  fireEvent.click(screen.getByRole('button'))
  expect(screen.getByRole('button').textContent).toBe('1')
})
