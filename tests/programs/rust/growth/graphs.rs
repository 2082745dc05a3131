//! Searches that mark what they have visited, and some that only seem to.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet, VecDeque};

// N
pub fn breadth_first(edges: &[Vec<usize>], start: usize) -> Vec<usize> {
    let (mut visited, mut order) = (vec![false; edges.len()], Vec::new());
    let mut queue = VecDeque::new();
    visited[start] = true;
    queue.push_back(start);
    while let Some(node) = queue.pop_front() {
        order.push(node);
        for &next in &edges[node] {
            if !visited[next] {
                visited[next] = true;
                queue.push_back(next);
            }
        }
    }
    order
}

// N
pub fn depth_first(edges: &[Vec<usize>], start: usize) -> usize {
    let (mut seen, mut stack, mut count) = (vec![false; edges.len()], vec![start], 0);
    while let Some(node) = stack.pop() {
        if seen[node] {
            continue;
        }
        seen[node] = true;
        count += 1;
        stack.extend(edges[node].iter().filter(|&&next| !seen[next]));
    }
    count
}

// N
pub fn with_a_set(edges: &HashMap<u32, Vec<u32>>, start: u32) -> HashSet<u32> {
    let (mut seen, mut stack) = (HashSet::new(), vec![start]);
    while let Some(node) = stack.pop() {
        if seen.insert(node) {
            if let Some(nexts) = edges.get(&node) {
                stack.extend(nexts);
            }
        }
    }
    seen
}

// N
pub fn hops(edges: &HashMap<u32, Vec<u32>>, start: u32, goal: u32) -> Option<usize> {
    let (mut seen, mut queue) = (HashSet::from([start]), VecDeque::from([(start, 0)]));
    while let Some((node, hops)) = queue.pop_front() {
        if node == goal {
            return Some(hops);
        }
        for next in &edges[&node] {
            if !seen.contains(next) {
                queue.push_back((*next, hops + 1));
                seen.insert(*next);
            }
        }
    }
    None
}

// N
pub fn distances(edges: &[Vec<u32>], start: u32) -> Vec<Option<u32>> {
    let (mut distance, mut queue) = (vec![None; edges.len()], VecDeque::from([start]));
    distance[start as usize] = Some(0);
    while !queue.is_empty() {
        let node = queue.pop_front().unwrap();
        for &next in edges[node as usize].iter() {
            if distance[next as usize].is_none() {
                distance[next as usize] = Some(distance[node as usize].unwrap() + 1);
                queue.push_back(next);
            }
        }
    }
    distance
}

// N
fn visit(edges: &[Vec<usize>], node: usize, visited: &mut [bool]) {
    visited[node] = true;
    for &next in &edges[node] {
        if !visited[next] {
            visit(edges, next, visited);
        }
    }
}

// N
pub fn components(edges: &[Vec<usize>]) -> usize {
    let (mut visited, mut count) = (vec![false; edges.len()], 0);
    for node in 0..edges.len() {
        if !visited[node] {
            visit(edges, node, &mut visited);
            count += 1;
        }
    }
    count
}

// N
pub fn components_by_stack(edges: &[Vec<usize>]) -> usize {
    let (mut visited, mut count) = (vec![false; edges.len()], 0);
    for first in 0..edges.len() {
        if visited[first] {
            continue;
        }
        visited[first] = true;
        count += 1;
        let mut stack = Vec::new();
        stack.push(first);
        while let Some(node) = stack.pop() {
            for &next in &edges[node] {
                if !visited[next] {
                    visited[next] = true;
                    stack.push(next);
                }
            }
        }
    }
    count
}

pub struct Graph {
    edges: Vec<Vec<(usize, u64)>>,
}

impl Graph {
    // N
    pub fn finish_order(&self, node: usize, seen: &mut HashSet<usize>, order: &mut Vec<usize>) {
        if !seen.insert(node) {
            return;
        }
        for &(next, _) in &self.edges[node] {
            self.finish_order(next, seen, order);
        }
        order.push(node);
    }

    // N
    pub fn reaches(&self, node: usize, goal: usize, seen: &mut Vec<bool>) -> bool {
        seen[node] = true;
        node == goal || self.edges[node].iter().any(|&(next, _)| !seen[next] && self.reaches(next, goal, seen))
    }

    // N*log(N)
    pub fn cheapest(&self, start: usize) -> Vec<u64> {
        let (mut done, mut cost) = (vec![false; self.edges.len()], vec![u64::MAX; self.edges.len()]);
        let mut heap = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((so_far, node))) = heap.pop() {
            if done[node] {
                continue;
            }
            done[node] = true;
            cost[node] = so_far;
            for &(next, length) in &self.edges[node] {
                heap.push(Reverse((so_far + length, next)));
            }
        }
        cost
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Colour {
    White,
    Grey,
    Black,
}

// N
pub fn has_cycle(edges: &[Vec<usize>], node: usize, colours: &mut [Colour]) -> bool {
    colours[node] = Colour::Grey;
    for &next in &edges[node] {
        if colours[next] == Colour::Grey || colours[next] == Colour::White && has_cycle(edges, next, colours) {
            return true;
        }
    }
    colours[node] = Colour::Black;
    false
}

// N^2
pub fn by_matrix(linked: &[Vec<bool>]) -> Vec<bool> {
    let (mut seen, mut stack) = (vec![false; linked.len()], vec![0]);
    while let Some(node) = stack.pop() {
        for next in 0..linked.len() {
            if linked[node][next] && !seen[next] {
                seen[next] = true;
                stack.push(next);
            }
        }
    }
    seen
}

// N
pub fn flood(grid: &mut [Vec<u8>], row: usize, column: usize) {
    if row >= grid.len() || column >= grid[row].len() || grid[row][column] != b'#' {
        return;
    }
    grid[row][column] = b'.';
    flood(grid, row + 1, column);
    flood(grid, row, column + 1);
    flood(grid, row.wrapping_sub(1), column);
    flood(grid, row, column.wrapping_sub(1));
}

// N^2
pub fn maze(height: usize, width: usize) -> usize {
    let (mut seen, mut queue, mut count) = (vec![vec![false; width]; height], VecDeque::from([(0, 0)]), 0);
    while let Some((row, column)) = queue.pop_front() {
        count += 1;
        for (r, c) in [(row + 1, column), (row, column + 1)] {
            if r < height && c < width && !seen[r][c] {
                seen[r][c] = true;
                queue.push_back((r, c));
            }
        }
    }
    count
}

// N
pub fn cycle_length(next: &[usize], mut at: usize) -> usize {
    let (mut seen, mut length) = (vec![false; next.len()], 0);
    while !seen[at] {
        seen[at] = true;
        at = next[at];
        length += 1;
    }
    length
}

// none
pub fn all_paths(edges: &[Vec<usize>], node: usize, on_path: &mut [bool]) -> usize {
    on_path[node] = true;
    let mut paths = 1;
    for &next in &edges[node] {
        if !on_path[next] {
            paths += all_paths(edges, next, on_path);
        }
    }
    on_path[node] = false;
    paths
}

// none
pub fn marks_another(edges: &[Vec<usize>]) {
    let (mut seen, mut stack) = (vec![false; edges.len()], vec![0]);
    while let Some(node) = stack.pop() {
        for &next in &edges[node] {
            if !seen[next] {
                seen[node] = true;
                stack.push(next);
            }
        }
    }
}

// none
pub fn marks_sometimes(edges: &[Vec<usize>]) {
    let (mut seen, mut stack) = (vec![false; edges.len()], vec![0]);
    while let Some(node) = stack.pop() {
        if !seen[node] {
            stack.extend(&edges[node]);
            if node == 7 {
                continue;
            }
            seen[node] = true;
        }
    }
}

// none
pub fn forgets(edges: &[Vec<usize>]) {
    let (mut seen, mut stack) = (HashSet::new(), vec![0]);
    while let Some(node) = stack.pop() {
        if seen.insert(node) {
            stack.extend(&edges[node]);
        }
        seen.remove(&3);
    }
}

// none
pub fn copies_its_marks(edges: &[Vec<usize>], node: usize, mut seen: Vec<bool>) {
    seen[node] = true;
    for &next in &edges[node] {
        if !seen[next] {
            copies_its_marks(edges, next, seen.clone());
        }
    }
}

// none
pub fn queues_others_too(edges: &[Vec<usize>]) {
    let (mut seen, mut stack) = (vec![false; edges.len()], vec![0]);
    while let Some(node) = stack.pop() {
        for &next in &edges[node] {
            if !seen[next] {
                seen[next] = true;
                stack.push(next);
            } else if next == 7 {
                stack.push(next);
            }
        }
    }
}

// none
pub fn queues_in_a_loop(edges: &[Vec<usize>]) {
    let (mut seen, mut stack) = (HashSet::new(), vec![0]);
    while let Some(node) = stack.pop() {
        for &next in &edges[node] {
            if seen.insert(next) {
                loop {
                    stack.push(next);
                }
            }
        }
    }
}

// none
pub fn queues_the_seen(edges: &[Vec<usize>]) {
    let (mut seen, mut stack) = (HashSet::new(), vec![0]);
    while let Some(node) = stack.pop() {
        for &next in &edges[node] {
            if !seen.insert(next) {
                stack.push(next);
            }
        }
    }
}

// none
pub fn grows_its_edges(edges: &mut HashMap<usize, Vec<usize>>) {
    let (mut seen, mut stack) = (HashSet::new(), vec![0]);
    while let Some(node) = stack.pop() {
        edges.insert(node, vec![node + 1]);
        if seen.insert(node) {
            stack.extend(&edges[&node]);
        }
    }
}

// none
pub fn moves_its_key(next: &[usize], mut at: usize) {
    let mut seen = vec![false; next.len()];
    while !seen[at] {
        at = next[at];
        seen[at] = true;
        at = 0;
    }
}

fn unmark(seen: &mut [bool], node: usize) {
    seen[node] = false;
}

// none
pub fn unmarks_by_a_call(edges: &[Vec<usize>], node: usize, seen: &mut [bool]) {
    if seen[node] {
        return;
    }
    seen[node] = true;
    edges[node].iter().for_each(|&next| unmarks_by_a_call(edges, next, seen));
    unmark(seen, node);
}

// none
pub fn marks_a_copy(edges: &[Vec<usize>], node: usize, mut seen: [bool; 64], depth: u64) {
    if !seen[node] && depth > 0 {
        seen[node] = true;
        edges[node].iter().for_each(|&next| marks_a_copy(edges, next, seen, depth));
    }
}

// N^2
pub fn from_every_start(edges: &[Vec<usize>]) {
    let mut seen = vec![false; edges.len()];
    for start in 0..edges.len() {
        seen.fill(false);
        visit(edges, start, &mut seen);
    }
}

// N^2
pub fn starts_again_unasked(edges: &[Vec<usize>], rounds: usize) {
    let mut seen = vec![false; edges.len()];
    for _ in 0..rounds {
        visit(edges, 0, &mut seen);
    }
}

pub struct Walker {
    edges: Vec<Vec<usize>>,
    seen: Vec<bool>,
}

impl Walker {
    // N
    pub fn walk(&mut self, node: usize) {
        self.seen[node] = true;
        for at in 0..self.edges[node].len() {
            let next = self.edges[node][at];
            if !self.seen[next] {
                self.walk(next);
            }
        }
    }
}

// N
pub fn by_distance(edges: &[Vec<usize>], start: usize) -> Vec<usize> {
    let (mut distance, mut queue) = (vec![usize::MAX; edges.len()], VecDeque::from([start]));
    distance[start] = 0;
    while let Some(node) = queue.pop_front() {
        for &next in &edges[node] {
            if distance[next] == usize::MAX {
                distance[next] = distance[node] + 1;
                queue.push_back(next);
            }
        }
    }
    distance
}

// N
pub fn by_signed_distance(edges: &[Vec<usize>]) -> Vec<i32> {
    let (mut distance, mut queue) = (vec![-1; edges.len()], VecDeque::from([0]));
    distance[0] = 0;
    while let Some(node) = queue.pop_front() {
        let so_far = distance[node];
        for &next in &edges[node] {
            if distance[next] != -1 {
                continue;
            }
            distance[next] = so_far + 1;
            queue.push_back(next);
        }
    }
    distance
}

// none
pub fn distance_meets_its_sentinel(edges: &[Vec<usize>]) {
    let (mut distance, mut queue) = (vec![-1; edges.len()], VecDeque::from([0]));
    distance[0] = -2;
    while let Some(node) = queue.pop_front() {
        for &next in &edges[node] {
            if distance[next] == -1 {
                distance[next] = distance[0] + 1;
                queue.push_back(next);
            }
        }
    }
}

// N
pub fn by_names(edges: &HashMap<String, Vec<String>>, name: &str, seen: &mut HashSet<String>) {
    if !seen.insert(name.to_string()) {
        return;
    }
    for next in edges.get(name).into_iter().flatten() {
        by_names(edges, next, seen);
    }
}

// none
pub fn unmarks_through_a_borrow(mut seen: Vec<bool>) {
    while !seen[0] {
        seen[0] = true;
        *&mut seen[0] = false;
    }
}

// none
pub fn replaces_inside_an_option(slots: &mut [Option<u32>]) {
    while let Some(_) = slots[0] {
        slots[0].replace(0);
    }
}

// N^2
pub fn marks_in_cells(edges: &[Vec<usize>], seen: &[std::cell::Cell<bool>], asked: &[usize]) {
    for &node in asked {
        if !seen[node].replace(true) {
            for _ in &edges[node] {}
            seen[node].set(false);
        }
    }
}
