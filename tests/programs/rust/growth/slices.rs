//! Loops over slices and numbers, in many idioms.

use std::cmp::Ordering;

// N
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |sum, (x, y)| sum + x * y)
}

// N
pub fn total_by_pattern(mut xs: &[i64]) -> i64 {
    let mut sum = 0;
    while let [first, rest @ ..] = xs {
        sum += first;
        xs = rest;
    }
    sum
}

// N
pub fn is_mirror(xs: &[u8]) -> bool {
    match xs {
        [] | [_] => true,
        [first, middle @ .., last] => first == last && is_mirror(middle),
    }
}

// N
pub fn running_sums(xs: &[u64]) -> Vec<u64> {
    let mut sums = Vec::with_capacity(xs.len() + 1);
    sums.push(0);
    for x in xs {
        sums.push(sums.last().unwrap() + x);
    }
    sums
}

// N
pub fn compact(xs: &mut Vec<i32>) {
    let mut kept = 0;
    for read in 0..xs.len() {
        if kept == 0 || xs[read] != xs[kept - 1] {
            xs[kept] = xs[read];
            kept += 1;
        }
    }
    xs.truncate(kept);
}

// none: `xs.len() - i` is not known to shrink
pub fn run_lengths(xs: &[u8]) -> Vec<(u8, usize)> {
    let (mut runs, mut i) = (Vec::new(), 0);
    while i < xs.len() {
        let start = i;
        while i < xs.len() && xs[i] == xs[start] {
            i += 1;
        }
        runs.push((xs[start], i - start));
    }
    runs
}

// N
pub fn run_lengths_ahead(xs: &[u8]) -> Vec<usize> {
    let (mut runs, mut i) = (Vec::new(), 0);
    while i < xs.len() {
        let mut j = i + 1;
        while j < xs.len() && xs[j] == xs[i] {
            j += 1;
        }
        runs.push(j - i);
        i = j;
    }
    runs
}

// N
pub fn run_lengths_by_count(mut xs: &[u8]) -> Vec<usize> {
    let mut runs = Vec::new();
    while let Some((first, rest)) = xs.split_first() {
        let same = rest.iter().take_while(|x| *x == first).count();
        runs.push(same + 1);
        xs = &rest[same..];
    }
    runs
}

// N
pub fn common(a: &[u32], b: &[u32]) -> Vec<u32> {
    let (mut i, mut j, mut both) = (0, 0, Vec::new());
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        match x.cmp(y) {
            Ordering::Less => i += 1,
            Ordering::Greater => j += 1,
            Ordering::Equal => {
                both.push(*x);
                i += 1;
                j += 1;
            }
        }
    }
    both
}

// N
pub fn window_maxima(xs: &[i32], width: usize) -> Vec<i32> {
    let (mut open, mut maxima) = (std::collections::VecDeque::<usize>::new(), Vec::new());
    for i in 0..xs.len() {
        while open.back().is_some_and(|&last| xs[last] <= xs[i]) {
            open.pop_back();
        }
        open.push_back(i);
        if open[0] + width <= i {
            open.pop_front();
        }
        maxima.push(xs[open[0]]);
    }
    maxima
}

// N
pub fn hull(points: &[(i64, i64)]) -> Vec<(i64, i64)> {
    let mut hull: Vec<(i64, i64)> = Vec::new();
    for &point in points {
        while hull.len() >= 2 && hull[hull.len() - 2].1 + point.1 < 2 * hull[hull.len() - 1].1 {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}

// N^2
pub fn bubble(xs: &mut [i32]) {
    let mut end = xs.len();
    loop {
        let mut last_swap = 0;
        for i in 1..end {
            if xs[i - 1] > xs[i] {
                xs.swap(i - 1, i);
                last_swap = i;
            }
        }
        if last_swap == 0 {
            break;
        }
        end = last_swap;
    }
}

// N^2
pub fn inversions(xs: &[i32]) -> usize {
    (0..xs.len()).flat_map(|i| (i + 1..xs.len()).map(move |j| (i, j))).filter(|&(i, j)| xs[i] > xs[j]).count()
}

// N^2
pub fn quick_sort(xs: &mut [i32]) {
    if xs.len() <= 1 {
        return;
    }
    let (last, mut store) = (xs.len() - 1, 0);
    for i in 0..last {
        if xs[i] < xs[last] {
            xs.swap(i, store);
            store += 1;
        }
    }
    xs.swap(store, last);
    let (low, high) = xs.split_at_mut(store);
    quick_sort(low);
    quick_sort(&mut high[1..]);
}

// N^2
pub fn sorted_by_partition(mut xs: Vec<i32>) -> Vec<i32> {
    let Some(pivot) = xs.pop() else { return xs };
    let (low, high): (Vec<i32>, Vec<i32>) = xs.into_iter().partition(|&x| x < pivot);
    let mut sorted = sorted_by_partition(low);
    sorted.push(pivot);
    sorted.extend(sorted_by_partition(high));
    sorted
}

// log(N)
pub fn search_by_halves(xs: &[u32], key: u32) -> bool {
    if xs.is_empty() {
        return false;
    }
    let middle = xs.len() / 2;
    match xs[middle].cmp(&key) {
        Ordering::Equal => true,
        Ordering::Less => search_by_halves(&xs[middle + 1..], key),
        Ordering::Greater => search_by_halves(&xs[..middle], key),
    }
}

// log(N)
pub fn search_signed(xs: &[i32], key: i32) -> isize {
    let (mut lo, mut hi) = (0, xs.len() as isize - 1);
    while lo <= hi {
        let middle = (lo + hi) / 2;
        if xs[middle as usize] == key {
            return middle;
        }
        if xs[middle as usize] < key { lo = middle + 1 } else { hi = middle - 1 }
    }
    -1
}

// log(N)
pub fn sift_up(heap: &mut [u32], mut at: usize) {
    while at > 0 && heap[(at - 1) / 2] < heap[at] {
        heap.swap(at, (at - 1) / 2);
        at = (at - 1) / 2;
    }
}

// log(N)
pub fn digit_sum(mut n: u64) -> u64 {
    let mut sum = 0;
    while n != 0 {
        sum += n % 10;
        n /= 10;
    }
    sum
}

// log(N)
pub fn varint(mut n: u64, out: &mut Vec<u8>) {
    loop {
        let byte = (n & 0x7f) as u8;
        n >>= 7;
        if n == 0 {
            return out.push(byte);
        }
        out.push(byte | 0x80);
    }
}

// N
pub fn is_prime(n: u64) -> bool {
    let mut d = 2;
    while d * d <= n {
        if n % d == 0 {
            return false;
        }
        d += 1;
    }
    true
}

// N^2
pub fn sieve(n: usize) -> Vec<bool> {
    let mut is_prime = vec![true; n + 1];
    for i in 2..=n {
        if is_prime[i] {
            for multiple in (i * i..=n).step_by(i) {
                is_prime[multiple] = false;
            }
        }
    }
    is_prime
}

// N*log(N)
pub fn merge_intervals(mut spans: Vec<(u32, u32)>) -> Vec<(u32, u32)> {
    spans.sort_unstable_by_key(|span| span.0);
    let mut merged: Vec<(u32, u32)> = Vec::new();
    for (from, to) in spans {
        match merged.last_mut() {
            Some(last) if from <= last.1 => last.1 = last.1.max(to),
            _ => merged.push((from, to)),
        }
    }
    merged
}

// N
pub fn scale(rows: &mut [Vec<f64>], by: f64) {
    for row in rows.iter_mut() {
        row.iter_mut().for_each(|x| *x *= by);
    }
}

// N
pub fn scale_by_closures(rows: &mut [Vec<f64>], by: f64) {
    rows.iter_mut().for_each(|row| row.iter_mut().for_each(|x| *x *= by));
}

// N
pub fn sum_by_while(rows: &[Vec<u64>]) -> u64 {
    let (mut i, mut sum) = (0, 0);
    while i < rows.len() {
        sum += rows[i].iter().sum::<u64>();
        i += 1;
    }
    sum
}

// N
pub fn sums_by_map(rows: &[Vec<u64>]) -> Vec<u64> {
    (0..rows.len()).map(|i| rows[i].iter().sum()).collect()
}

// N*log(N)
pub fn sort_rows(rows: &mut Vec<Vec<u32>>) {
    for i in 0..rows.len() {
        rows[i].sort();
    }
}

// N^2
pub fn transpose(rows: &[Vec<i32>]) -> Vec<Vec<i32>> {
    (0..rows[0].len()).map(|j| rows.iter().map(|row| row[j]).collect()).collect()
}

// N^3
pub fn product(a: &[Vec<f64>], b: &[Vec<f64>], n: usize) -> Vec<Vec<f64>> {
    let mut c = vec![vec![0.0; n]; n];
    for i in 0..n {
        for j in 0..n {
            for k in 0..n {
                c[i][j] += a[i][k] * b[k][j];
            }
        }
    }
    c
}

// N^2
pub fn common_length(a: &str, b: &str) -> usize {
    let b: Vec<char> = b.chars().collect();
    let (mut above, mut row) = (vec![0; b.len() + 1], vec![0; b.len() + 1]);
    for x in a.chars() {
        for (j, &y) in b.iter().enumerate() {
            row[j + 1] = if x == y { above[j] + 1 } else { row[j].max(above[j + 1]) };
        }
        std::mem::swap(&mut above, &mut row);
    }
    above[b.len()]
}

// N^2
pub fn pascal(height: usize) -> Vec<Vec<u64>> {
    let mut rows: Vec<Vec<u64>> = Vec::new();
    for i in 0..height {
        let mut row = vec![1; i + 1];
        for j in 1..i {
            row[j] = rows[i - 1][j - 1] + rows[i - 1][j];
        }
        rows.push(row);
    }
    rows
}

// N
pub fn counting_sort(xs: &mut [u8]) {
    let mut counts = [0usize; 256];
    for &x in xs.iter() {
        counts[x as usize] += 1;
    }
    let mut at = 0;
    for (value, &count) in counts.iter().enumerate() {
        for _ in 0..count {
            xs[at] = value as u8;
            at += 1;
        }
    }
}

// N
pub fn crc(bytes: &[u8]) -> u32 {
    bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ byte as u32, |c, _| (c >> 1) ^ (0xedb88320 * (c & 1))))
}

// 1
pub fn first_few(xs: &[u32]) -> u32 {
    xs.iter().take(10).sum::<u32>() + xs[..xs.len().min(4)].iter().sum::<u32>()
}

// N
pub fn chunk_sums(xs: &[u32], size: usize) -> Vec<u32> {
    xs.chunks(size).map(|chunk| chunk.iter().sum()).collect()
}

// N^2
pub fn moving_sums(xs: &[u32], size: usize) -> Vec<u32> {
    xs.windows(size).map(|window| window.iter().sum()).collect()
}

// N
pub fn blocks_by_index(xs: &[u8]) -> u32 {
    let mut sum = 0;
    for start in (0..xs.len()).step_by(16) {
        let end = (start + 16).min(xs.len());
        sum += xs[start..end].iter().map(|&x| x as u32).sum::<u32>();
    }
    sum
}

// none: nothing is known to get smaller in each round of this `while` loop
pub fn follow(next: &[usize], mut at: usize) -> usize {
    while next[at] != at {
        at = next[at];
    }
    at
}

// none: several recursive calls may go over the same input
pub fn fibonacci(n: u32) -> u64 {
    if n < 2 { 1 } else { fibonacci(n - 1) + fibonacci(n - 2) }
}

// none: `hi - lo` is not known to shrink
pub fn search_stuck(xs: &[u32], key: u32) -> usize {
    let (mut lo, mut hi) = (0, xs.len());
    while lo < hi {
        let middle = (lo + hi) / 2;
        if xs[middle] < key { lo = middle } else { hi = middle }
    }
    lo
}

// none: `count`, which has no known size
pub fn expand(runs: &[(u8, usize)]) -> Vec<u8> {
    let mut out = Vec::new();
    for &(byte, count) in runs {
        for _ in 0..count {
            out.push(byte);
        }
    }
    out
}

// none: `sums` grows in each round of the loop over `xs`
pub fn subsets(xs: &[u32]) -> Vec<u32> {
    let mut sums = vec![0];
    for x in xs {
        let more: Vec<u32> = sums.iter().map(|sum| sum + x).collect();
        sums.extend(more);
    }
    sums
}
