use raml_runtime::bounded;

fn checksum(bytes: &[u8]) -> u8 {
    bytes.len() as u8
}

#[bounded]
fn out_of_view(bytes: &[u8]) -> u8 {
    checksum(bytes)
}

#[bounded]
fn endless(mut n: u64) {
    while n != 1 {
        n = if n % 2 == 0 { n / 2 } else { 3 * n + 1 };
    }
}

#[bounded]
fn claimed(header: [u8; 8]) -> Vec<u8> {
    vec![0; u64::from_le_bytes(header) as usize]
}

#[bounded]
async fn later() {}

fn main() {}
