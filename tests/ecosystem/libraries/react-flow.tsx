import { addEdge, ReactFlow } from '@xyflow/react'
import type { Edge, Node, OnConnect, OnEdgesChange, OnNodesChange } from '@xyflow/react'
import css from '@xyflow/react/dist/style.css'
import { create } from 'zustand'
import { persist } from 'zustand/middleware'
import { render } from './shared'

interface Flow {
  nodes: Node[]
  edges: Edge[]
  onNodesChange: OnNodesChange
  onEdgesChange: OnEdgesChange
  onConnect: OnConnect
}

// React Flow keeps its own state in a store too, which is the one under test.
export const useFlow = create<Flow>()(
  persist(
    (set, get) => ({
      nodes: [
        { id: 'a', position: { x: 100, y: 100 }, data: { label: 'A' } },
        { id: 'b', position: { x: 100, y: 400 }, data: { label: 'B' } },
      ],
      edges: [],
      onNodesChange: (changes) => set({ nodes: changes.applyTo(get().nodes) }),
      onEdgesChange: (changes) => set({ edges: changes.applyTo(get().edges) }),
      onConnect: (connection) => set({ edges: addEdge(connection, get().edges) }),
    }),
    { name: 'flow' },
  ),
)

function App() {
  return (
    <div style={{ width: 800, height: 600 }}>
      <style>{css}</style>
      <ReactFlow {...useFlow()} nodeDragThreshold={0} />
    </div>
  )
}

render(<App />)
