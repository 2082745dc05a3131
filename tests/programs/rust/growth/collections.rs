//! The standard collections, strings and trees, in many idioms.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, VecDeque};
use std::fmt::Write;

// N
pub fn two_sum(xs: &[i64], wanted: i64) -> Option<(usize, usize)> {
    let mut at = HashMap::new();
    for (i, &x) in xs.iter().enumerate() {
        if let Some(&j) = at.get(&(wanted - x)) {
            return Some((j, i));
        }
        at.insert(x, i);
    }
    None
}

// N^2
pub fn drop_odd_by_remove(xs: &mut Vec<u32>) {
    let mut i = 0;
    while i < xs.len() {
        if xs[i] % 2 == 1 {
            xs.remove(i);
        } else {
            i += 1;
        }
    }
}

// N
pub fn drop_odd_by_swap(xs: &mut Vec<u32>) {
    let mut i = 0;
    while i < xs.len() {
        if xs[i] % 2 == 1 {
            xs.swap_remove(i);
        } else {
            i += 1;
        }
    }
}

// N^2
pub fn drop_each_found(xs: &mut Vec<u32>, gone: u32) {
    while let Some(at) = xs.iter().position(|&x| x == gone) {
        xs.swap_remove(at);
    }
}

// N^2
pub fn reversed_by_insert(xs: &[u32]) -> Vec<u32> {
    let mut out = Vec::new();
    xs.iter().for_each(|&x| out.insert(0, x));
    out
}

// N*log(N)
pub fn anagrams(words: &[String]) -> Vec<Vec<String>> {
    let mut groups: HashMap<Vec<u8>, Vec<String>> = HashMap::new();
    for word in words {
        let mut key = word.clone().into_bytes();
        key.sort_unstable();
        groups.entry(key).or_insert_with(Vec::new).push(word.clone());
    }
    groups.into_values().collect()
}

// N*log(N)
pub fn commonest(text: &str, k: usize) -> Vec<(&str, usize)> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    text.split_whitespace().for_each(|word| *counts.entry(word).or_insert(0) += 1);
    let mut ranked: Vec<_> = counts.into_iter().collect();
    ranked.sort_by_key(|&(_, count)| Reverse(count));
    ranked.truncate(k);
    ranked
}

// N*log(N)
pub fn rope_cost(lengths: Vec<u64>) -> u64 {
    let mut heap: BinaryHeap<_> = lengths.into_iter().map(Reverse).collect();
    let mut cost = 0;
    while heap.len() > 1 {
        let (Reverse(a), Reverse(b)) = (heap.pop().unwrap(), heap.pop().unwrap());
        cost += a + b;
        heap.push(Reverse(a + b));
    }
    cost
}

// N*log(N)
pub fn distinct_sorted(xs: &[u32]) -> Vec<u32> {
    xs.iter().copied().collect::<BTreeSet<_>>().into_iter().collect()
}

// N*log(N)
pub fn expire(deadlines: &mut BTreeMap<u64, u32>, now: u64) -> Vec<u32> {
    let mut due = Vec::new();
    while let Some((&at, &job)) = deadlines.first_key_value() {
        if at > now {
            break;
        }
        deadlines.pop_first();
        due.push(job);
    }
    due
}

// N
pub fn missing(wanted: &[String], have: &[String]) -> Vec<String> {
    let have: HashSet<&String> = have.iter().collect();
    wanted.iter().filter(|name| !have.contains(name)).cloned().collect()
}

// N
pub fn batches(items: Vec<u32>, size: usize) -> Vec<Vec<u32>> {
    let (mut all, mut batch) = (Vec::new(), Vec::new());
    for item in items {
        batch.push(item);
        if batch.len() == size {
            all.push(std::mem::take(&mut batch));
        }
    }
    all
}

// N
pub fn batches_by_clone(items: &[u32]) -> Vec<Vec<u32>> {
    let (mut all, mut batch) = (Vec::new(), Vec::new());
    for &item in items {
        if item == 0 {
            all.push(batch.clone());
            batch.clear();
        } else {
            batch.push(item);
        }
    }
    all
}

pub struct Limiter {
    recent: VecDeque<u64>,
    window: u64,
}

impl Limiter {
    // N
    pub fn admit(&mut self, now: u64) -> usize {
        while matches!(self.recent.front(), Some(&first) if first + self.window < now) {
            self.recent.pop_front();
        }
        self.recent.push_back(now);
        self.recent.len()
    }

    // N
    pub fn admit_all(&mut self, times: &[u64]) -> usize {
        times.iter().map(|&now| self.admit(now)).max().unwrap_or(0)
    }
}

// N
pub fn is_balanced(text: &str) -> bool {
    let mut open = Vec::new();
    for c in text.chars() {
        match c {
            '(' | '[' => open.push(c),
            ')' if open.pop() != Some('(') => return false,
            ']' if open.pop() != Some('[') => return false,
            _ => {}
        }
    }
    open.is_empty()
}

// N
pub fn settings(text: &str) -> Result<HashMap<String, String>, String> {
    let mut all = HashMap::new();
    for (number, line) in text.lines().map(str::trim).enumerate() {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let (key, value) = line.split_once('=').ok_or_else(|| format!("line {number}: no `=` in {line}"))?;
        all.insert(key.trim().to_lowercase(), value.trim().to_string());
    }
    Ok(all)
}

// N
pub fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '<' => out += "&lt;",
            c if c.is_control() => write!(out, "&#{};", c as u32).unwrap(),
            c => out.push(c),
        }
    }
    out
}

// N
pub fn title_case(text: &str) -> String {
    let capital = |word: &str| {
        let mut letters = word.chars();
        letters.next().map_or(String::new(), |first| first.to_ascii_uppercase().to_string() + letters.as_str())
    };
    text.split(' ').map(capital).collect::<Vec<_>>().join(" ")
}

// N
pub fn count_pairs(text: &str) -> usize {
    let (mut from, mut count) = (0, 0);
    while let Some(at) = text[from..].find("ab") {
        from += at + 2;
        count += 1;
    }
    count
}

// N
pub fn fill(mut template: &str, value: char) -> String {
    let mut out = String::new();
    while let Some((before, after)) = template.split_once("{}") {
        out.push_str(before);
        out.push(value);
        template = after;
    }
    out + template
}

// N
pub fn words(mut rest: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while !rest.is_empty() {
        let end = rest.find(' ').unwrap_or(rest.len());
        words.push(&rest[..end]);
        rest = rest.get(end + 1..).unwrap_or("");
    }
    words
}

// N
pub fn strip_dots(mut path: &str) -> &str {
    while let Some(rest) = path.strip_prefix("./") {
        path = rest;
    }
    path
}

// N
pub fn numbers(text: &str) -> Vec<u64> {
    let (mut letters, mut all) = (text.char_indices().peekable(), Vec::new());
    while let Some(&(start, c)) = letters.peek() {
        if !c.is_ascii_digit() {
            letters.next();
            continue;
        }
        let mut digits = String::new();
        letters.next();
        while let Some(&(_, digit)) = letters.peek().filter(|(_, c)| c.is_ascii_digit()) {
            digits.push(digit);
            letters.next();
        }
        all.push(digits.parse().unwrap_or(start as u64));
    }
    all
}

// N
pub fn frames(mut bytes: &[u8]) -> Option<Vec<Vec<u8>>> {
    let mut all = Vec::new();
    while bytes.len() >= 4 {
        let length = u32::from_be_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]) as usize;
        all.push(bytes.get(4..4 + length)?.to_vec());
        bytes = &bytes[4 + length..];
    }
    Some(all)
}

// N^2
pub fn lines_by_drain(mut buffer: Vec<u8>) -> usize {
    let mut lines = 0;
    while let Some(end) = buffer.iter().position(|&byte| byte == b'\n') {
        buffer.drain(..=end);
        lines += 1;
    }
    lines
}

// N^2
pub fn occurrences(text: &[u8], pattern: &[u8]) -> usize {
    (0..text.len()).filter(|&at| text[at..].starts_with(pattern)).count()
}

pub struct Lexer<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Lexer<'a> {
    fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    // N
    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        while self.peek().is_some_and(&test) {
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    // N
    fn token(&mut self) -> Option<Vec<u8>> {
        self.take_while(|byte| byte == b' ');
        let first = self.peek()?;
        self.at += 1;
        Some(if first == b'"' { self.take_while(|byte| byte != b'"').to_vec() } else { vec![first] })
    }

    // N
    pub fn tokens(&mut self) -> Vec<Vec<u8>> {
        let mut all = Vec::new();
        while let Some(token) = self.token() {
            all.push(token);
        }
        all
    }

    // N
    pub fn sum(&mut self) -> Option<i64> {
        let mut value = self.term()?;
        while let Some(b'+') = self.peek() {
            self.at += 1;
            value += self.term()?;
        }
        Some(value)
    }

    // N
    fn term(&mut self) -> Option<i64> {
        let first = self.peek()?;
        self.at += 1;
        if first != b'(' {
            return Some(i64::from(first));
        }
        let value = self.sum()?;
        self.at += 1;
        Some(value)
    }
}

pub enum Json {
    Null,
    Text(String),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    // N
    pub fn depth(&self) -> usize {
        match self {
            Json::List(items) => 1 + items.iter().map(Json::depth).max().unwrap_or(0),
            Json::Object(fields) => 1 + fields.iter().map(|(_, value)| value.depth()).max().unwrap_or(0),
            _ => 0,
        }
    }

    // N
    pub fn write(&self, out: &mut String) {
        match self {
            Json::Null => out.push_str("null"),
            Json::Text(text) => out.push_str(text),
            Json::List(items) => items.iter().for_each(|item| item.write(out)),
            Json::Object(fields) => {
                for (key, value) in fields {
                    out.push_str(key);
                    value.write(out);
                }
            }
        }
    }

    // N
    pub fn redact(&mut self) {
        match self {
            Json::Null => {}
            Json::Text(text) => text.clear(),
            Json::List(items) => items.iter_mut().for_each(Json::redact),
            Json::Object(fields) => {
                for (_, value) in fields {
                    value.redact();
                }
            }
        }
    }
}

pub struct Folder {
    size: u64,
    children: Vec<Folder>,
}

// N
pub fn total_size(folder: &Folder) -> u64 {
    folder.size + folder.children.iter().map(total_size).sum::<u64>()
}

// N
pub fn levels(root: &Folder) -> usize {
    let (mut level, mut count) = (vec![root], 0);
    while !level.is_empty() {
        level = level.iter().flat_map(|folder| &folder.children).collect();
        count += 1;
    }
    count
}

// N
pub fn breadth_first(root: &Folder) -> Vec<u64> {
    let (mut queue, mut sizes) = (VecDeque::from([root]), Vec::new());
    while let Some(folder) = queue.pop_front() {
        sizes.push(folder.size);
        queue.extend(&folder.children);
    }
    sizes
}

pub struct Link {
    value: i32,
    next: Option<Box<Link>>,
}

// N
pub fn reverse(mut list: Option<Box<Link>>) -> Option<Box<Link>> {
    let mut done = None;
    while let Some(mut link) = list {
        list = link.next.take();
        link.next = done;
        done = Some(link);
    }
    done
}

// N
pub fn last_value(list: &Option<Box<Link>>) -> Option<i32> {
    let (mut at, mut last) = (list.as_deref(), None);
    while let Some(link) = at {
        last = Some(link.value);
        at = link.next.as_deref();
    }
    last
}

// N
pub fn append(mut list: &mut Option<Box<Link>>, value: i32) {
    while let Some(link) = list {
        list = &mut link.next;
    }
    *list = Some(Box::new(Link { value, next: None }));
}

#[derive(Default)]
pub struct Trie {
    is_word: bool,
    children: HashMap<char, Trie>,
}

impl Trie {
    // N
    pub fn add(&mut self, word: &str) {
        let mut node = self;
        for c in word.chars() {
            node = node.children.entry(c).or_default();
        }
        node.is_word = true;
    }

    // N
    pub fn count(&self) -> usize {
        usize::from(self.is_word) + self.children.values().map(Trie::count).sum::<usize>()
    }
}

pub struct Stack(Option<Box<Link>>);

impl Drop for Stack {
    fn drop(&mut self) {
        while let Some(link) = self.0.take() {
            self.0 = link.next;
        }
    }
}

// N
pub fn stacked(values: &[i32]) -> Stack {
    let mut stack = Stack(None);
    for &value in values {
        stack.0 = Some(Box::new(Link { value, next: stack.0.take() }));
    }
    stack
}
