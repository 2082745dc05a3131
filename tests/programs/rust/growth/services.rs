//! What a service does with its requests: decoding, grouping, routing and interpreting.

use std::collections::{BTreeMap, BinaryHeap, HashMap, HashSet, VecDeque};

pub struct Entry {
    account: String,
    cents: i64,
    tags: Vec<String>,
}

// N
pub fn balances(entries: &[Entry]) -> HashMap<&str, i64> {
    entries.iter().fold(HashMap::new(), |mut all, entry| {
        *all.entry(entry.account.as_str()).or_insert(0) += entry.cents;
        all
    })
}

// N
pub fn by_tag(entries: &[Entry]) -> HashMap<String, Vec<usize>> {
    let mut index: HashMap<String, Vec<usize>> = HashMap::new();
    for (at, entry) in entries.iter().enumerate() {
        for tag in &entry.tags {
            match index.get_mut(tag) {
                Some(found) => found.push(at),
                None => {
                    index.insert(tag.clone(), vec![at]);
                }
            }
        }
    }
    index
}

// N
pub fn all_tags(entries: &[Entry]) -> HashSet<&str> {
    entries.iter().filter(|entry| entry.cents > 0).flat_map(|entry| entry.tags.iter().map(String::as_str)).collect()
}

pub fn totals_by_scan(entries: &[Entry]) -> Vec<(String, i64)> {
    let mut totals: Vec<(String, i64)> = Vec::new();
    for entry in entries {
        if let Some(total) = totals.iter_mut().find(|total| total.0 == entry.account) {
            total.1 += entry.cents;
        } else {
            totals.push((entry.account.clone(), entry.cents));
        }
    }
    totals
}

// N*log(N)
pub fn report(entries: &[Entry]) -> String {
    let mut totals = BTreeMap::new();
    for entry in entries {
        *totals.entry(&entry.account).or_insert(0) += entry.cents;
    }
    totals.iter().map(|(account, cents)| format!("{account}: {cents}\n")).collect()
}

// N*log(N)
pub fn names_in_order(entries: &[Entry]) -> Vec<String> {
    let mut names: Vec<String> = entries.iter().map(|entry| entry.account.clone()).collect();
    names.sort();
    names.dedup();
    names
}

// N*log(N)
pub fn sort_by_account(entries: &mut [Entry]) {
    entries.sort_by(|a, b| a.account.cmp(&b.account).then(b.cents.cmp(&a.cents)));
}

// N^2
pub fn insert_sorted(xs: &[u32]) -> Vec<u32> {
    let mut sorted = Vec::new();
    for &x in xs {
        let at = sorted.binary_search(&x).unwrap_or_else(|at| at);
        sorted.insert(at, x);
    }
    sorted
}

// N^2*log(N)
pub fn medians(xs: &[u32]) -> Vec<u32> {
    let (mut seen, mut medians) = (Vec::new(), Vec::new());
    for &x in xs {
        seen.push(x);
        seen.sort();
        medians.push(seen[seen.len() / 2]);
    }
    medians
}

// N*log(N)
pub fn heap_sorted(xs: Vec<u32>) -> Vec<u32> {
    let mut heap = BinaryHeap::from(xs);
    std::iter::from_fn(|| heap.pop()).collect()
}

// N*log(N)
pub fn sorted_by_runs(mut xs: Vec<u32>) -> Vec<u32> {
    if xs.len() < 2 {
        return xs;
    }
    let back = sorted_by_runs(xs.split_off(xs.len() / 2));
    let (mut a, mut b) = (VecDeque::from(sorted_by_runs(xs)), VecDeque::from(back));
    let mut merged = Vec::new();
    while let (Some(x), Some(y)) = (a.front(), b.front()) {
        merged.extend(if x <= y { a.pop_front() } else { b.pop_front() });
    }
    merged.extend(a);
    merged.extend(b);
    merged
}

// log(N)
pub fn capacity_for(xs: &[u8]) -> usize {
    let mut capacity = 1;
    while capacity < xs.len() {
        capacity <<= 1;
    }
    capacity
}

// 1
pub fn has_repeat_among_few(ids: &[u64]) -> bool {
    assert!(ids.len() <= 32);
    (0..ids.len()).any(|i| ids[i + 1..].contains(&ids[i]))
}

// N
pub fn recent_repeats(ids: &[u64]) -> usize {
    let (mut recent, mut repeats) = (VecDeque::new(), 0);
    for id in ids {
        repeats += usize::from(recent.contains(id));
        if recent.len() == 8 {
            recent.pop_front();
        }
        recent.push_back(*id);
    }
    repeats
}

pub struct Reader<'a> {
    rest: &'a [u8],
}

pub enum Value {
    Number(u8),
    Bytes(Vec<u8>),
    List(Vec<Value>),
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8], &'static str> {
        if count > self.rest.len() {
            return Err("too short");
        }
        let (front, rest) = self.rest.split_at(count);
        self.rest = rest;
        Ok(front)
    }

    fn byte(&mut self) -> Result<u8, &'static str> {
        Ok(self.take(1)?[0])
    }

    // N
    pub fn value(&mut self) -> Result<Value, &'static str> {
        match self.byte()? {
            0 => Ok(Value::Number(self.byte()?)),
            1 => {
                let count = self.byte()?;
                Ok(Value::Bytes(self.take(count.into())?.to_vec()))
            }
            _ => {
                let mut items = Vec::new();
                for _ in 0..self.byte()? {
                    items.push(self.value()?);
                }
                Ok(Value::List(items))
            }
        }
    }

    // N
    pub fn records(&mut self) -> Result<Vec<Vec<u8>>, &'static str> {
        let head = self.take(4)?;
        let count = u32::from_le_bytes([head[0], head[1], head[2], head[3]]);
        (0..count).map(|_| self.take(2).map(<[u8]>::to_vec)).collect()
    }
}

// N
pub fn decode(text: &str) -> Vec<u8> {
    let (mut bytes, mut out) = (text.bytes(), Vec::new());
    while let Some(byte) = bytes.next() {
        match byte {
            b'%' => out.push(bytes.by_ref().take(2).fold(0, |high, low| high << 4 | low & 15)),
            b'"' => out.extend(bytes.by_ref().take_while(|&own| own != b'"')),
            _ => out.push(byte),
        }
    }
    out
}

// N
pub fn normalise(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

// N
pub fn headers(request: &str) -> Vec<(String, &str)> {
    let lines = request.split("\r\n").skip(1).take_while(|line| !line.is_empty());
    lines.filter_map(|line| line.split_once(':')).map(|(name, value)| (name.to_ascii_lowercase(), value.trim())).collect()
}

// N
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let (mut lines, mut line) = (Vec::new(), String::new());
    for word in text.split_whitespace() {
        if line.len() + word.len() > width {
            lines.push(line);
            line = String::new();
        }
        line.push_str(word);
        line.push(' ');
    }
    lines.push(line);
    lines
}

// N^2
pub fn without_leading_zeros(mut digits: String) -> String {
    while digits.starts_with('0') {
        digits = digits[1..].to_string();
    }
    digits
}

// N
pub fn skip_comments(source: &[u8]) -> Vec<u8> {
    let (mut at, mut out) = (0, Vec::new());
    while at < source.len() {
        if source[at..].starts_with(b"/*") {
            at += 2;
            at += source[at..].windows(2).position(|pair| pair == b"*/").map_or(source.len() - at, |end| end + 2);
        } else {
            out.push(source[at]);
            at += 1;
        }
    }
    out
}

pub enum Token {
    Number(i64),
    Operator(u8),
    Open,
    Close,
}

// N
pub fn postfix(tokens: Vec<Token>) -> Vec<Token> {
    let (mut out, mut held) = (Vec::new(), Vec::new());
    for token in tokens {
        match token {
            Token::Number(_) => out.push(token),
            Token::Open => held.push(token),
            Token::Operator(rank) => {
                while matches!(held.last(), Some(Token::Operator(own)) if *own >= rank) {
                    out.push(held.pop().unwrap());
                }
                held.push(token);
            }
            Token::Close => {
                while let Some(operator @ Token::Operator(_)) = held.pop() {
                    out.push(operator);
                }
            }
        }
    }
    out.extend(held.into_iter().rev());
    out
}

// N
pub fn climb(tokens: &[Token], at: &mut usize, least: u8) -> Option<i64> {
    let Token::Number(mut left) = *tokens.get(*at)? else { return None };
    *at += 1;
    while let Some(&Token::Operator(rank)) = tokens.get(*at) {
        if rank < least {
            break;
        }
        *at += 1;
        left += climb(tokens, at, rank + 1)?;
    }
    Some(left)
}

#[derive(Clone)]
pub enum Term {
    Name(String),
    Number(i64),
    Add(Box<Term>, Box<Term>),
}

// N
pub fn simplify(term: Term) -> Term {
    match term {
        Term::Add(left, right) => match (simplify(*left), simplify(*right)) {
            (Term::Number(a), Term::Number(b)) => Term::Number(a + b),
            (left, right) => Term::Add(Box::new(left), Box::new(right)),
        },
        other => other,
    }
}

// N
pub fn evaluate(term: &Term, values: &HashMap<String, i64>) -> Result<i64, String> {
    match term {
        Term::Name(name) => values.get(name).copied().ok_or_else(|| format!("no `{name}`")),
        Term::Number(n) => Ok(*n),
        Term::Add(left, right) => Ok(evaluate(left, values)? + evaluate(right, values)?),
    }
}

// N^2
pub fn show(term: &Term) -> String {
    match term {
        Term::Name(name) => name.clone(),
        Term::Number(n) => n.to_string(),
        Term::Add(left, right) => format!("({} + {})", show(left), show(right)),
    }
}

pub struct Tree {
    key: i32,
    left: Option<Box<Tree>>,
    right: Option<Box<Tree>>,
}

impl Tree {
    // N
    pub fn height(&self) -> usize {
        1 + self.left.as_ref().map_or(0, |own| own.height()).max(self.right.as_ref().map_or(0, |own| own.height()))
    }

    // N
    pub fn add(&mut self, key: i32) {
        let side = if key < self.key { &mut self.left } else { &mut self.right };
        match side {
            Some(child) => child.add(key),
            None => *side = Some(Box::new(Tree { key, left: None, right: None })),
        }
    }

    // N^2
    pub fn add_all(&mut self, keys: &[i32]) {
        keys.iter().for_each(|&key| self.add(key));
    }

    // N
    pub fn in_order(&self) -> Vec<i32> {
        let (mut stack, mut at, mut keys) = (Vec::new(), Some(self), Vec::new());
        while at.is_some() || !stack.is_empty() {
            while let Some(node) = at {
                stack.push((node.key, node.right.as_deref()));
                at = node.left.as_deref();
            }
            let (key, right) = stack.pop().unwrap();
            keys.push(key);
            at = right;
        }
        keys
    }

    // N
    pub fn mirror(&mut self) {
        std::mem::swap(&mut self.left, &mut self.right);
        if let Some(child) = &mut self.left {
            child.mirror();
        }
        self.right.as_deref_mut().map(Tree::mirror);
    }
}

// N
pub fn balanced(keys: &[i32]) -> Option<Box<Tree>> {
    let middle = keys.len() / 2;
    let key = *keys.get(middle)?;
    Some(Box::new(Tree { key, left: balanced(&keys[..middle]), right: balanced(&keys[middle + 1..]) }))
}

// N
pub fn reachable(links: &[(usize, usize)], count: usize) -> usize {
    let mut edges = vec![Vec::new(); count];
    for &(from, to) in links {
        edges[from].push(to);
    }
    let (mut seen, mut queue) = (vec![false; count], VecDeque::from([0]));
    while let Some(node) = queue.pop_front() {
        for &next in &edges[node] {
            if !std::mem::replace(&mut seen[next], true) {
                queue.push_back(next);
            }
        }
    }
    seen.iter().filter(|&&is_seen| is_seen).count()
}
