//! What may follow the end of a model. Transfers and block devices add it, and no checksum covers it.

use crate::error::ReadError;

pub fn is_padding(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace())
}

/// `rest` is what follows the model.
pub fn check_end(rest: &[u8]) -> Result<(), ReadError> {
    let refusal =
        || ReadError::new(format!("{} more bytes follow the end of the model", rest.len()));
    is_padding(rest).then_some(()).ok_or_else(refusal)
}
