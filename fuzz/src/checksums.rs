//! Mends the checksums of a .hbr file, which would stop nearly every mutation at the door.

const HEADER_BYTES: usize = 5;

pub fn mended(file: &[u8]) -> Vec<u8> {
    let (mut file, mut start) = (file.to_vec(), HEADER_BYTES);
    for number in 0.. {
        let Some(end) = block_end(&file, start) else { break };
        let mut hasher = crc32fast::Hasher::new_with_initial(number);
        hasher.update(&file[start..end]);
        file[end..end + 4].copy_from_slice(&hasher.finalize().to_le_bytes());
        start = end + 4;
    }
    file
}

/// Where the checksum of the block at `start` lies, if the file has room for it.
fn block_end(file: &[u8], start: usize) -> Option<usize> {
    let (_bodies, after) = varint(file, start)?;
    let (length, payload) = varint(file, after)?;
    Some(payload + length).filter(|end| end + 4 <= file.len())
}

/// Its value and its end.
fn varint(file: &[u8], start: usize) -> Option<(usize, usize)> {
    let end = start + 1 + file.get(start..)?.iter().take(8).position(|byte| byte & 0x80 == 0)?;
    let digits = file[start..end].iter().rev();
    Some((digits.fold(0, |value, byte| value << 7 | usize::from(byte & 0x7f)), end))
}
