//! Strongly connected components, for recursive functions and recursive types alike.

pub struct Components {
    /// Each component comes after all that it can reach. Members are in ascending order.
    pub members: Vec<Vec<usize>>,
    /// The component of each node.
    pub of: Vec<usize>,
    /// Whether each component holds a cycle.
    pub cyclic: Vec<bool>,
}

impl Components {
    /// Tarjan's algorithm, with an explicit stack.
    pub fn new(edges: &[Vec<usize>]) -> Self {
        const NONE: usize = usize::MAX;
        let mut found =
            Self { members: Vec::new(), of: vec![NONE; edges.len()], cyclic: Vec::new() };
        let mut order = vec![NONE; edges.len()];
        let mut low = vec![NONE; edges.len()];
        let mut open = Vec::new();
        let mut visited = 0;
        for root in 0..edges.len() {
            if order[root] != NONE {
                continue;
            }
            let mut path = vec![(root, 0)];
            while let Some((node, edge)) = path.pop() {
                if edge == 0 {
                    (order[node], low[node]) = (visited, visited);
                    visited += 1;
                    open.push(node);
                }
                if let Some(&next) = edges[node].get(edge) {
                    path.push((node, edge + 1));
                    if order[next] == NONE {
                        path.push((next, 0));
                    } else if found.of[next] == NONE {
                        low[node] = low[node].min(order[next]);
                    }
                    continue;
                }
                if let Some(&(parent, _)) = path.last() {
                    low[parent] = low[parent].min(low[node]);
                }
                if low[node] == order[node] {
                    let first = open.partition_point(|&other| order[other] < order[node]);
                    found.push(open.split_off(first), edges[node].contains(&node));
                }
            }
        }
        found
    }

    fn push(&mut self, mut members: Vec<usize>, has_loop: bool) {
        members.sort();
        for &member in &members {
            self.of[member] = self.members.len();
        }
        self.cyclic.push(has_loop || members.len() > 1);
        self.members.push(members);
    }

    pub fn is_cyclic(&self, node: usize) -> bool {
        self.cyclic[self.of[node]]
    }

    /// For each node, the `merge` of `own` over everything it can reach, itself included.
    pub fn accumulate<T: Clone>(
        &self,
        edges: &[Vec<usize>],
        mut own: Vec<T>,
        merge: impl Fn(&mut T, &T),
    ) -> Vec<T> {
        for members in &self.members {
            let mut total = own[members[0]].clone();
            for &member in members {
                merge(&mut total, &own[member]);
                for &next in &edges[member] {
                    merge(&mut total, &own[next]);
                }
            }
            for &member in members {
                own[member] = total.clone();
            }
        }
        own
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_callees_first() {
        let edges = [vec![1], vec![2], vec![1, 3], vec![], vec![4, 0]];
        let found = Components::new(&edges);
        assert_eq!(found.members, [vec![3], vec![1, 2], vec![0], vec![4]]);
        assert_eq!(found.cyclic, [false, true, false, true]);
        let reached = found.accumulate(&edges, vec![1, 2, 4, 8, 16], |all, one| *all |= one);
        assert_eq!(reached, [15, 14, 14, 8, 31]);
    }
}
