//! Scanners that look at a character before the loop that takes it, and some that get stuck.

// N
pub fn numbers_and_words(text: &str) -> Vec<String> {
    let (mut letters, mut all) = (text.chars().peekable(), Vec::new());
    while let Some(&c) = letters.peek() {
        let mut token = String::new();
        if c.is_whitespace() {
            letters.next();
            continue;
        }
        if c.is_digit(10) {
            while let Some(&digit) = letters.peek() {
                if !digit.is_ascii_digit() {
                    break;
                }
                token.push(digit);
                letters.next();
            }
        } else if c.is_alphabetic() || c == '_' {
            while let Some(&letter) = letters.peek() {
                if letter.is_alphanumeric() || letter == '_' {
                    token.push(letter);
                    letters.next();
                } else {
                    break;
                }
            }
        } else {
            letters.next();
        }
        all.push(token);
    }
    all
}

// N
pub fn spans(bytes: &[u8]) -> Vec<&[u8]> {
    let (mut at, mut all) = (0, Vec::new());
    while at < bytes.len() {
        let start = at;
        match bytes[at] {
            b' ' => at += 1,
            b'0'..=b'9' => {
                while at < bytes.len() && bytes[at].is_ascii_digit() {
                    at += 1;
                }
            }
            b'a'..=b'z' | b'_' => {
                while at < bytes.len() && matches!(bytes[at], b'a'..=b'z' | b'0'..=b'9' | b'_') {
                    at += 1;
                }
            }
            _ => break,
        }
        all.push(&bytes[start..at]);
    }
    all
}

// N
pub fn digits(letters: &[char]) -> usize {
    let mut at = 0;
    while at < letters.len() {
        let c = letters[at];
        match c {
            '0'..='9' => {
                while at < letters.len() && letters[at].is_numeric() {
                    at += 1;
                }
            }
            _ => at += 1,
        }
    }
    at
}

// none
pub fn stuck_beyond_ascii(letters: &[char]) {
    let mut at = 0;
    while at < letters.len() {
        if letters[at].is_alphabetic() {
            while at < letters.len() && letters[at].is_ascii_alphabetic() {
                at += 1;
            }
        } else {
            at += 1;
        }
    }
}

// none
pub fn stuck_on_a_change(bytes: &mut [u8]) {
    let mut at = 0;
    while at < bytes.len() {
        if bytes[at] == b'a' {
            bytes[at] = b'b';
            while at < bytes.len() && bytes[at] == b'a' {
                at += 1;
            }
            bytes[at] = b'a';
        } else {
            at += 1;
        }
    }
}

// none
pub fn stuck_on_an_old_look(bytes: &[u8]) {
    let mut at = 0;
    let first = bytes[at];
    while at < bytes.len() && first == b'a' {
        while at < bytes.len() && bytes[at] == b'a' {
            at += 1;
        }
    }
}

// none
pub fn stuck_on_the_other_arm(bytes: &[u8]) {
    let mut at = 0;
    while at < bytes.len() {
        if bytes[at].is_ascii_digit() || bytes[at] == b'-' {
            while at < bytes.len() && bytes[at].is_ascii_digit() {
                at += 1;
            }
        } else {
            at += 1;
        }
    }
}
