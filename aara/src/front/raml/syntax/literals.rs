//! The values of quoted and numeric tokens. Escapes are Rust's and OCaml's together.

/// The length of the string or character literal that starts `text`, if it is closed.
pub fn quoted_length(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix('r') {
        let hashes = raw.len() - raw.trim_start_matches('#').len();
        let close = format!("\"{}", &raw[..hashes]);
        let body = raw[hashes..].strip_prefix('"')?;
        return Some(2 + hashes + body.find(&close)? + close.len());
    }
    let bytes = text.as_bytes();
    let mut at = 1;
    while *bytes.get(at)? != bytes[0] {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// The text that a whole literal stands for. `None` if an escape is not valid.
pub fn unquote(literal: &str) -> Option<String> {
    if let Some(raw) = literal.strip_prefix('r') {
        return Some(raw.trim_matches('#').strip_prefix('"')?.strip_suffix('"')?.to_owned());
    }
    let mut rest = literal.get(1..literal.len().checked_sub(1)?)?;
    let mut text = String::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        text += before;
        let code = |digits: &str, radix| char::from_u32(u32::from_str_radix(digits, radix).ok()?);
        let (character, length) = match escape.as_bytes() {
            [b'\n', ..] => {
                rest = escape.trim_start();
                continue;
            }
            [b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] => (code(&escape[..3], 10)?, 3),
            [b'x', ..] => (code(escape.get(1..3)?, 16)?, 3),
            [b'u', b'{', ..] => {
                escape.find('}').and_then(|e| Some((code(&escape[2..e], 16)?, e + 1)))?
            }
            [b'n', ..] => ('\n', 1),
            [b't', ..] => ('\t', 1),
            [b'r', ..] => ('\r', 1),
            [b'b', ..] => ('\u{8}', 1),
            [b'0', ..] => ('\0', 1),
            [plain @ (b'\\' | b'"' | b'\'' | b' '), ..] => (char::from(*plain), 1),
            _ => return None,
        };
        text.push(character);
        rest = &escape[length..];
    }
    Some(text + rest)
}

pub fn whole_number(token: &str) -> Option<i128> {
    let digits = token.replace('_', "");
    match digits.split_at_checked(2) {
        Some(("0x", hex)) => i128::from_str_radix(hex, 16).ok(),
        Some(("0o", octal)) => i128::from_str_radix(octal, 8).ok(),
        Some(("0b", binary)) => i128::from_str_radix(binary, 2).ok(),
        _ => digits.parse().ok(),
    }
}
