//! A directed graph that is rebuilt in place, and its strongly connected components.

const UNSEEN: u32 = u32::MAX;

/// Nodes are numbered in the order in which they are added. Clearing keeps the memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    /// Where each node's successors start and end in `targets`.
    edges: Vec<(usize, usize)>,
    targets: Vec<u32>,
    /// A node's place on `stack` while it is there, and then the number of nodes plus its component.
    labels: Vec<u32>,
    stack: Vec<u32>,
    /// The places on `stack` at which a component may start.
    roots: Vec<u32>,
    /// The nodes being visited, each with its next edge.
    path: Vec<(usize, usize)>,
}

impl Graph {
    pub(crate) fn clear(&mut self) {
        self.edges.clear();
        self.targets.clear();
    }

    pub(crate) fn add_node(&mut self, successors: impl IntoIterator<Item = usize>) {
        let start = self.targets.len();
        successors.into_iter().for_each(|node| self.targets.push(node as u32));
        self.edges.push((start, self.targets.len()));
    }

    /// Adds a successor to the last node.
    pub(crate) fn add_edge(&mut self, target: usize) {
        self.targets.push(target as u32);
        if let Some(last) = self.edges.last_mut() {
            last.1 += 1;
        }
    }

    pub(crate) fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        let (start, end) = self.edges[node];
        self.targets[start..end].iter().map(|&node| node as usize)
    }

    /// Finds the components by Gabow's path-based search, and gives how many there are. No edge
    /// leads to a component with a greater number, so none leaves component 0.
    pub(crate) fn find_components(&mut self) -> usize {
        let nodes = self.edges.len() as u32;
        self.labels.clear();
        self.labels.resize(nodes as usize, UNSEEN);
        let mut count = 0;
        for start in 0..nodes as usize {
            if self.labels[start] == UNSEEN {
                self.enter(start);
            }
            'path: while let Some((node, next)) = self.path.pop() {
                for edge in next..self.edges[node].1 {
                    let target = self.targets[edge] as usize;
                    if self.labels[target] == UNSEEN {
                        self.path.push((node, edge + 1));
                        self.enter(target);
                        continue 'path;
                    }
                    while self.roots.pop_if(|root| *root > self.labels[target]).is_some() {}
                }
                if let Some(root) = self.roots.pop_if(|root| *root == self.labels[node]) {
                    self.stack.drain(root as usize..).for_each(|member| self.labels[member as usize] = nodes + count);
                    count += 1;
                }
            }
        }
        count as usize
    }

    fn enter(&mut self, node: usize) {
        self.labels[node] = self.stack.len() as u32;
        self.roots.push(self.labels[node]);
        self.stack.push(node as u32);
        self.path.push((node, self.edges[node].0));
    }

    /// The component of `node`, once they have been found.
    pub(crate) fn component(&self, node: usize) -> usize {
        self.labels[node] as usize - self.edges.len()
    }

    /// For each node, whether `start` leads to it. It allocates, and is meant for reasons.
    pub(crate) fn reachable(&self, start: usize) -> Vec<bool> {
        let (mut reached, mut pending) = (vec![false; self.edges.len()], vec![start]);
        reached[start] = true;
        while let Some(node) = pending.pop() {
            pending.extend(self.successors(node).filter(|&next| !std::mem::replace(&mut reached[next], true)));
        }
        reached
    }
}
