//! Reads a source file however an editor saved it.

use super::limits::SOURCE_BYTES;
use std::io::{self, Read};
use std::path::Path;

pub fn read(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(SOURCE_BYTES.most as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > SOURCE_BYTES.most {
        return Err(io::Error::other(SOURCE_BYTES.to_string()));
    }
    Ok(decode(&bytes))
}

/// Bytes of an unknown code page become U+FFFD, which the lexer accepts only in comments.
pub fn decode(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        // A program starts with an ASCII character, so a zero byte tells UTF-16 without a mark.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    text.trim_start_matches('\u{FEFF}')
        .trim_end_matches('\u{1A}')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units: Vec<u16> = bytes.as_chunks().0.iter().map(|pair| unit(*pair)).collect();
    String::from_utf16_lossy(&units)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let character = |quad: &[u8; 4]| char::from_u32(unit(*quad));
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|q| character(q).unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}
