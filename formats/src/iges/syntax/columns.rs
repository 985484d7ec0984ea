//! Integers in fields of fixed columns.

/// The width of a field.
pub const FIELD: usize = 8;

/// A blank field is zero.
#[inline]
pub fn integer(field: &[u8]) -> Option<i32> {
    let usual = field.try_into().ok().and_then(right_aligned);
    usual.map(u32::cast_signed).or_else(|| any_integer(field))
}

fn any_integer(field: &[u8]) -> Option<i32> {
    let (sign, digits) = match field.trim_ascii() {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let add = |sum: i32, &digit: &u8| {
        let digit = digit.is_ascii_digit().then(|| i32::from(digit - b'0'))?;
        sum.checked_mul(10)?.checked_add(digit)
    };
    digits.iter().try_fold(0, add).map(|value| sign * value)
}

/// The number in a field of blanks and then digits, read as one word: most of a file's are.
#[inline]
pub fn right_aligned(field: [u8; FIELD]) -> Option<u32> {
    let each = |byte: u8| u64::from_le_bytes([byte; FIELD]);
    let word = u64::from_le_bytes(field);
    let blanks = (word ^ each(b' ')).trailing_zeros() / u8::BITS * u8::BITS;
    let digits = (word ^ each(b'0')) & u64::MAX.unbounded_shl(blanks);
    // Adding six carries any value above nine into the high half of its byte.
    if (digits | digits.wrapping_add(each(6))) & each(0xf0) != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(fours as u32 * 10_000 + (fours >> 32) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_read_as_one_word_agrees_with_one_read_by_columns() {
        assert_eq!(right_aligned(*b"98765432"), Some(98_765_432));
        assert_eq!(right_aligned(*b"     128"), Some(128));
        for field in [b"        ", b"    1234", b"00000907", b"99999999"] {
            for (column, byte) in (0..FIELD).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
                let mut field = *field;
                field[column] = byte;
                assert_eq!(integer(&field), any_integer(&field), "{field:?}");
            }
        }
    }
}
